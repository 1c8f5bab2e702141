"""Tests of a surface or a wall."""

from django.core.exceptions import ValidationError
from django.db import models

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
    longest = QuantityField("longest indication", q.SHORT_LENGTH, validators=[positive])

    class Meta(Examination.Meta):
        abstract = True

    def failures(self, settings: InspectionSettings) -> list[str]:
        return those({f"Linear indications: {self.linear_indications}.": self.linear_indications})

    def cautions(self) -> list[str]:
        return those({"Rounded indications are for the inspector to judge.": self.rounded_indications})


class Penetrant(CrackTest):
    methods = {"penetrant": "Liquid penetrant"}
    needs_instrument = False

    penetrant = choice("penetrant", "visible", "fluorescent")
    dwell = required("dwell time", q.DURATION)
    surface_temperature = QuantityField("surface temperature", q.TEMPERATURE, validators=[above_absolute_zero])

    class Meta(Examination.Meta):
        verbose_name = "penetrant test"

    def cautions(self) -> list[str]:
        low, high = _PENETRANT_RANGE
        is_outside = self.surface_temperature is not None and not low - 1e-6 <= self.surface_temperature <= high + 1e-6
        return super().cautions() + those(
            {"The surface was outside 5 to 52 °C, which needs a qualified procedure.": is_outside}
        )


class MagneticParticle(CrackTest):
    methods = {"magnetic-particle": "Magnetic particle"}

    material = models.CharField(max_length=100, help_text="Of the part. The method works only on ferromagnetic ones.")
    technique = choice("technique", "yoke", "prods", "coil")
    particles = choice("particles", "dry", "wet visible", "wet fluorescent")

    class Meta(Examination.Meta):
        verbose_name = "magnetic particle test"

    def clean(self) -> None:
        super().clean()
        if (family := family_of(self.material)) and not family.is_magnetic:
            raise ValidationError(
                {
                    "material": (
                        f"That is {family}, which is not ferromagnetic: the test would show nothing. Use penetrant."
                    )
                }
            )

    def cautions(self) -> list[str]:
        unknown = family_of(self.material) is None
        return super().cautions() + those(
            {"The material is not recognised, so it is not known to be ferromagnetic.": unknown}
        )


class HammerTest(Examination):
    methods = {"hammer-test": "Hammer test"}
    needs_instrument = False

    hammer_mass = QuantityField("hammer", q.MASS, validators=[positive])
    sound = choice("sound", "ringing", "dull")
    gave_way = models.BooleanField("dented or holed", default=False)

    def failures(self, settings: InspectionSettings) -> list[str]:
        return those(
            {
                "It sounds dull, so it may be thin, cracked or loose.": self.sound == "dull",
                "The wall gave way.": self.gave_way,
            }
        )


class TestDrilling(Examination):
    methods = {"test-drilling": "Test drilling"}
    fails_as_alarm = True
    __test__ = False  # its name is not a test's

    diameter = required("hole diameter", q.SHORT_LENGTH)
    depth = required("depth drilled, or wall measured", q.SHORT_LENGTH)
    required_wall = QuantityField("minimum wall there", q.SHORT_LENGTH, validators=[positive])
    through = models.BooleanField("drilled right through", default=False)
    weeping = models.BooleanField("a telltale hole is weeping", default=False)
    plugged = models.BooleanField("plugged afterwards", default=False)

    def failures(self, settings: InspectionSettings) -> list[str]:
        return those(
            {
                "A telltale hole is weeping.": self.weeping,
                "The wall is at or below its minimum.": self.through
                and self.required_wall
                and self.depth <= self.required_wall,
                "The hole has not been plugged.": self.through and not self.plugged,
            }
        )

    def cautions(self) -> list[str]:
        return those({"No minimum wall is given to judge the hole by.": self.through and not self.required_wall})
