"""Dimensions that the checks need and the register lacks. Each is optional, and may stand in for the register's."""

from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from cmms.language import Words, say
from cmms.units import quantities as q
from cmms.units.fields import QuantityField, not_negative, positive
from equipment.calculations.kept import Kept
from equipment.register.extensions import design_changed
from equipment.register.models import Component
from equipment.register.models.components import plausible_diameter, plausible_stress
from equipment.register.permissions import EDIT_PARTS
from inspections.engineering.erosion import Stream
from inspections.engineering.saddles import ANGLES


def _size(label: Words, quantity: q.Quantity = q.SHORT_LENGTH, check: Any = positive, help_text: Words = "") -> Any:
    return QuantityField(label, quantity, validators=[check], help_text=help_text)


def _within(label: Words, least: float, most: float, help_text: Words = "") -> Any:
    limits = [MinValueValidator(least), MaxValueValidator(most)]
    return models.FloatField(label, null=True, blank=True, validators=limits, help_text=help_text)


def plausible_modulus(value: float) -> None:
    if not 30e9 <= value <= 300e9:
        raise ValidationError(say("No metal has that modulus. Check the unit."))


class MeasuredPart(Kept):
    permission = EDIT_PARTS

    component = models.ForeignKey(
        Component,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("measured as the component"),
        help_text=_("Else all that are named as a tubesheet, or are of the kind “shell”."),
    )

    class Meta:
        abstract = True

    def clean(self) -> None:
        if self.component and self.component.exchanger_id != self.exchanger_id:
            raise ValidationError({"component": say("That is a part of another exchanger.")})

    def on_change(self) -> None:
        design_changed(self.exchanger, thermal=False)


class TubesheetDetails(MeasuredPart):
    calculation = "tubesheet"
    page = "mechanical:tubesheet"

    diameter = _size(
        _("diameter G"), check=plausible_diameter, help_text=_("Of the gasket; of the shell where it is welded.")
    )
    perimeter_diameter = _size(_("tube field diameter D_L"), check=plausible_diameter, help_text=_("Else the shell's."))
    edge_factor = _within(
        _("edge factor F"), 0.8, 1.25, _("Gasketed: 1, or 1.25 with U-tubes. Less where it is welded.")
    )
    groove_depth = _size(
        _("depth of grooves"), check=not_negative, help_text=_("For pass partitions; 0 if there are none.")
    )
    effective_pressure = _size(
        _("effective pressure P"),
        q.GAUGE_PRESSURE,
        help_text=_(
            "For fixed tubesheets or one that is also a flange, from the design calculation: it includes "
            "expansion and bolting."
        ),
    )

    class Meta:
        verbose_name = verbose_name_plural = _("tubesheet details")


class SaddleDetails(MeasuredPart):
    calculation = "saddles"
    page = "mechanical:saddles"

    load = _size(
        _("load Q on one saddle"), q.FORCE, help_text=_("The heavier one's, when full of water or of its fluids.")
    )
    radius = _size(_("shell radius R"), check=plausible_diameter)
    length = _size(_("length L"), q.LENGTH, help_text=_("Between the tangent lines of the heads."))
    head_depth = _size(_("head depth H"), check=not_negative, help_text=_("0 for a flat end."))
    overhang = _size(_("overhang A"), help_text=_("From a tangent line to the saddle's centre."))
    width = _size(_("saddle width b"))
    angle = _within(_("contact angle (degrees)"), *ANGLES)
    k6 = _within(_("coefficient K6"), 0.003, 0.06, _("Only to follow a chart. Else it is worked out."))
    modulus = _size(_("modulus of elasticity"), q.STRESS, plausible_modulus, _("At the design temperature."))
    yield_stress = _size(_("yield stress"), q.STRESS, plausible_stress, _("Else the least that S allows, S/0.9."))

    class Meta:
        verbose_name = verbose_name_plural = _("saddle details")


class EntranceDetails(Kept):
    calculation = "shell-entrance"
    page = "mechanical:entrance"
    permission = EDIT_PARTS

    nozzle_bore = _size(_("inlet nozzle bore Dn"), check=plausible_diameter)
    inlets = models.PositiveIntegerField(
        _("inlet nozzles on each shell"), default=1, validators=[MinValueValidator(1), MaxValueValidator(20)]
    )
    free_height = _size(_("free height h"), help_text=_("The mean, from the shell to the tubes or to the plate."))
    has_plate = models.BooleanField(_("impingement plate"), null=True, blank=True)
    stream = models.CharField(
        _("kind of stream"),
        max_length=5,
        blank=True,
        choices=[
            (Stream.CLEAN.value, _("One phase, not abrasive")),
            (Stream.HARSH.value, _("Abrasive, corrosive or boiling liquid")),
            (Stream.WET.value, _("Saturated vapour, two phases or abrasive gas")),
        ],
    )
    density = _size(_("density at the inlet"), q.DENSITY)

    class Meta:
        verbose_name = verbose_name_plural = _("shell entrance details")


class ErosionDetails(Kept):
    calculation = "erosion-velocity"
    page = "mechanical:erosion"
    permission = EDIT_PARTS

    density = _size(
        _("least density in the tubes"), q.DENSITY, help_text=_("The vapour's, where it condenses or boils.")
    )
    velocity_limit = _size(
        _("velocity limit"),
        q.VELOCITY,
        help_text=_("Else the usual one for the material. Solids and sea water lower it."),
    )

    class Meta:
        verbose_name = verbose_name_plural = _("erosion details")
