from collections.abc import Iterable
from datetime import date
from functools import reduce
from operator import or_
from typing import Self

from django.db import models
from django.db.models import Case, F, Q, When
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from cmms.accounts.models import Site, Todays
from cmms.language import say
from cmms.phrases import phrase
from equipment.register.models import Exchanger, ExchangerPartQuerySet

SOON_DAYS = 180
# Each standing's key and words, most urgent first.
STANDINGS = {
    "alarm": _("Alarm"),
    "overdue": _("Overdue"),
    "warning": _("Action needed"),
    "due_soon": pgettext_lazy("inspection", "Due soon"),
    "no_data": _("No data"),
    "ok": _("OK"),
}


def standing_by_date(due: date, today: date) -> str:
    return "overdue" if due < today else "due_soon" if (due - today).days <= SOON_DAYS else "ok"


def standing_of(level: str, due: date | None, alarm_from: date | None, day: date) -> str:
    if alarm_from and alarm_from <= day:
        return "alarm"
    return standing_by_date(due, day) if level == "scheduled" and due else level


def standing_conditions(todays: Todays) -> dict[str, Q]:
    """`standing_of` for the database: a concern has the first standing whose condition it meets, or else is ok."""
    is_scheduled = Q(level="scheduled")
    return {
        # Without a lower bound, SQLite takes many to be past, and reads them all.
        "alarm": Q(level="alarm") | (todays.before("alarm_from", days_ahead=1) & Q(alarm_from__gt=date.min)),
        "overdue": is_scheduled & todays.before("due"),
        "warning": Q(level="warning"),
        "due_soon": is_scheduled & todays.before("due", days_ahead=SOON_DAYS + 1),
        "no_data": Q(level="no_data"),
    }


def worst_standing(concerns: Iterable["Concern"], day: date) -> str:
    return min((each.standing_on(day) for each in concerns), key=list(STANDINGS).index, default="no_data")


class ConcernQuerySet(ExchangerPartQuerySet["Concern"]):
    def pressing(self) -> Self:
        """All but those that are simply scheduled for later, most urgent first. Each has its standing's `rank`."""
        conditions = standing_conditions(Site.objects.todays()).values()
        ranked = self.annotate(rank=Case(*(When(each, then=rank) for rank, each in enumerate(conditions))))
        return ranked.filter(reduce(or_, conditions)).order_by("rank", F("due").asc(nulls_first=True), "pk")


class Concern(models.Model):
    """Something that the records say is wrong or due, stored for lists. It is remade with every change.

    Its topic and message are phrases, stored or not, since work orders quote them.
    """

    class Level(models.TextChoices):
        ALARM = "alarm"
        WARNING = "warning"
        NO_DATA = "no_data"
        SCHEDULED = "scheduled"

    exchanger = models.ForeignKey(Exchanger, models.CASCADE, related_name="concerns", db_index=False)
    topic = models.CharField(max_length=60)
    level = models.CharField(max_length=10, choices=Level)
    message = models.TextField()
    due = models.DateField(null=True)
    alarm_from = models.DateField(null=True, help_text=_("When the wall is projected to reach its minimum."))
    provisional = models.BooleanField(default=False)
    url = models.CharField(max_length=200)
    points = models.JSONField(null=True, help_text=_("The ids of those at their minimum, for a wall's alarm."))

    objects = ConcernQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        indexes = [
            models.Index(fields=["exchanger", "level", "due", "alarm_from"], name="concern_standing"),
            # Few are pressing, and these find them without reading the rest.
            models.Index(fields=["level", "due", "exchanger"], name="concerns_by_level"),
            models.Index(fields=["alarm_from", "exchanger"], name="concerns_by_alarm_day"),
        ]

    def __str__(self) -> str:
        return self.message

    @property
    def standing(self) -> str:
        """Worked out from today's date, so that it stays right while nothing runs."""
        return self.standing_on(self.exchanger.site.today())

    def standing_on(self, day: date) -> str:
        return standing_of(self.level, self.due, self.alarm_from, day)

    @property
    def current_message(self) -> str:
        return self.message_on(self.exchanger.site.today())

    def message_on(self, day: date) -> str:
        """The stored message cannot say that a day has since come."""
        if self.alarm_from and self.alarm_from <= day:
            return f"{phrase('The projected life is used up: measure the wall now.')} {self.message}"
        return self.message

    @property
    def standing_label(self) -> str:
        # One date being far off does not make the exchanger ok.
        return say("On schedule") if self.standing == "ok" else str(STANDINGS[self.standing])

    @property
    def urgency(self) -> tuple[int, date]:
        return list(STANDINGS).index(self.standing), self.due or date.min
