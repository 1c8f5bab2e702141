from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from urllib.parse import urlencode

from dateutil.relativedelta import relativedelta
from django.db.models import Q, QuerySet
from django.urls import reverse

from cmms.accounts.models import Site, Todays, User
from equipment.register.models import Exchanger


@dataclass(frozen=True)
class Scope:
    """Whose plant, and which whole months, the figures are of."""

    user: User
    site: Site | None
    start: date
    end: date

    @classmethod
    def of_month(cls, user: User, site: Site | None, month: date) -> "Scope":
        return cls(user, site, month, month + relativedelta(months=1) - timedelta(days=1))

    @cached_property
    def sites(self) -> QuerySet[Site]:
        visible = Site.objects.visible_to(self.user)
        return visible.filter(pk=self.site.pk) if self.site else visible

    @cached_property
    def todays(self) -> Todays:
        return Site.objects.todays()

    @property
    def exchangers(self) -> QuerySet[Exchanger]:
        return Exchanger.objects.filter(self.holds("site"))

    def holds(self, site_path: str = "exchanger__site") -> Q:
        """That a record is of these sites. For the whole company that needs no join."""
        return Q() if self.user.all_sites and not self.site else Q(**{f"{site_path}__in": list(self.sites)})

    @property
    def months(self) -> list[date]:
        """The twelve that end with the period's last."""
        return [self.end.replace(day=1) - relativedelta(months=back) for back in range(11, -1, -1)]

    @property
    def query(self) -> dict[str, str]:
        return {"start": f"{self.start:%Y-%m}", "end": f"{self.end:%Y-%m}"}

    def link(self, name: str, **query: object) -> str:
        return f"{reverse(name)}?{urlencode(({'site': self.site.pk} if self.site else {}) | query)}".rstrip("?")
