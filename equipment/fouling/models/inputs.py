"""What people and instruments say. Everything in `results` can be rebuilt from these."""

from dataclasses import fields
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from cmms.accounts.models import Site
from cmms.language import Words, say
from cmms.units import quantities as q
from cmms.units.fields import QuantityField, positive, proper_share
from equipment.engineering.fouling.design import Rules
from equipment.engineering.fouling.screening import CHANNELS
from equipment.register.models import Exchanger, ExchangerPartQuerySet


class ReadingQuerySet(ExchangerPartQuerySet["Reading"]):
    pass


class Reading(models.Model):
    """As it was measured, in SI units and UTC. A flow stays a volume so that a corrected density corrects it."""

    # On PostgreSQL, triggers stand in for its constraint: see the migration `readings_checked_by_statement`.
    exchanger = models.ForeignKey(Exchanger, models.PROTECT, related_name="readings", db_index=False)
    time = models.DateTimeField()
    hot_in = QuantityField(_("hot inlet"), q.TEMPERATURE)
    hot_out = QuantityField(_("hot outlet"), q.TEMPERATURE)
    cold_in = QuantityField(_("cold inlet"), q.TEMPERATURE)
    cold_out = QuantityField(_("cold outlet"), q.TEMPERATURE)
    hot_flow = QuantityField(_("hot mass flow"), q.MASS_FLOW)
    cold_flow = QuantityField(_("cold mass flow"), q.MASS_FLOW)
    hot_volume_flow = QuantityField(_("hot volume flow"), q.VOLUME_FLOW)
    cold_volume_flow = QuantityField(_("cold volume flow"), q.VOLUME_FLOW)
    hot_pressure = QuantityField(_("hot pressure"), q.ABSOLUTE_PRESSURE)
    cold_pressure = QuantityField(_("cold pressure"), q.ABSOLUTE_PRESSURE)
    hot_dp = QuantityField(_("hot pressure drop"), q.PRESSURE_DROP)
    cold_dp = QuantityField(_("cold pressure drop"), q.PRESSURE_DROP)
    bad_value = models.BooleanField(
        default=False, help_text=_("A temperature or flow came as a filler such as 1e30, and is stored as unknown.")
    )

    objects = ReadingQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["exchanger", "time"], name="one_reading_at_a_time"),
            models.CheckConstraint(
                condition=(models.Q(hot_flow=None) | models.Q(hot_volume_flow=None))
                & (models.Q(cold_flow=None) | models.Q(cold_volume_flow=None)),
                name="flow_by_mass_or_volume",
            ),
        ]

    def __str__(self) -> str:
        return say("Reading at {time:%Y-%m-%d %H:%M %Z}", time=self.time)


CHANNEL_FIELDS: dict[str, Any] = {name: Reading._meta.get_field(name) for name in CHANNELS}


class WithdrawnReading(models.Model):
    """Kept so that a file which is sent again does not bring it back."""

    exchanger = models.ForeignKey(Exchanger, models.PROTECT, related_name="withdrawn_readings")
    time = models.DateTimeField()
    values = models.JSONField()

    def __str__(self) -> str:
        return say("Reading at {time:%Y-%m-%d %H:%M %Z}", time=self.time)


class CleanPeriod(models.Model):
    """Days on which the exchanger is known to have been clean."""

    exchanger = models.OneToOneField(Exchanger, models.PROTECT, related_name="clean_period")
    start = models.DateField(_("first clean day"))
    end = models.DateField(_("last clean day"))

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=models.Q(start__lte=models.F("end")),
                name="clean_period_in_order",
                violation_error_message=_("The last day cannot be before the first."),
            )
        ]

    def __str__(self) -> str:
        return say("{start} to {end}", start=self.start, end=self.end)


class DismissedFall(models.Model):
    """A sudden fall in Rf that the planner says was no cleaning."""

    exchanger = models.ForeignKey(Exchanger, models.PROTECT, related_name="dismissed_falls")
    date = models.DateField()
    reason = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["exchanger", "date"], name="fall_dismissed_once")]

    def __str__(self) -> str:
        return say("Fall of {day}", day=self.date)


def _days(label: Words, default: int, least: int, help_text: Words) -> "models.PositiveIntegerField[int, int]":
    limits = [MinValueValidator(least), MaxValueValidator(730)]
    return models.PositiveIntegerField(label, default=default, validators=limits, help_text=help_text)


class FoulingSettings(models.Model):
    """A site's thresholds. A site without a row has the defaults."""

    site = models.OneToOneField(Site, models.PROTECT, related_name="fouling_settings", editable=False)
    due_soon_days = _days(
        _("due soon within (days)"), Rules.due_soon_days, 1, _("How far ahead a date counts as soon.")
    )
    stale_days = _days(_("no data after (days)"), Rules.stale_days, 1, _("Days without a good reading."))
    min_good_days = _days(_("good days needed"), Rules.min_good_days, 3, _("In a run, before it is given a state."))
    balance_tolerance = QuantityField(
        _("heat balance tolerance"), q.SHARE, default=Rules.balance_tolerance, validators=[proper_share]
    )
    min_flow_share = QuantityField(
        _("out of service below"),
        q.SHARE,
        default=Rules.min_flow_share,
        validators=[proper_share],
        help_text=_("Of the design flow, or of the usual flow where there is none."),
    )
    temperature_uncertainty = QuantityField(
        _("thermometer uncertainty"),
        q.TEMPERATURE_DIFFERENCE,
        default=Rules.temperature_uncertainty,
        validators=[positive],
        help_text=_("One standard deviation."),
    )
    flow_uncertainty = QuantityField(
        _("flow meter uncertainty"), q.SHARE, default=Rules.flow_uncertainty, validators=[proper_share]
    )
    dp_ratio_limit = models.FloatField(
        _("pressure drop limit (× clean)"),
        default=Rules.dp_ratio_limit,
        help_text=_("Used where the datasheet has no allowed pressure drop."),
    )
    due_at_cheapest_date = models.BooleanField(
        _("due at the cheapest cleaning date"),
        default=False,
        help_text=_("Where that comes before the limit. It needs the site's fuel price and the unit's cleaning cost."),
    )

    def __str__(self) -> str:
        return say("Fouling settings of {site}", site=self.site)

    def clean(self) -> None:
        if not 1.1 <= self.dp_ratio_limit <= 100:
            raise ValidationError({"dp_ratio_limit": say("Must be between 1.1 and 100.")})

    @classmethod
    def of(cls, site: Site) -> "FoulingSettings":
        return cls.objects.filter(site=site).first() or cls(site=site)

    @property
    def rules(self) -> Rules:
        return Rules(**{field.name: getattr(self, field.name) for field in fields(Rules)})
