"""What is booked against an order."""

from decimal import Decimal

from django.conf import settings
from django.core.validators import MaxValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from cmms.accounts.models import SiteQuerySet
from cmms.attachments.models import AttachedPhoto
from cmms.language import say
from cmms.units.fields import positive
from scheduling.orders.models.jobs import money_field, plausible_day, plausible_hours
from scheduling.orders.models.orders import WorkOrder
from scheduling.spares.models import MOST, Spare, part_in_words


class LabourQuerySet(SiteQuerySet["Labour"]):
    site_path = "order__exchanger__site"


class Labour(models.Model):
    order = models.ForeignKey(WorkOrder, models.PROTECT, related_name="labour", editable=False, db_index=False)
    date = models.DateField(validators=[plausible_day])
    who = models.CharField(max_length=150)
    hours = models.FloatField(validators=[positive, plausible_hours])
    rate = money_field(_("cost of an hour"), help_text=_("Else the site's."))

    objects = LabourQuerySet.as_manager()

    class Meta:
        ordering = ["date", "pk"]
        # The foreign key's only index: an order's entries are read through it.
        indexes = [models.Index(fields=["order", "hours"], name="hours_by_order")]

    def __str__(self) -> str:
        return say("{hours:g} h by {who}", hours=self.hours, who=self.who)

    @property
    def cost(self) -> Decimal | None:
        return None if self.rate is None else round(self.rate * Decimal(str(self.hours)), 2)


class OrderSpare(models.Model):
    order = models.ForeignKey(WorkOrder, models.PROTECT, related_name="spares", editable=False)
    spare = models.ForeignKey(Spare, models.PROTECT, null=True, blank=True, related_name="+")
    unlisted = models.CharField(max_length=150, blank=True, help_text=_("What is needed, where the store lists none."))
    needed = models.PositiveIntegerField(default=0, validators=[MaxValueValidator(MOST)])
    used = models.PositiveIntegerField(default=0, validators=[MaxValueValidator(MOST)])
    unit_cost = money_field(_("unit cost"), editable=False, help_text=_("When it was used."))

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["order", "spare"], name="spare_once_on_an_order")]

    def __str__(self) -> str:
        return str(self.spare or part_in_words(self.unlisted))

    @property
    def outstanding(self) -> int:
        return max(self.needed - self.used, 0)

    @property
    def short(self) -> int:
        return max(self.outstanding - (self.spare.stock if self.spare else 0), 0)

    @property
    def cost(self) -> Decimal | None:
        return self.unit_cost * self.used if self.used and self.unit_cost is not None else None


class Comment(models.Model):
    order = models.ForeignKey(WorkOrder, models.PROTECT, related_name="comments")
    text = models.TextField(_("comment"), max_length=5000)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", editable=False)
    written_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text


class OrderPhotoQuerySet(SiteQuerySet["OrderPhoto"]):
    site_path = "order__exchanger__site"


class OrderPhoto(AttachedPhoto):
    order = models.ForeignKey(WorkOrder, models.PROTECT, related_name="photos")

    objects = OrderPhotoQuerySet.as_manager()


class Deferral(models.Model):
    """A request to put off the due date. It changes nothing until a second person approves it."""

    class Outcome(models.TextChoices):
        WAITING = "waiting", pgettext_lazy("deferral", "Awaiting approval")
        APPROVED = "approved", pgettext_lazy("deferral", "Approved")
        REJECTED = "rejected", pgettext_lazy("deferral", "Refused")

    order = models.ForeignKey(WorkOrder, models.PROTECT, related_name="deferrals", editable=False)
    was_due = models.DateField(editable=False)
    until = models.DateField(_("new due date"), validators=[plausible_day])
    reason = models.TextField(help_text=_("Why it cannot be done in time, and why waiting is safe."))
    outcome = models.CharField(max_length=10, choices=Outcome, default=Outcome.WAITING)
    asked_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", editable=False)
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", editable=False
    )
    decided_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["order"], condition=models.Q(outcome="waiting"), name="one_deferral_waits"),
            models.CheckConstraint(
                condition=~models.Q(outcome="approved")
                | (models.Q(decided_by__isnull=False) & ~models.Q(decided_by=models.F("asked_by"))),
                name="deferral_has_a_second_person",
            ),
        ]

    def __str__(self) -> str:
        return say("Deferral to {until}", until=self.until)
