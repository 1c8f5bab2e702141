from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.language import Words, retell, say
from cmms.units import quantities as q
from cmms.units.fields import QuantityField, above_absolute_zero, not_negative, positive
from equipment.engineering.tema import TemaSize, TemaType
from equipment.register.models.exchanger import Exchanger, ExchangerPartQuerySet
from equipment.register.models.list_fields import CpTableField, NozzlesField


def plausible_fouling(value: float) -> None:
    # A figure in m²K/kW taken for m²K/W is a limit that is never reached, and so a false "ok".
    if value > 0.05:
        raise ValidationError(say("That is far beyond any real fouling resistance. Check the unit."))


def plausible_share(value: float) -> None:
    # A workbook cell formatted as 25 % holds 0.25.
    if not 0.02 <= value <= 1:
        raise ValidationError(say("Must be between 2 % and 100 %."))


def _size(label: Words, quantity: q.Quantity, *validators: Any, **options: Any) -> Any:
    return QuantityField(label, quantity, validators=[positive, *validators], **options)


def _allowance(label: Words, quantity: q.Quantity, *validators: Any, **options: Any) -> Any:
    return QuantityField(label, quantity, validators=[not_negative, *validators], **options)


def _temperature(label: Words) -> Any:
    return QuantityField(label, q.TEMPERATURE, validators=[above_absolute_zero])


def _count(label: Words, most: int, least: int = 1, **options: Any) -> Any:
    validators = [MinValueValidator(least), MaxValueValidator(most)]
    return models.PositiveIntegerField(label, null=True, blank=True, validators=validators, **options)


def _text(label: Words, length: int = 100, **options: Any) -> Any:
    return models.CharField(label, max_length=length, blank=True, **options)


class DatasheetQuerySet(ExchangerPartQuerySet["Datasheet"]):
    pass


