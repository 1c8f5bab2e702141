"""Assess an exchanger's first readings from a copy, since reading them back takes longer than writing them did."""

from dataclasses import dataclass

import pandas as pd

from cmms.bulk import already_read
from cmms.tables.scratch import Shelf
from equipment.engineering.fouling.screening import CHANNELS
from equipment.fouling import assessments
from equipment.fouling.models import Assessment
from equipment.register.models import Exchanger


@dataclass
class FirstReadings:
    exchanger: Exchanger
    shelf: Shelf
    place: int
    version: int | None = None  # of the assessment's inputs, when these were all of its readings

    @classmethod
    def put_away(cls, exchanger: Exchanger, rows: pd.DataFrame, shelf: Shelf) -> "FirstReadings":
        """`rows` are as they were inserted, in order of time."""
        return cls(exchanger, shelf, shelf.put(rows.dropna(axis=1, how="all")))

    def note_version(self) -> None:
        self.version = self._stored_version()

    def assess(self) -> None:
        with already_read(self.exchanger.readings.order_by("time"), self._rows):
            assessments.refresh([self.exchanger.pk])

    def _stored_version(self) -> int | None:
        return Assessment.objects.filter(pk=self.exchanger.pk).values_list("inputs_version", flat=True).first()

    def _rows(self) -> pd.DataFrame | None:
        """None if they may have changed since. This is asked after the assessment has read its own version."""
        if self._stored_version() != self.version:
            return None
        frame: pd.DataFrame = self.shelf.get(self.place).reindex(columns=[*CHANNELS, "bad_value"]).reset_index()
        return frame.assign(time=frame["time"].dt.tz_convert("UTC").dt.as_unit("us"))
