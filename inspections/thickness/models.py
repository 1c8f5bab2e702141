from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cmms.accounts.models import SiteQuerySet
from cmms.language import say
from cmms.units import quantities as q
from cmms.units.fields import QuantityField, not_negative
from equipment.register.models import Component, Document, Exchanger
from equipment.register.models.components import plausible_wall
from inspections.records.models import Inspection, RecordPartQuerySet

_ON_THE_PICTURE = [MinValueValidator(0), MaxValueValidator(1)]


class PointQuerySet(SiteQuerySet["Point"]):
    site_path = "component__exchanger__site"


class Point(models.Model):
    """A place where the wall is measured, survey after survey."""

    component = models.ForeignKey(Component, models.PROTECT, related_name="points")
    name = models.CharField(max_length=40)
    location = models.CharField(max_length=150, blank=True, help_text=_("Such as “6 o'clock, 300 mm from the inlet”."))
    nominal = QuantityField(
        _("nominal thickness"), q.SHORT_LENGTH, validators=[plausible_wall], help_text=_("Else the component's.")
    )
    t_min = QuantityField(
        _("entered minimum thickness"),
        q.SHORT_LENGTH,
        validators=[plausible_wall],
        help_text=_("Else the component's."),
    )
    drawing = models.ForeignKey(
        Document, models.PROTECT, null=True, blank=True, related_name="+", help_text=_("Null for the schematic.")
    )
    pin_x = models.FloatField(
        null=True, blank=True, validators=_ON_THE_PICTURE, help_text=_("From 0 at the left to 1.")
    )
    pin_y = models.FloatField(null=True, blank=True, validators=_ON_THE_PICTURE, help_text=_("From 0 at the top to 1."))
    rate_override_m_per_year = QuantityField(_("rate to use"), q.CORROSION_RATE, validators=[not_negative])
    override_reason = models.TextField(_("reason"), blank=True)
    # An override is a judgement on the readings up to this one, and lapses with the next.
    override_for = models.DateField(_("overridden for the reading of"), null=True, blank=True)
    override_basis = models.CharField(
        max_length=16, blank=True, editable=False, help_text=_("A digest of those readings, which may be corrected.")
    )
    retired_because = models.TextField(blank=True)

    objects = PointQuerySet.as_manager()

    class Meta:
        ordering = ["component_id", "pk"]
        constraints = [
            models.UniqueConstraint(
                "component",
                Lower("name"),
                name="point_name_unique",
                violation_error_message=_("The component already has a point with this name."),
            ),
            models.CheckConstraint(
                condition=models.Q(rate_override_m_per_year=None) | ~models.Q(override_reason=""),
                name="override_has_a_reason",
                violation_error_message=_("Give the reason for overriding the rate."),
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("thickness:point", args=[self.pk])

    @property
    def exchanger(self) -> Exchanger:
        return self.component.exchanger


class ThicknessReadingQuerySet(RecordPartQuerySet["ThicknessReading"]):
    pass


class ThicknessReading(models.Model):
    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="thickness_readings")
    point = models.ForeignKey(Point, models.PROTECT, related_name="readings")
    thickness = QuantityField(_("thickness"), q.SHORT_LENGTH, validators=[plausible_wall], null=False, blank=False)
    rechecked = models.BooleanField(default=False, help_text=_("Measured again and confirmed, though it shows growth."))

    objects = ThicknessReadingQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [models.CheckConstraint(condition=models.Q(thickness__gt=0), name="thickness_is_positive")]

    def __str__(self) -> str:
        return say("Reading of {point}", point=self.point)
