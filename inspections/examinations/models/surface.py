"""Tests of a surface or a wall."""

from typing import Self

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from cmms.language import retell, say
from cmms.phrases import phrase
from cmms.units import quantities as q
from cmms.units.fields import QuantityField, above_absolute_zero, positive
from equipment.engineering.materials import family_of
from inspections.examinations.models.base import Examination, choice, required, those
from inspections.records.models import InspectionSettings

_PENETRANT_RANGE = (278.15, 325.15)  # 5 to 52 °C


class CrackTest(Examination):
    fails_as_alarm = True

    linear_indications = models.PositiveIntegerField(default=0)
    rounded_indications = models.PositiveIntegerField(default=0)
    longest = QuantityField(_("longest indication"), q.SHORT_LENGTH, validators=[positive])

    class Meta(Examination.Meta):
        abstract = True

    def failures(self, settings: InspectionSettings) -> list[str]:
        count = self.linear_indications
        return those({phrase("Linear indications: {count:d}.", count=count): count})

    def cautions(self) -> list[str]:
        return those({phrase("Rounded indications are for the inspector to judge."): self.rounded_indications})


class Penetrant(CrackTest):
    methods = {"penetrant": phrase("Liquid penetrant")}
    needs_instrument = False

    penetrant = choice(_("penetrant"), visible=_("Visible"), fluorescent=_("Fluorescent"))
    dwell = required(_("dwell time"), q.DURATION)
    surface_temperature = QuantityField(_("surface temperature"), q.TEMPERATURE, validators=[above_absolute_zero])

    class Meta(Examination.Meta):
        verbose_name = _("penetrant test")

    def cautions(self) -> list[str]:
        low, high = _PENETRANT_RANGE
        is_outside = self.surface_temperature is not None and not low - 1e-6 <= self.surface_temperature <= high + 1e-6
        return super().cautions() + those(
            {phrase("The surface was outside 5 to 52 °C, which needs a qualified procedure."): is_outside}
        )


class MagneticParticle(CrackTest):
    methods = {"magnetic-particle": phrase("Magnetic particle")}

    material = models.CharField(
        max_length=100, help_text=_("Of the part. The method works only on ferromagnetic ones.")
    )
    technique = choice(_("technique"), yoke=_("Yoke"), prods=_("Prods"), coil=pgettext_lazy("magnetising", "Coil"))
    particles = choice(
        _("particles"),
        dry=pgettext_lazy("particles", "Dry"),
        wet_visible=_("Wet visible"),
        wet_fluorescent=_("Wet fluorescent"),
    )

    class Meta(Examination.Meta):
        verbose_name = _("magnetic particle test")

    def clean(self) -> None:
        super().clean()
        if (family := family_of(self.material)) and not family.is_magnetic:
            refusal = say(
                "That is {family}, which is not ferromagnetic: the test would show nothing. Use penetrant.",
                family=retell(family),
            )
            raise ValidationError({"material": refusal})

    def cautions(self) -> list[str]:
        unknown = family_of(self.material) is None
        return super().cautions() + those(
            {phrase("The material is not recognised, so it is not known to be ferromagnetic."): unknown}
        )


class HammerTest(Examination):
    methods = {"hammer-test": phrase("Hammer test")}
    needs_instrument = False

    hammer_mass = QuantityField(_("hammer"), q.MASS, validators=[positive])
    sound = choice(_("sound"), ringing=_("Ringing"), dull=_("Dull"))
    gave_way = models.BooleanField(_("dented or holed"), default=False)

    class Meta(Examination.Meta):
        verbose_name = _("hammer test")

    def failures(self, settings: InspectionSettings) -> list[str]:
        return those(
            {
                phrase("It sounds dull, so it may be thin, cracked or loose."): self.sound == "dull",
                phrase("The wall gave way."): self.gave_way,
            }
        )


class TestDrilling(Examination):
    methods = {"test-drilling": phrase("Test drilling")}
    fails_as_alarm = True
    __test__ = False  # its name is not a test's

    diameter = required(_("hole diameter"), q.SHORT_LENGTH)
    depth = required(_("depth drilled, or wall measured"), q.SHORT_LENGTH)
    required_wall = QuantityField(_("minimum wall there"), q.SHORT_LENGTH, validators=[positive])
    through = models.BooleanField(_("drilled right through"), default=False)
    weeping = models.BooleanField(_("a telltale hole is weeping"), default=False)
    plugged = models.BooleanField(_("plugged afterwards"), default=False)

    class Meta(Examination.Meta):
        verbose_name = _("test drilling")

    @property
    def _is_thin(self) -> bool:
        return bool(self.through and self.required_wall and self.depth <= self.required_wall)

    def answers(self, failed: Self) -> bool:
        """A thin wall is cleared only by a hole that shows one above the minimum."""
        return not failed._is_thin or self._is_thin or self.depth > (self.required_wall or failed.required_wall or 0)

    def failures(self, settings: InspectionSettings) -> list[str]:
        return those(
            {
                phrase("A telltale hole is weeping."): self.weeping,
                phrase("The wall is at or below its minimum."): self._is_thin,
                phrase("The hole has not been plugged."): self.through and not self.plugged,
            }
        )

    def cautions(self) -> list[str]:
        return those(
            {phrase("No minimum wall is given to judge the hole by."): self.through and not self.required_wall}
        )
