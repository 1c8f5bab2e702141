from collections.abc import Iterable
from datetime import date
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
LAPSE = phrase("Calibration or certification")  # a topic
ENDED = phrase("A change has ended an alarm or a warning. An inspector must confirm it.")  # how a referral begins
# Each standing's key and words, most urgent first.
STANDINGS = {
    "alarm": _("Alarm"),
    "overdue": _("Overdue"),
    "warning": _("Action needed"),
    "due_soon": pgettext_lazy("inspection", "Due soon"),
    "no_data": _("No data"),
    "ok": _("OK"),
}
# What a concern is about, such as one point or tube: a key that lasts, and the evidence that it rests on.
Subjects = dict[str, str]


def subject(kind: str, key: object, *evidence: object) -> Subjects:
    """The evidence goes by names and dates, which stay the same if a file is undone and imported again."""
    return {f"{kind} {key}": " ".join(map(str, (kind, *evidence)))}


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
    def of_lapses(self) -> Self:
        """Without the referrals under that topic."""
        return self.filter(topic=LAPSE).exclude(message__startswith=ENDED)

    def pressing(self) -> Self:
        """All but those that are simply scheduled for later, most urgent first. Each has its standing's `rank`."""
        conditions = standing_conditions(Site.objects.todays())
        ranked = self.annotate(rank=Case(*(When(each, then=rank) for rank, each in enumerate(conditions.values()))))
        is_pressing = ~Q(level="scheduled") | conditions["due_soon"] | conditions["alarm"]  # the overdue among them
        return ranked.filter(is_pressing).order_by("rank", F("due").asc(nulls_first=True), "pk")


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
    # None for a gap or a doubt in the data, which anyone may mend.
    subjects = models.JSONField(null=True, db_column="points")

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

    def subjects_on(self, day: date) -> Subjects:
        """Those that only an inspector may say are sound. An alarm that names none is guarded as a whole."""
        standing = self.standing_on(day)
        if standing == "alarm":
            return self.subjects or {self.topic: ""}
        return (self.subjects or {}) if standing == "warning" else {}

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
