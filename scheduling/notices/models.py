import secrets
from typing import Self

from django.conf import settings
from django.core.validators import URLValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.accounts.models import Site, SiteQuerySet, User


class Notice(models.Model):
    class Kind(models.TextChoices):
        ORDER_RAISED = "order.raised", _("Order raised")
        ORDER_ASSIGNED = "order.assigned", _("Order assigned")
        ORDER_FLAGGED = "order.flagged", _("Prediction moved")
        ORDER_COMPLETED = "order.completed", _("Order completed")
        ORDER_REOPENED = "order.reopened", _("Order reopened")
        ORDER_CANCELLED = "order.cancelled", _("Order cancelled")
        DEFERRAL = "order.deferral", _("Deferral")
        LOW_STOCK = "spare.low", _("Low stock")
        SYSTEM = "system", _("System")

    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20, choices=Kind)
    key = models.CharField(max_length=200, blank=True, help_text=_("Set on news that is to be told only once."))
    title = models.CharField(max_length=250)
    text = models.TextField(blank=True)
    path = models.CharField(max_length=200)
    is_alarm = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["site", "key"], condition=~models.Q(key=""), name="told_once")]

    def __str__(self) -> str:
        return self.title

    @property
    def url(self) -> str:
        return settings.BASE_URL + self.path


class ReceiptQuerySet(SiteQuerySet["Receipt"]):
    site_path = "notice__site"

    def visible_to(self, user: User) -> Self:
        """Their own, and only for as long as they work at that site."""
        return super().visible_to(user).filter(user=user)


class Receipt(models.Model):
    """One person's copy of a notice."""

    notice = models.ForeignKey(Notice, models.CASCADE, related_name="receipts")
    user = models.ForeignKey(User, models.CASCADE, related_name="receipts")
    read_at = models.DateTimeField(null=True)
    emailed_at = models.DateTimeField(null=True)

    objects = ReceiptQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        constraints = [models.UniqueConstraint(fields=["notice", "user"], name="one_copy_each")]

    def __str__(self) -> str:
        return str(self.notice)


class Outbox(models.Model):
    """A place that messages go to. One sender at a time holds it, and a failure rests it for a while."""

    free_at = models.DateTimeField(default=timezone.now, editable=False)
    failures = models.PositiveIntegerField(default=0, editable=False)
    last_error = models.CharField(max_length=300, blank=True, editable=False)

    class Meta:
        abstract = True


class Mailbox(Outbox):
    user = models.OneToOneField(User, models.CASCADE, related_name="mailbox", editable=False)
    alarms = models.BooleanField(_("alarms, at once"), default=True)
    digest = models.BooleanField(_("a daily digest"), default=True)
    monthly_report = models.BooleanField(_("the monthly report"), default=False)
    digest_sent_on = models.DateField(null=True, editable=False)
    report_sent_on = models.DateField(null=True, editable=False)

    def __str__(self) -> str:
        return f"E-mail to {self.user}"  # untranslated: for the log

    @classmethod
    def of(cls, user: User) -> "Mailbox":
        return cls.objects.filter(user=user).first() or cls(user=user)


class WebhookQuerySet(SiteQuerySet["Webhook"]):
    pass


def new_secret() -> str:
    return secrets.token_hex(32)


class Webhook(Outbox):
    site = models.ForeignKey(Site, models.PROTECT, related_name="webhooks")
    name = models.CharField(max_length=100)
    # Many receivers put a key in the address, so it stays out of the site's history.
    url = models.CharField(_("address"), max_length=500, validators=[URLValidator(["http", "https"])], editable=False)
    secret = models.CharField(max_length=64, default=new_secret, editable=False)
    alarms_only = models.BooleanField(default=False)
    is_active = models.BooleanField(_("active"), default=True)

    objects = WebhookQuerySet.as_manager()

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("notices:webhook_edit", args=[self.pk])


class Call(models.Model):
    """A notice that is owed to a webhook."""

    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="calls")
    notice = models.ForeignKey(Notice, models.CASCADE, related_name="calls")
    sent_at = models.DateTimeField(null=True)
    attempts = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.notice} to {self.webhook}"  # untranslated: for the log
