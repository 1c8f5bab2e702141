from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from cmms.language import say
from cmms.units import quantities as q
from cmms.units.fields import QuantityField, positive, proper_share
from equipment.register.models.datasheet import Datasheet
from equipment.register.models.exchanger import Exchanger, ExchangerPartQuerySet


def plausible_wall(value: float) -> None:
    if not 0.05e-3 <= value <= 0.5:
        raise ValidationError(say("No wall is that thick or that thin. Check the unit."))


def plausible_stress(value: float) -> None:
    if not 5e6 <= value <= 700e6:
        raise ValidationError(say("No allowable stress is that high or that low. Check the unit."))


def plausible_diameter(value: float) -> None:
    # Metres taken for millimetres would give a t_min of nearly nothing.
    if not 0.005 <= value <= 20:
        raise ValidationError(say("No component is that size. Check the unit."))


class ComponentQuerySet(ExchangerPartQuerySet["Component"]):
    pass


class Component(models.Model):
    """A pressure part, with what is needed to work out the least wall that it may have."""

    class Kind(models.TextChoices):
        SHELL = "shell", _("Shell")
        CHANNEL = "channel", _("Channel")
        HEAD = "head", _("Head")
        COVER = "cover", _("Cover")
        NOZZLE = "nozzle", _("Nozzle")
        FLANGE = "flange", _("Flange or tubesheet junction")
        TUBE = "tube", _("Tube or plate")
        OTHER = "other", _("Other")

    class Shape(models.TextChoices):
        CYLINDER = "cylinder", _("Cylinder")
        HEMISPHERE = "hemisphere", _("Hemisphere")
        ELLIPSOID = "ellipsoid", _("2:1 ellipsoid")
        TORISPHERE = "torisphere", _("Torisphere, 6 % knuckle")
        FLAT = "flat", _("Flat cover")

    exchanger = models.ForeignKey(Exchanger, models.PROTECT, related_name="components")
    name = models.CharField(max_length=80)
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.OTHER)
    side = models.CharField(max_length=5, blank=True, choices=[("shell", _("Shell side")), ("tube", _("Tube side"))])
    nominal = QuantityField(_("nominal thickness"), q.SHORT_LENGTH, validators=[plausible_wall])
    installed_on = models.DateField(
        null=True, blank=True, help_text=_("With the nominal thickness, this gives a rate from a single reading.")
    )
    assumed_rate_m_per_year = QuantityField(
        _("assumed rate"),
        q.CORROSION_RATE,
        validators=[positive],
        help_text=_("Until one is measured. Else the site's."),
    )
    t_min = QuantityField(
        _("entered minimum thickness"),
        q.SHORT_LENGTH,
        validators=[plausible_wall],
        help_text=_("Overrides the formulas. Nozzles and parts under external pressure need one."),
    )

    shape = models.CharField(max_length=12, choices=Shape, blank=True)
    inside_diameter = QuantityField(_("inside diameter"), q.SHORT_LENGTH, validators=[plausible_diameter])
    outside_diameter = QuantityField(
        _("outside diameter"),
        q.SHORT_LENGTH,
        validators=[plausible_diameter],
        help_text=_("Used before the inside one, which grows as the wall corrodes."),
    )
    crown_radius = QuantityField(_("crown radius L, of a torisphere"), q.SHORT_LENGTH, validators=[plausible_diameter])
    design_pressure = QuantityField(
        _("design pressure"),
        q.GAUGE_PRESSURE,
        validators=[positive],
        help_text=_("Else the datasheet's, for its side."),
    )
    stress = QuantityField(
        _("allowable stress S"),
        q.STRESS,
        validators=[plausible_stress],
        help_text=_("At the design temperature, from the vessel's own papers."),
    )
    test_stress = QuantityField(_("allowable stress at test temperature"), q.STRESS, validators=[plausible_stress])
    joint_efficiency = models.FloatField(
        _("joint efficiency E"),
        null=True,
        blank=True,
        validators=[proper_share],
        help_text=_(
            "With full, spot or no radiography: 1, 0.85, 0.7 for a type 1 butt weld; 0.9, 0.8, 0.65 for type 2."
        ),
    )
    attachment_factor = models.FloatField(
        _("factor C, of a flat cover"), null=True, blank=True, validators=[proper_share]
    )
    bolt_load = QuantityField(_("bolt load W, of a bolted cover"), q.FORCE, validators=[positive])
    gasket_arm = QuantityField(_("gasket moment arm hG"), q.SHORT_LENGTH, validators=[positive])
    external_pressure = models.BooleanField(_("under external pressure or vacuum"), default=False)
    wet_carbon_steel = models.BooleanField(_("carbon steel in water, steam or air service"), default=False)

    objects = ComponentQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                "exchanger",
                Lower("name"),
                name="component_name_unique",
                violation_error_message=_("The exchanger already has a component with this name."),
            )
        ]

    def __str__(self) -> str:
        return self.name

    def pressure_under(self, datasheet: Datasheet) -> float | None:
        """Its own design pressure, or else its side's."""
        return self.design_pressure or getattr(datasheet, f"{self.side}_design_pressure", None)

    def clean(self) -> None:
        if (self.bolt_load is None) != (self.gasket_arm is None):
            raise ValidationError({"gasket_arm": say("A bolted cover needs both the bolt load and its moment arm.")})
        if self.inside_diameter and self.outside_diameter and self.inside_diameter >= self.outside_diameter:
            raise ValidationError({"outside_diameter": say("Must be more than the inside diameter.")})


class ReplacementQuerySet(ExchangerPartQuerySet["Replacement"]):
    site_path = "component__exchanger__site"


class Replacement(models.Model):
    """A new part in an old place. Readings from before it say nothing of the new one."""

    component = models.ForeignKey(Component, models.PROTECT, related_name="replacements")
    date = models.DateField(help_text=_("Readings from later days are of the new part."))
    nominal = QuantityField(
        _("new nominal thickness"), q.SHORT_LENGTH, validators=[plausible_wall], null=False, blank=False
    )
    note = models.CharField(max_length=300, blank=True)
    voided_because = models.TextField(blank=True)

    objects = ReplacementQuerySet.as_manager()

    class Meta:
        ordering = ["date", "pk"]

    def __str__(self) -> str:
        return say("Replacement of {component} on {day}", component=self.component, day=self.date)
