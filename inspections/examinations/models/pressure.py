"""Tests under pressure."""

import math
from typing import Self

from django.db import models

from cmms.units import quantities as q
from cmms.units.fields import QuantityField, above_absolute_zero, not_negative
from inspections.examinations.models.base import Examination, choice, required, those
from inspections.records.models import InspectionSettings

_COMPARABLE = 0.9


class HoldTest(Examination):
    fails_as_alarm = True

    side = choice("side", "shell", "tube")
    medium = choice("medium", "water", "air", "nitrogen", "helium", "other liquid")
    pressure = required("test pressure", q.GAUGE_PRESSURE)
    hold = required("hold time", q.DURATION)
    drop = required("pressure lost", q.PRESSURE_DROP, validators=[not_negative])
    allowed_drop = QuantityField("loss allowed", q.PRESSURE_DROP, validators=[not_negative], help_text="Else none is.")
    leak_seen = models.BooleanField("a leak was seen", default=False)

    class Meta(Examination.Meta):
        abstract = True

    @property
    def place(self) -> str:
        """The whole side is under test, wherever its gauge was."""
        return f"{self.side} side"

    def answers(self, failed: Self) -> bool:
        # A vessel that has been rated down since is not tested at its old pressure.
        design = getattr(self.inspection.exchanger.datasheet, f"{self.side}_design_pressure")
        return bool(self.pressure >= min(_COMPARABLE * failed.pressure, design or math.inf))

    def failures(self, settings: InspectionSettings) -> list[str]:
        return those(
            {
                "It leaked.": self.leak_seen,
                "It lost more pressure than is allowed.": self.drop > (self.allowed_drop or 0),
            }
        )


class PressureTest(HoldTest):
    methods = {"pressure-test": "Pressure test"}

    metal_temperature = QuantityField("metal temperature", q.TEMPERATURE, validators=[above_absolute_zero])

    def cautions(self) -> list[str]:
        sheet = self.inspection.exchanger.datasheet
        rated, coldest = getattr(sheet, f"{self.side}_test_pressure"), getattr(sheet, f"{self.side}_mdmt")
        is_hydrostatic = self.medium in ("water", "other-liquid")
        return those(
            {
                "The pressure is below the datasheet's test pressure.": is_hydrostatic
                and rated
                and self.pressure < 0.995 * rated,
                "The metal was colder than its minimum design temperature.": coldest
                and self.metal_temperature
                and self.metal_temperature < coldest,
            }
        )


class LeakTest(HoldTest):
    methods = {"leak-test": "Leak test"}

    detection = choice("leaks sought by", "sight", "bubbles", "tracer gas", "pressure decay")
    leaking_tubes = models.CharField("leaking tubes or joints", max_length=300, blank=True)

    def failures(self, settings: InspectionSettings) -> list[str]:
        return super().failures(settings) + those({f"Leaking: {self.leaking_tubes}.": self.leaking_tubes})
