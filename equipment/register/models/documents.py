from django.db import models
from django.urls import reverse

from cmms.attachments.models import Attachment
from equipment.register.models.exchanger import Exchanger, ExchangerPartQuerySet


class DocumentQuerySet(ExchangerPartQuerySet["Document"]):
    pass


class Document(models.Model):
    """One revision of a drawing or document. The one added last under a number is the current one."""

    class Kind(models.TextChoices):
        DRAWING = "drawing", "Drawing"
        DATASHEET = "datasheet", "Maker’s datasheet"
        CERTIFICATE = "certificate", "Certificate"
        MANUAL = "manual", "Manual"
        PHOTO = "photo", "Photo"
        OTHER = "other", "Other"

    exchanger = models.ForeignKey(Exchanger, models.PROTECT, related_name="documents")
    number = models.CharField(max_length=80, help_text="Use the same number again to add a new revision.")
    revision = models.CharField(max_length=20, default="0")
    title = models.CharField(max_length=200, blank=True)
    kind = models.CharField(max_length=20, choices=Kind, default=Kind.DRAWING)
    attachment = models.ForeignKey(Attachment, models.PROTECT, related_name="+", verbose_name="file")
    withdrawn_because = models.TextField(blank=True)

    objects = DocumentQuerySet.as_manager()

    class Meta:
        ordering = ["number", "-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["exchanger", "number", "revision"],
                condition=models.Q(withdrawn_because=""),
                name="document_revision_unique",
                violation_error_message="That revision of this document is already here. Give the new one its own.",
            )
        ]

    def __str__(self) -> str:
        return f"{self.number} rev. {self.revision}"

    def get_absolute_url(self) -> str:
        return reverse("register:document", args=[self.pk])
