import hashlib
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, ClassVar, Self, TypeVar
from zoneinfo import ZoneInfo, available_timezones

from django.conf import settings
from django.contrib.auth import models as auth
from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.language import retell, say
from cmms.phrases import phrase
from cmms.units import quantities as q
from cmms.units.fields import QuantityField, not_negative, proper_share

M = TypeVar("M", bound=models.Model)


class SiteQuerySet(models.QuerySet[M]):
    """Every read made for a user starts from `visible_to`."""

    site_path = "site"

    def visible_to(self, user: "User") -> Self:
        return self.all() if user.all_sites else self.filter(**{f"{self.site_path}__in": user.sites.all()})


class SitesQuerySet(SiteQuerySet["Site"]):
    site_path = "pk"

    def todays(self) -> "Todays":
        zones = self.order_by().values_list("time_zone", flat=True).distinct()
        return Todays({zone: Site(time_zone=zone).today() for zone in zones})

    def before_today(self, field: str, site_path: str) -> models.Q:
        """That a date of some site's record is past, by that site's own clock."""
        return self.todays().before(field, site_path)


@dataclass(frozen=True)
class Todays:
    """The day in each time zone that has a site."""

    by_zone: dict[str, date]

    def before(self, field: str, site_path: str = "exchanger__site", days_ahead: int = 0) -> models.Q:
        limits = {zone: today + timedelta(days=days_ahead) for zone, today in self.by_zone.items()}
        if len(days := set(limits.values())) == 1:
            # Saves joining each record to its site.
            return models.Q(**{f"{field}__lt": days.pop()})
        is_before = models.Q(pk__in=[])
        for zone, limit in limits.items():
            is_before |= models.Q(**{f"{site_path}__time_zone": zone, f"{field}__lt": limit})
        return is_before


def default_time_zone() -> str:
    return settings.TIME_ZONE


def known_time_zone(name: str) -> None:
    if name != "UTC" and name not in available_timezones():
        raise ValidationError(say("“{name}” is not a time zone; use a name such as America/Mexico_City.", name=name))


def plausible_atmosphere(pressure: float) -> None:
    if not 50e3 <= pressure <= 110e3:
        raise ValidationError(say("No site has that atmospheric pressure. Check the unit."))


class Site(models.Model):
    name = models.CharField(max_length=100)
    time_zone = models.CharField(
        max_length=64,
        default=default_time_zone,
        validators=[known_time_zone],
        help_text=_("Due dates, and times in files that carry no offset, are in this zone."),
    )
    atmospheric_pressure = QuantityField(
        _("atmospheric pressure"),
        q.ABSOLUTE_PRESSURE,
        default=101_325.0,
        validators=[plausible_atmosphere],
        help_text=_("Added to gauge pressures as they are entered."),
    )
    currency = models.CharField(
        max_length=3,
        default="USD",
        validators=[RegexValidator("^[A-Z]{3}$", _("Use a three-letter code such as USD."))],
    )
    energy_price_per_mwh = QuantityField(
        _("fuel price"),
        q.ENERGY_PRICE,
        validators=[not_negative],
        help_text=_("Of the fuel that makes up for lost duty. Without it, no cost is shown."),
    )
    heater_efficiency = QuantityField(_("heater efficiency"), q.SHARE, default=0.85, validators=[proper_share])
    co2_kg_per_mwh = QuantityField(_("CO₂ from fuel"), q.EMISSION_FACTOR, validators=[not_negative])

    objects = SitesQuerySet.as_manager()

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                Lower("name"),
                name="site_name_unique",
                violation_error_message=_("There is already a site with this name."),
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("accounts:site", args=[self.pk])

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def today(self) -> date:
        return timezone.localdate(timezone=self.zone)


class Role(models.TextChoices):
    ADMINISTRATOR = "administrator", _("Administrator")
    PLANNER = "planner", _("Planner")
    INSPECTOR = "inspector", _("Inspector")
    TECHNICIAN = "technician", _("Technician")
    MANAGER = "manager", _("Manager")


