"""Tests under pressure."""

import math
from typing import Self

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from cmms.phrases import phrase
from cmms.units import quantities as q
from cmms.units.fields import QuantityField, above_absolute_zero, not_negative
from inspections.examinations.models.base import Examination, choice, required, those
from inspections.records.models import InspectionSettings

_COMPARABLE = 0.9
_LEAST_HOLD = 600.0  # seconds
# How small a leak each can show, the least searching first.
_DETECTIONS = ("sight", "pressure-decay", "bubbles", "tracer-gas")
_MEDIA = {"air": 1, "nitrogen": 1, "helium": 2}


class HoldTest(Examination):
    fails_as_alarm = True

    side = choice(_("side"), shell=_("Shell"), tube=pgettext_lazy("side", "Tube"))
    medium = choice(
        _("medium"),
        water=_("Water"),
        air=_("Air"),
        nitrogen=_("Nitrogen"),
        helium=_("Helium"),
        other_liquid=_("Other liquid"),
    )
    pressure = required(_("test pressure"), q.GAUGE_PRESSURE)
    hold = required(_("hold time"), q.DURATION)
    drop = required(_("pressure lost"), q.PRESSURE_DROP, validators=[not_negative])
    allowed_drop = QuantityField(
        _("loss allowed"), q.PRESSURE_DROP, validators=[not_negative], help_text=_("Else none is.")
    )
    leak_seen = models.BooleanField(_("a leak was seen"), default=False)

    class Meta(Examination.Meta):
        abstract = True

    @property
    def place(self) -> str:
        """The whole side is under test, wherever its gauge was."""
        return phrase("shell side") if self.side == "shell" else phrase("tube side")

    @property
    def design_pressure(self) -> float | None:
        pressure: float | None = getattr(self.inspection.exchanger.datasheet, f"{self.side}_design_pressure")
        return pressure

    def answers(self, failed: Self) -> bool:
        # A vessel that has been rated down since is not tested at its old pressure.
        is_as_high = self.pressure >= min(_COMPARABLE * failed.pressure, self.design_pressure or math.inf)
        return bool(is_as_high and self.hold >= max(_COMPARABLE * failed.hold, _LEAST_HOLD))

    def failures(self, settings: InspectionSettings) -> list[str]:
        return those(
            {
                phrase("It leaked."): self.leak_seen,
                phrase("It lost more pressure than is allowed."): self.drop > (self.allowed_drop or 0),
            }
        )


class PressureTest(HoldTest):
    methods = {"pressure-test": phrase("Pressure test")}

    metal_temperature = QuantityField(_("metal temperature"), q.TEMPERATURE, validators=[above_absolute_zero])

    class Meta(Examination.Meta):
        verbose_name = _("pressure test")

    def answers(self, failed: Self) -> bool:
        """One that leaked on its way up is not cleared by getting only as far."""
        return super().answers(failed) and self.pressure >= _COMPARABLE * (self.design_pressure or 0)

    def cautions(self) -> list[str]:
        sheet = self.inspection.exchanger.datasheet
        rated, coldest = getattr(sheet, f"{self.side}_test_pressure"), getattr(sheet, f"{self.side}_mdmt")
        is_hydrostatic = self.medium in ("water", "other-liquid")
        return those(
            {
                phrase("The pressure is below the datasheet's test pressure."): is_hydrostatic
                and rated
                and self.pressure < 0.995 * rated,
                phrase("The metal was colder than its minimum design temperature."): coldest
                and self.metal_temperature
                and self.metal_temperature < coldest,
            }
        )


class LeakTest(HoldTest):
    methods = {"leak-test": phrase("Leak test")}

    detection = choice(
        _("leaks sought by"),
        sight=_("Sight"),
        bubbles=_("Bubbles"),
        tracer_gas=_("Tracer gas"),
        pressure_decay=_("Pressure decay"),
    )
    leaking_tubes = models.CharField(_("leaking tubes or joints"), max_length=300, blank=True)

    class Meta(Examination.Meta):
        verbose_name = _("leak test")

    def answers(self, failed: Self) -> bool:
        is_as_keen = _DETECTIONS.index(self.detection) >= _DETECTIONS.index(failed.detection)
        return super().answers(failed) and is_as_keen and _MEDIA.get(self.medium, 0) >= _MEDIA.get(failed.medium, 0)

    def failures(self, settings: InspectionSettings) -> list[str]:
        leaking = phrase("Leaking: {tubes!s}.", tubes=self.leaking_tubes)
        return super().failures(settings) + those({leaking: self.leaking_tubes})
