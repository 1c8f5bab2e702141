"""What is seen, from outside or with the exchanger open."""

from datetime import date
from typing import Self

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from cmms.language import say
from cmms.phrases import phrase
from cmms.units import quantities as q
from cmms.units.fields import QuantityField, not_negative, positive
from equipment.register.models.components import plausible_wall
from inspections.engineering.tubes import plug_limit
from inspections.examinations.models.base import Examination, choice, required, those
from inspections.records.methods import METHODS
from inspections.records.models import Inspection, InspectionSettings

_AMOUNTS = {
    "none": pgettext_lazy("amount seen", "None"),
    "light": pgettext_lazy("amount seen", "Light"),
    "heavy": pgettext_lazy("amount seen", "Heavy"),
}
_SOUND = pgettext_lazy("in good order", "Sound")


class Visual(Examination):
    methods = {"external-visual": phrase("External visual"), "internal-visual": phrase("Internal visual")}
    needs_instrument = False

    corrosion = choice(_("corrosion"), **_AMOUNTS)
    deposits = models.CharField(max_length=200, blank=True)
    leak_seen = models.BooleanField(_("a leak, or its stain"), default=False)
    distortion_seen = models.BooleanField(_("a crack, bulge or other distortion"), default=False)
    insulation_damaged = models.BooleanField(_("wet or damaged insulation"), default=False)
    supports_damaged = models.BooleanField(_("damaged supports or bolting"), default=False)

    class Meta(Examination.Meta):
        verbose_name = _("visual examination")

    def failures(self, settings: InspectionSettings) -> list[str]:
        return those(
            {
                phrase("There is heavy corrosion."): self.corrosion == "heavy",
                phrase("A leak was seen."): self.leak_seen,
                phrase("A crack or distortion was seen."): self.distortion_seen,
                phrase("The insulation is wet or damaged."): self.insulation_damaged,
                phrase("Supports or bolting are damaged."): self.supports_damaged,
            }
        )


class Borescope(Examination):
    methods = {"borescope": phrase("Borescope")}
    needs_instrument = False

    tubes_viewed = models.PositiveIntegerField(null=True, blank=True)
    reach = QuantityField(_("length reached"), q.LENGTH, validators=[positive])
    deposit = choice(_("deposit"), **_AMOUNTS, blocked=pgettext_lazy("tubes", "Blocked"))
    damage = choice(
        _("worst damage"), none=_AMOUNTS["none"], pitting=_("Pitting"), erosion=_("Erosion"), cracking=_("Cracking")
    )

    class Meta(Examination.Meta):
        verbose_name = _("borescope examination")

    def failures(self, settings: InspectionSettings) -> list[str]:
        return those(
            {
                phrase("Pitting was seen."): self.damage == "pitting",
                phrase("Erosion was seen."): self.damage == "erosion",
                phrase("Cracking was seen."): self.damage == "cracking",
                phrase("Tubes are blocked."): self.deposit == "blocked",
            }
        )


class FlangeOpening(Examination):
    methods = {"flange-opening": phrase("Opening a flanged joint")}
    needs_instrument = False

    gasket = choice(_("gasket"), sound=_SOUND, damaged=_("Damaged"), leaking=_("Leaking"))
    faces = choice(_("faces"), sound=_SOUND, marked=_("Marked"), need_machining=_("Need machining"))
    bolting = choice(_("bolting"), sound=_SOUND, corroded=_("Corroded"), stretched=_("Stretched"))
    inside = models.CharField(_("what was seen inside"), max_length=200, blank=True)
    made_good = models.BooleanField(_("all was made good before closing"), default=False)

    class Meta(Examination.Meta):
        verbose_name = _("flange opening")

    def failures(self, settings: InspectionSettings) -> list[str]:
        found = {
            phrase("The gasket is damaged."): self.gasket == "damaged",
            phrase("The gasket is leaking."): self.gasket == "leaking",
            phrase("The faces need machining."): self.faces == "need-machining",
            phrase("The bolting is corroded."): self.bolting == "corroded",
            phrase("The bolting is stretched."): self.bolting == "stretched",
        }
        return [] if self.made_good else those(found)


class PulledTube(Examination):
    methods = {"pulled-tube": phrase("Pulled-tube examination")}

    row = models.PositiveIntegerField()
    tube = models.PositiveIntegerField()
    original_wall = required(_("original wall"), q.SHORT_LENGTH, validators=[plausible_wall])
    least_wall = required(_("least wall, under the deepest pit"), q.SHORT_LENGTH, validators=[not_negative])
    surface = choice(_("attacked from"), neither=_("Neither"), inside=_("Inside"), outside=_("Outside"), both=_("Both"))
    mechanism = models.CharField(max_length=150, blank=True)
    cracking = models.BooleanField(_("cracking found"), default=False)

    class Meta(Examination.Meta):
        verbose_name = _("pulled-tube examination")

    def clean(self) -> None:
        super().clean()
        if self.original_wall and self.least_wall and self.least_wall > 1.25 * self.original_wall:
            raise ValidationError({"least_wall": say("That is well above the original wall.")})

    def answers(self, failed: Self) -> bool:
        return (self.row, self.tube) == (failed.row, failed.tube)

    def is_overtaken(self, day: date) -> bool:
        """The tube is gone, and speaks for those that are left until they are tested or replaced."""
        pulled_on, exchanger = self.inspection.date, self.inspection.exchanger
        of_tubes = [key for key, method in METHODS.items() if "tubes" in method.holds]
        tests = Inspection.objects.filter(exchanger=exchanger, method__in=of_tubes).counting(day)
        bundles = exchanger.bundles.filter(voided_because="", installed_on__range=(pulled_on, day))
        return tests.filter(date__gt=pulled_on).exists() or bundles.exists()

    def failures(self, settings: InspectionSettings) -> list[str]:
        loss = 1 - self.least_wall / self.original_wall
        limit = plug_limit(self.inspection.exchanger.datasheet.plug_limit)
        lost = phrase(
            "Tube {tube} had lost {percent:.0f} % of its wall.", tube=f"{self.row}-{self.tube}", percent=loss * 100
        )
        return those(
            {
                lost: loss >= limit - 1e-9,
                phrase("The tube is cracked."): self.cracking,
            }
        )
