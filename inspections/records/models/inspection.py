from datetime import date
from typing import Self, TypeVar, cast

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse, reverse_lazy
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext, pgettext_lazy

from cmms.accounts.models import SiteQuerySet
from cmms.attachments.models import AttachedPhoto, Attachment
from cmms.language import say
from cmms.phrases import phrase
from equipment.register.models import Exchanger, ExchangerPartQuerySet
from inspections.records import methods

M = TypeVar("M", bound=models.Model)


class Status(models.TextChoices):
    DRAFT = "draft", _("Draft")
    SUBMITTED = "submitted", pgettext_lazy("state of a record", "Submitted")
    # Open to change again. It goes on counting, so that sending a record back cannot silence an alarm.
    RETURNED = "returned", pgettext_lazy("state of a record", "Returned")
    APPROVED = "approved", pgettext_lazy("state of a record", "Approved")
    VOID = "void", pgettext_lazy("state of a record", "Void")


PROVISIONAL = (Status.SUBMITTED, Status.RETURNED)


class InspectionQuerySet(ExchangerPartQuerySet["Inspection"]):
    def counting(self, until: date | None = None, including: "Inspection | None" = None) -> Self:
        """The records whose results are in force. `including` shows what another would mean if it were."""
        counts = models.Q(status__in=[*PROVISIONAL, Status.APPROVED], is_superseded=False)
        if including:
            counts = (counts & ~models.Q(serial=including.serial)) | models.Q(pk=including.pk)
        return self.filter(counts, date__lte=until or date.max)

    def with_details(self) -> Self:
        return self.select_related("exchanger__site", "exchanger__current_datasheet", "submitted_by", "approved_by")


class Inspection(models.Model):
    exchanger = models.ForeignKey(Exchanger, models.PROTECT, related_name="inspections")
    method = models.CharField(max_length=30, choices=methods.choices)
    date = models.DateField()
    inspector = models.CharField(max_length=150, blank=True)
    certification = models.CharField(max_length=100, blank=True, help_text=_("Such as “ISO 9712 UT level 2”."))
    certification_expires = models.DateField(null=True, blank=True)
    instrument = models.CharField(max_length=150, blank=True, help_text=_("Model and serial number."))
    calibrated_on = models.DateField(null=True, blank=True)
    procedure = models.CharField(max_length=150, blank=True)
    summary = models.TextField(blank=True)

    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT)
    status_reason = models.TextField(_("reason"), blank=True, help_text=_("Why it was returned or voided."))
    correction_reason = models.TextField(blank=True)
    # Shared by a record and its corrections: the id of the first.
    serial = models.PositiveBigIntegerField(null=True, editable=False, db_index=True)
    revision = models.PositiveIntegerField(default=0, editable=False)
    corrects = models.ForeignKey("self", models.PROTECT, null=True, editable=False, related_name="corrections")
    is_superseded = models.BooleanField(default=False, editable=False)
    is_undated = models.BooleanField(default=False, editable=False, help_text=_("It has the day of its import."))
    imported_from = models.CharField(max_length=255, blank=True, editable=False)

    authors = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="+", editable=False)
    submitted_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+"
    )
    submitted_at = models.DateTimeField(null=True, editable=False)
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+"
    )
    approved_at = models.DateTimeField(null=True, editable=False)
    report = models.ForeignKey(Attachment, models.PROTECT, null=True, editable=False, related_name="+")
    # Raised by every change, so that nobody signs, or saves over, what they have not seen.
    version = models.PositiveIntegerField(default=0, editable=False)

    objects = InspectionQuerySet.as_manager()

    class Meta:
        ordering = ["-date", "-pk"]
        indexes = [
            models.Index(fields=["date", "id"], name="inspections_by_date"),
            models.Index(fields=["status", "exchanger"], name="inspections_by_status"),
        ]
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(status="approved") | models.Q(approved_by__isnull=False, report__isnull=False),
                name="approved_record_is_signed_and_issued",
            ),
            models.UniqueConstraint(
                fields=["corrects"], condition=~models.Q(status="void"), name="one_live_correction"
            ),
            models.UniqueConstraint(fields=["serial", "revision"], name="inspection_revision_unique"),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("records:inspection", args=[self.pk])

    @property
    def lazy_url(self) -> str:
        """A link loads every view, which a command that never shows it should not wait for."""
        return cast(str, reverse_lazy("records:inspection", args=[self.pk]))

    def clean(self) -> None:
        if not self.date or not self.exchanger_id:
            return
        if self.date > self.exchanger.site.today():
            raise ValidationError({"date": say("{date} is in the future.", date=self.date)})
        if self.date.year < 1900:
            raise ValidationError({"date": say("Check the year.")})
        if self.calibrated_on and self.calibrated_on > self.date:
            raise ValidationError({"calibrated_on": say("Give the last calibration before the inspection.")})

    @property
    def number(self) -> str:
        return f"IN-{self.serial or 0:05d}" + (f" rev. {self.revision}" if self.revision else "")

    @property
    def kind(self) -> methods.Method:
        return methods.METHODS[self.method]

    @property
    def is_editable(self) -> bool:
        return self.status in (Status.DRAFT, Status.RETURNED)

    @property
    def is_provisional(self) -> bool:
        return self.status in PROVISIONAL

    @property
    def counts(self) -> bool:
        return (self.is_provisional or self.status == Status.APPROVED) and not self.is_superseded

    @property
    def standing(self) -> tuple[str, str]:
        """A badge's key and words."""
        return (
            ("superseded", pgettext("state of a record", "Superseded"))
            if self.is_superseded
            else (self.status, self.get_status_display())
        )


class RecordPartQuerySet(SiteQuerySet[M]):
    """For rows that belong to an inspection."""

    site_path = "inspection__exchanger__site"


class FindingQuerySet(RecordPartQuerySet["Finding"]):
    pass


class Finding(models.Model):
    class Severity(models.TextChoices):
        NOTE = "note", _("Note")
        MINOR = "minor", _("Minor")
        MAJOR = "major", _("Major")
        CRITICAL = "critical", pgettext_lazy("finding", "Critical")

    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="findings")
    severity = models.CharField(max_length=10, choices=Severity, default=Severity.MINOR)
    location = models.CharField(max_length=150, blank=True)
    description = models.TextField()
    recommendation = models.TextField(blank=True)

    objects = FindingQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        verbose_name = _("finding")

    def __str__(self) -> str:
        return _FINDING_NAMES[self.Severity(self.severity)]

    def clean(self) -> None:
        if self.severity in (self.Severity.MAJOR, self.Severity.CRITICAL) and not self.recommendation:
            raise ValidationError({"recommendation": say("Say what should be done about a finding this severe.")})


_FINDING_NAMES = {
    Finding.Severity.NOTE: phrase("note finding"),
    Finding.Severity.MINOR: phrase("minor finding"),
    Finding.Severity.MAJOR: phrase("major finding"),
    Finding.Severity.CRITICAL: phrase("critical finding"),
}


class FindingClosure(models.Model):
    finding = models.OneToOneField(Finding, models.CASCADE, related_name="closure")
    reason = models.TextField()
    closed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", editable=False)
    closed_at = models.DateTimeField(default=timezone.now, editable=False)

    def __str__(self) -> str:
        return self.reason


class PhotoQuerySet(RecordPartQuerySet["Photo"]):
    pass


class Photo(AttachedPhoto):
    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="photos")

    objects = PhotoQuerySet.as_manager()

    class Meta(AttachedPhoto.Meta):
        verbose_name = _("photo")
