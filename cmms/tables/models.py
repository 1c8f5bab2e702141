from django.conf import settings
from django.db import models
from django.urls import reverse

from cmms.attachments.models import Attachment


class Upload(models.Model):
    """A file sent to the import page. It waits here between the preview and the import."""

    kind = models.CharField(max_length=30)
    file = models.ForeignKey(Attachment, models.PROTECT, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="uploads")
    imported_at = models.DateTimeField(null=True)
    result = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.file.name

    def get_absolute_url(self) -> str:
        return reverse("tables:review", args=[self.pk])