def language_choices() -> list[tuple[str, str]]:
    return [("", say("As the browser asks")), *settings.LANGUAGES]


class UserManager(auth.BaseUserManager["User"]):
    def create_superuser(self, username: str, email: str = "", password: str | None = None) -> "User":
        """An administrator of every site. `createsuperuser` calls this."""
        user = self.model(username=username, email=email or "", role=Role.ADMINISTRATOR, all_sites=True)
        user.set_password(password)
        user.save()
        return user

    def people(self) -> models.QuerySet["User"]:
        return self.filter(is_system=False)

    def managed_by(self, administrator: "User") -> models.QuerySet["User"]:
        """Those with no access beyond the administrator's own, who could otherwise borrow it."""
        if administrator.all_sites:
            return self.people()
        elsewhere = Site.objects.exclude(users=administrator)
        return self.people().filter(all_sites=False, sites__users=administrator).exclude(sites__in=elsewhere).distinct()

    def has_administrator(self) -> bool:
        return self.people().filter(role=Role.ADMINISTRATOR, is_active=True).exists()

    def command_line(self) -> "User":
        return self._system(phrase("Command line"))

    def scheduler(self) -> "User":
        return self._system(phrase("Scheduler"))

    def _system(self, name: str) -> "User":
        """The actor behind changes that no signed-in person makes. It cannot sign in."""
        values = {"name": name, "role": Role.ADMINISTRATOR, "password": "!"}
        flags = {"all_sites": True, "is_system": True, "is_active": False}
        # Brackets are not allowed in people's user names, so these can never collide with one.
        return self.get_or_create(username=f"({name.lower()})", defaults=values | flags)[0]


class User(AbstractBaseUser):
    username = models.CharField(_("user name"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    name = models.CharField(_("full name"), max_length=150, blank=True)
    email = models.EmailField(_("e-mail"), blank=True)
    role = models.CharField(max_length=20, choices=Role, default=Role.MANAGER)
    all_sites = models.BooleanField(_("all sites, present and future"), default=False)
    sites = models.ManyToManyField(Site, blank=True, related_name="users")
    units = models.CharField(max_length=10, choices=q.UnitSystem, default=q.UnitSystem.SI)
    language = models.CharField(max_length=5, choices=language_choices, blank=True)
    browser_language = models.CharField(max_length=5, default="en", editable=False)  # at the last sign-in
    is_active = models.BooleanField(_("can sign in"), default=True)
    is_system = models.BooleanField(default=False, editable=False)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "username"
    EMAIL_FIELD = "email"
    REQUIRED_FIELDS = ["email"]

    class Meta:
        ordering = ["username"]

    def __str__(self) -> str:
        return self.name or self.username

    def get_absolute_url(self) -> str:
        return reverse("accounts:user_edit", args=[self.pk])

    @property
    def shown_name(self) -> str:
        return retell(self.name) if self.is_system else str(self)

    @property
    def mail_language(self) -> str:
        """For what is written while the user has no page open."""
        return self.language or self.browser_language

    def works_at(self, site: Site) -> bool:
        return self.all_sites or self.sites.filter(pk=site.pk).exists()


class ApiToken(models.Model):
    """Only a digest is kept, so a copy of the database gives nobody a way in."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    expires_at = models.DateTimeField(_("expires"))

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return self.expires_at <= timezone.now()

    @staticmethod
    def digest_of(secret: Any) -> str:
        return hashlib.sha256(str(secret).encode()).hexdigest()


class Tally(models.Model):
    """Recent tries at a password or a reset link. `throttling` keeps them."""

    subject = models.CharField(max_length=32)
    source = models.CharField(max_length=64)
    tries = models.PositiveIntegerField(default=0)
    limit = models.PositiveIntegerField()
    until = models.DateTimeField(db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["subject", "source"], name="one_tally_each")]

    def __str__(self) -> str:
        return f"{self.source}: {self.tries}/{self.limit}"
