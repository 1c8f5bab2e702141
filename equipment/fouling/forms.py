from datetime import datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone

from cmms.language import say
from cmms.pages.actions import Request
from cmms.pages.forms import PageForm, RecordForm
from cmms.pages.moments import MomentField
from cmms.pages.records import label_of
from cmms.units import quantities as q
from cmms.units.fields import QuantityInput
from equipment.engineering.fouling.design import SIDES
from equipment.fouling.models import CleanPeriod, FoulingSettings
from equipment.fouling.models.inputs import CHANNEL_FIELDS
from equipment.register.models import Exchanger

_ROUND = {
    "in": q.TEMPERATURE,
    "out": q.TEMPERATURE,
    "flow": q.MASS_FLOW,
    "volume_flow": q.VOLUME_FLOW,
    "pressure": q.GAUGE_PRESSURE,  # as the dial shows it
    "dp": q.PRESSURE_DROP,
}


class RoundForm(PageForm):
    """Build and validate it with the site's time zone active."""

    time = MomentField()

    def __init__(self, request: Request, exchanger: Exchanger) -> None:
        self.site = exchanger.site
        quantities = {f"{side}_{part}": quantity for side in SIDES for part, quantity in _ROUND.items()}
        fields = {
            name: QuantityInput(quantity=quantity, label=label_of(CHANNEL_FIELDS[name]), required=False)
            for name, quantity in quantities.items()
        }
        super().__init__(request, fields=fields, initial={"time": timezone.now()})
        self.fields["time"].label = say("Time ({zone})", zone=self.site.time_zone)

    def columns(self) -> list[list[forms.BoundField]]:
        return [[self[f"{side}_{part}"] for part in _ROUND] for side in SIDES]

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        for side in SIDES:
            for name in (f"{side}_flow", f"{side}_volume_flow", f"{side}_dp"):
                if (values.get(name) or 0) < 0:
                    self.add_error(name, say("Cannot be negative."))
            if values.get(f"{side}_flow") is not None and values.get(f"{side}_volume_flow") is not None:
                self.add_error(f"{side}_volume_flow", say("Give the flow by mass or by volume, not both."))
            if values.get(name := f"{side}_pressure") is not None:
                values[name] += self.site.atmospheric_pressure
                if values[name] <= 0:
                    self.add_error(name, say("That is below a full vacuum."))
        return values

    def clean_time(self) -> datetime:
        time: datetime = self.cleaned_data["time"]
        if time.year < 1900:
            raise ValidationError(say("Check the year."))
        return time


class CleanPeriodForm(RecordForm):
    class Meta:
        model = CleanPeriod
        fields = ["start", "end"]


class SettingsForm(RecordForm):
    class Meta:
        model = FoulingSettings
        fields = [
            "due_soon_days",
            "stale_days",
            "min_good_days",
            "balance_tolerance",
            "min_flow_share",
            "temperature_uncertainty",
            "flow_uncertainty",
            "dp_ratio_limit",
            "due_at_cheapest_date",
        ]