class Datasheet(models.Model):
    """One revision. Revisions are never changed: an edit makes the next one."""

    class Side(models.TextChoices):
        TUBE = "tube", _("Tube side")
        SHELL = "shell", _("Shell side")

    class Phase(models.TextChoices):
        SINGLE = "single", _("Single phase")
        CONDENSING = "condensing", _("Condensing")
        BOILING = "boiling", _("Boiling")

    class Arrangement(models.TextChoices):
        COUNTERFLOW = "counterflow", _("Counterflow")
        PARALLEL = "parallel", _("Parallel flow")
        CROSSFLOW = "crossflow", _("Crossflow, unmixed")
        HOT_MIXED = "crossflow-hot-mixed", _("Crossflow, hot stream mixed")
        COLD_MIXED = "crossflow-cold-mixed", _("Crossflow, cold stream mixed")
        MIXED = "crossflow-mixed", _("Crossflow, both mixed")

    exchanger = models.ForeignKey(Exchanger, models.PROTECT, related_name="datasheets", editable=False)
    revision = models.PositiveIntegerField(editable=False)
    revised_at = models.DateTimeField(default=timezone.now, editable=False)
    revised_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", editable=False)
    revision_note = models.CharField(max_length=300, blank=True, editable=False)

    tema_type = _text(_("TEMA type"), 10, help_text=_("Front head, shell and rear head, such as AES."))
    tema_class = _text(_("TEMA class"), 1, choices=[(letter, letter) for letter in "RCB"])
    tema_size = _text(_("TEMA size"), 30, help_text=_("Shell bore and tube length in inches: 23-192, or 23/37-192."))
    orientation = _text(_("orientation"), 10, choices=[("horizontal", _("Horizontal")), ("vertical", _("Vertical"))])
    shells_in_series = _count(_("shells in series"), 50)
    shells_in_parallel = _count(_("shells in parallel"), 50)
    tube_passes = _count(_("tube passes"), 100)
    arrangement = _text(
        _("flow arrangement"),
        30,
        choices=Arrangement,
        help_text=_("Leave empty to derive it from the shell type and passes."),
    )
    hot_side = _text(_("hot stream is on the"), 5, choices=Side)
    area = _size(_("area"), q.AREA, help_text=_("Outside area of all shells together."))

    hot_fluid = _text(_("hot fluid"))
    hot_phase = _text(_("hot phase"), 10, choices=[("single", _("Single phase")), ("condensing", _("Condensing"))])
    hot_flow = _size(_("hot mass flow"), q.MASS_FLOW)
    hot_volume_flow = _size(_("hot volume flow"), q.VOLUME_FLOW)
    hot_in = _temperature(_("hot inlet temperature"))
    hot_out = _temperature(_("hot outlet temperature"))
    hot_density = _size(_("hot density"), q.DENSITY)
    hot_viscosity = _size(_("hot viscosity"), q.VISCOSITY)
    hot_cp = _size(_("hot specific heat"), q.SPECIFIC_HEAT)
    hot_cp_table = CpTableField(_("hot specific heat by temperature"))
    hot_conductivity = _size(_("hot thermal conductivity"), q.CONDUCTIVITY)
    hot_latent_heat = _size(_("hot latent heat"), q.LATENT_HEAT)
    hot_pressure = _size(_("hot inlet pressure"), q.ABSOLUTE_PRESSURE)
    hot_dp_clean = _size(_("hot pressure drop, clean"), q.PRESSURE_DROP)
    hot_dp_allowed = _size(_("hot pressure drop, allowed"), q.PRESSURE_DROP)
    hot_fouling = _allowance(_("hot fouling allowance"), q.FOULING, plausible_fouling)
    hot_passes = _count(_("hot passes (plates)"), 8)

    cold_fluid = _text(_("cold fluid"))
    cold_phase = _text(_("cold phase"), 10, choices=[("single", _("Single phase")), ("boiling", _("Boiling"))])
    cold_flow = _size(_("cold mass flow"), q.MASS_FLOW)
    cold_volume_flow = _size(_("cold volume flow"), q.VOLUME_FLOW)
    cold_in = _temperature(_("cold inlet temperature"))
    cold_out = _temperature(_("cold outlet temperature"))
    cold_density = _size(_("cold density"), q.DENSITY)
    cold_viscosity = _size(_("cold viscosity"), q.VISCOSITY)
    cold_cp = _size(_("cold specific heat"), q.SPECIFIC_HEAT)
    cold_cp_table = CpTableField(_("cold specific heat by temperature"))
    cold_conductivity = _size(_("cold thermal conductivity"), q.CONDUCTIVITY)
    cold_latent_heat = _size(_("cold latent heat"), q.LATENT_HEAT)
    cold_pressure = _size(_("cold inlet pressure"), q.ABSOLUTE_PRESSURE)
    cold_dp_clean = _size(_("cold pressure drop, clean"), q.PRESSURE_DROP)
    cold_dp_allowed = _size(_("cold pressure drop, allowed"), q.PRESSURE_DROP)
    cold_fouling = _allowance(_("cold fouling allowance"), q.FOULING, plausible_fouling)
    cold_passes = _count(_("cold passes (plates)"), 8)

    duty = _size(_("heat exchanged"), q.DUTY)
    u_clean = _size(_("U, clean"), q.HEAT_TRANSFER, help_text=_("Without it, clean U is learned from the readings."))
    u_service = _size(_("U, service"), q.HEAT_TRANSFER)
    h_tube = _size(
        _("tube-side film coefficient"), q.HEAT_TRANSFER, help_text=_("On the outside area, at design flow.")
    )
    h_shell = _size(_("shell-side film coefficient"), q.HEAT_TRANSFER, help_text=_("At design flow."))
    rf_limit = _size(
        _("Rf limit"), q.FOULING, plausible_fouling, help_text=_("The fouling at which it is due for cleaning.")
    )

    shell_design_pressure = QuantityField(_("shell design pressure"), q.GAUGE_PRESSURE)
    shell_test_pressure = _size(_("shell test pressure"), q.GAUGE_PRESSURE)
    shell_design_temperature = _temperature(_("shell design temperature"))
    shell_mdmt = _temperature(_("shell minimum metal temperature"))
    shell_corrosion_allowance = _allowance(_("shell corrosion allowance"), q.SHORT_LENGTH)
    tube_design_pressure = QuantityField(_("tube design pressure"), q.GAUGE_PRESSURE)
    tube_test_pressure = _size(_("tube test pressure"), q.GAUGE_PRESSURE)
    tube_design_temperature = _temperature(_("tube design temperature"))
    tube_mdmt = _temperature(_("tube minimum metal temperature"))
    tube_corrosion_allowance = _allowance(_("tube corrosion allowance"), q.SHORT_LENGTH)

    tube_count = _count(_("tubes in each shell"), 200_000)
    tube_od = _size(_("tube outside diameter"), q.SHORT_LENGTH)
    tube_wall = _size(_("tube wall"), q.SHORT_LENGTH)
    tube_bwg = _count(_("tube gauge (BWG)"), 36)
    tube_length = _size(_("tube length"), q.LENGTH)
    tube_pitch = _size(_("tube pitch"), q.SHORT_LENGTH)
    tube_layout = models.PositiveIntegerField(
        _("tube layout"),
        null=True,
        blank=True,
        choices=[
            (30, _("30° triangular")),
            (45, _("45° rotated square")),
            (60, _("60° rotated triangular")),
            (90, _("90° square")),
        ],
        error_messages={"invalid_choice": _("Must be 30, 45, 60 or 90.")},
    )
    shell_id = _size(_("shell inside diameter"), q.SHORT_LENGTH)
    baffle_type = _text(_("baffle type"))
    baffle_spacing = _size(_("baffle spacing"), q.SHORT_LENGTH)
    baffle_cut = _size(_("baffle cut"), q.SHARE, plausible_share)
    plug_limit = _size(_("plug at a wall loss of"), q.SHARE, plausible_share)

    tube_conductivity = _size(_("wall conductivity"), q.CONDUCTIVITY, help_text=_("Else that of the tubes' material."))
    bundle_diameter = _size(_("bundle diameter"), q.SHORT_LENGTH, help_text=_("Over the outermost tubes."))
    baffle_count = _count(_("baffles in each shell"), 1000)
    sealing_strips = _count(_("pairs of sealing strips"), 50, least=0)
    baffle_clearance = _allowance(_("shell-to-baffle clearance"), q.SHORT_LENGTH, help_text=_("On the diameter."))
    hole_clearance = _allowance(_("tube-to-baffle clearance"), q.SHORT_LENGTH, help_text=_("On the diameter."))
    critical_pressure = _size(_("critical pressure of the boiling fluid"), q.ABSOLUTE_PRESSURE)
    boiling_range = _allowance(
        _("boiling range"), q.TEMPERATURE_DIFFERENCE, help_text=_("Dew point less bubble point.")
    )
    coil_diameter = _size(_("coil diameter"), q.SHORT_LENGTH, help_text=_("Between the centres of the tube."))
    tube_rows = _count(_("rows of finned tubes"), 50)
    fin_height = _size(_("fin height"), q.SHORT_LENGTH)
    fin_thickness = _size(_("fin thickness"), q.SHORT_LENGTH)
    fin_pitch = _size(_("fin pitch"), q.SHORT_LENGTH, help_text=_("From one fin to the next."))
    plate_count = _count(_("plates"), 2000, least=3)
    plate_length = _size(_("plate length"), q.SHORT_LENGTH, help_text=_("Between the ports."))
    plate_width = _size(_("plate width"), q.SHORT_LENGTH, help_text=_("Inside the gasket."))
    plate_gap = _size(_("plate gap"), q.SHORT_LENGTH, help_text=_("The depth of the corrugation."))
    plate_thickness = _size(_("plate thickness"), q.SHORT_LENGTH)
    chevron_angle = _count(_("chevron angle"), 85, least=5, help_text=_("Degrees from the direction of flow."))

    tube_material = _text(_("tubes"))
    shell_material = _text(_("shell"))
    tubesheet_material = _text(_("tubesheets"))
    channel_material = _text(_("channel"))
    baffle_material = _text(_("baffles"))
    gasket_material = _text(_("gaskets"))

    nozzles = NozzlesField(_("nozzles"))

    manufacturer = _text(_("manufacturer"))
    serial_number = _text(_("serial number"))
    year_built = _count(_("year built"), 2200, least=1850)
    design_code = _text(_("design code"))
    shell_mawp = _size(_("shell-side MAWP"), q.GAUGE_PRESSURE)
    tube_mawp = _size(_("tube-side MAWP"), q.GAUGE_PRESSURE)
    weight_empty = _size(_("weight, empty"), q.MASS)

    objects = DatasheetQuerySet.as_manager()

    class Meta:
        ordering = ["-revision"]
        # Rows are very wide, and the fleet's age is counted from this alone.
        indexes = [models.Index(fields=["id", "year_built"], name="datasheet_year")]
        constraints = [models.UniqueConstraint(fields=["exchanger", "revision"], name="datasheet_revision_unique")]

    def __str__(self) -> str:
        return say("Revision {revision}", revision=self.revision)

    def clean(self) -> None:
        errors = self._tema_errors()
        for side in ("hot", "cold"):
            if getattr(self, f"{side}_flow") and getattr(self, f"{side}_volume_flow"):
                errors[f"{side}_volume_flow"] = say("Give the flow by mass or by volume, not both.")
        if self.hot_in and self.hot_out and self.hot_out > self.hot_in + 1e-6:
            errors["hot_out"] = say("The hot stream cannot leave hotter than it enters.")
        # A boiling stream can cool a little as its pressure falls.
        if self.cold_in and self.cold_out and self.cold_out < self.cold_in - 1e-6 and self.cold_phase != "boiling":
            errors["cold_out"] = say("The cold stream cannot leave colder than it enters.")
        if self.tube_od and self.tube_wall and 2 * self.tube_wall >= self.tube_od:
            errors["tube_wall"] = say("The wall must be less than half of the tube's outside diameter.")
        if errors:
            raise ValidationError(errors)

    def _tema_errors(self) -> dict[str, str]:
        """Check the type and size, and put both in their usual spelling."""
        errors = {}
        for name, parse in (("tema_type", TemaType.parse), ("tema_size", TemaSize.parse)):
            try:
                setattr(self, name, getattr(self, name) and str(parse(getattr(self, name))))
            except ValueError as error:
                errors[name] = retell(error)
        if errors or not self.tema:
            return errors
        if self.size and self.size.port and self.tema.shell != "K":
            errors["tema_size"] = say("Only a kettle (shell K) has two diameters in its size.")
        if self.tube_passes:
            try:
                self.tema.check_passes(self.tube_passes)
            except ValueError as error:
                errors["tube_passes"] = retell(error)
        return errors

    @property
    def tema(self) -> TemaType | None:
        return TemaType.parse(self.tema_type) if self.tema_type else None

    @property
    def size(self) -> TemaSize | None:
        return TemaSize.parse(self.tema_size) if self.tema_size else None

    @property
    def total_tubes(self) -> int | None:
        return self.tube_count and self.tube_count * (self.shells_in_series or 1) * (self.shells_in_parallel or 1)

    def side_of(self, stream: str) -> str | None:
        """Whether the "hot" or the "cold" stream is on the "tube" or the "shell" side."""
        if not self.hot_side:
            return None
        return self.hot_side if stream == "hot" else {"tube": "shell", "shell": "tube"}[self.hot_side]
