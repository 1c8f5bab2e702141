"""What is seen, from outside or with the exchanger open."""

from django.core.exceptions import ValidationError
from django.db import models

from cmms.units import quantities as q
from cmms.units.fields import QuantityField, not_negative, positive
from equipment.register.models.components import plausible_wall
from inspections.engineering.tubes import DEFAULT_PLUG_LIMIT
from inspections.examinations.models.base import Examination, choice, required, those
from inspections.records.models import InspectionSettings


class Visual(Examination):
    methods = {"external-visual": "External visual", "internal-visual": "Internal visual"}
    needs_instrument = False

    corrosion = choice("corrosion", "none", "light", "heavy")
    deposits = models.CharField(max_length=200, blank=True)
    leak_seen = models.BooleanField("a leak, or its stain", default=False)
    distortion_seen = models.BooleanField("a crack, bulge or other distortion", default=False)
    insulation_damaged = models.BooleanField("wet or damaged insulation", default=False)
    supports_damaged = models.BooleanField("damaged supports or bolting", default=False)

    class Meta(Examination.Meta):
        verbose_name = "visual examination"

    def failures(self, settings: InspectionSettings) -> list[str]:
        return those(
            {
                "There is heavy corrosion.": self.corrosion == "heavy",
                "A leak was seen.": self.leak_seen,
                "A crack or distortion was seen.": self.distortion_seen,
                "The insulation is wet or damaged.": self.insulation_damaged,
                "Supports or bolting are damaged.": self.supports_damaged,
            }
        )


class Borescope(Examination):
    methods = {"borescope": "Borescope"}
    needs_instrument = False

    tubes_viewed = models.PositiveIntegerField(null=True, blank=True)
    reach = QuantityField("length reached", q.LENGTH, validators=[positive])
    deposit = choice("deposit", "none", "light", "heavy", "blocked")
    damage = choice("worst damage", "none", "pitting", "erosion", "cracking")

    class Meta(Examination.Meta):
        verbose_name = "borescope examination"

    def failures(self, settings: InspectionSettings) -> list[str]:
        return those(
            {
                f"{self.damage.capitalize()} was seen.": self.damage != "none",
                "Tubes are blocked.": self.deposit == "blocked",
            }
        )


class FlangeOpening(Examination):
    methods = {"flange-opening": "Opening a flanged joint"}
    needs_instrument = False

    gasket = choice("gasket", "sound", "damaged", "leaking")
    faces = choice("faces", "sound", "marked", "need machining")
    bolting = choice("bolting", "sound", "corroded", "stretched")
    inside = models.CharField("what was seen inside", max_length=200, blank=True)
    made_good = models.BooleanField("all was made good before closing", default=False)

    def failures(self, settings: InspectionSettings) -> list[str]:
        found = {
            f"The gasket is {self.gasket}.": self.gasket != "sound",
            "The faces need machining.": self.faces == "need-machining",
            f"The bolting is {self.bolting}.": self.bolting != "sound",
        }
        return [] if self.made_good else those(found)


class PulledTube(Examination):
    methods = {"pulled-tube": "Pulled-tube examination"}

    row = models.PositiveIntegerField()
    tube = models.PositiveIntegerField()
    original_wall = required("original wall", q.SHORT_LENGTH, validators=[plausible_wall])
    least_wall = required("least wall, under the deepest pit", q.SHORT_LENGTH, validators=[not_negative])
    surface = choice("attacked from", "neither", "inside", "outside", "both")
    mechanism = models.CharField(max_length=150, blank=True)
    cracking = models.BooleanField("cracking found", default=False)

    class Meta(Examination.Meta):
        verbose_name = "pulled-tube examination"

    def clean(self) -> None:
        super().clean()
        if self.original_wall and self.least_wall and self.least_wall > 1.25 * self.original_wall:
            raise ValidationError({"least_wall": "That is well above the original wall."})

    def failures(self, settings: InspectionSettings) -> list[str]:
        loss = 1 - self.least_wall / self.original_wall
        limit = self.inspection.exchanger.datasheet.plug_limit or DEFAULT_PLUG_LIMIT
        return those(
            {
                f"Tube {self.row}-{self.tube} had lost {loss * 100:.0f} % of its wall.": loss >= limit - 1e-9,
                "The tube is cracked.": self.cracking,
            }
        )
