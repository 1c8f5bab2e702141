from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from PIL.Image import Image

from cmms.attachments import previews
from cmms.operations.storage import failing_as_a_disk


def path_by_checksum(attachment: Any, filename: str) -> str:
    return f"{attachment.sha256[:2]}/{attachment.sha256}"


class Attachment(models.Model):
    file = models.FileField(upload_to=path_by_checksum)
    name = models.CharField(max_length=255)
    content_type = models.CharField(max_length=100)
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64)
    uploaded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name

    @property
    def has_preview(self) -> bool:
        return self.content_type == "application/pdf" or self.content_type.startswith("image/")

    @property
    def is_stored(self) -> bool:
        with failing_as_a_disk():
            return self.file.storage.exists(str(self.file.name))

    def preview(self) -> Image:
        return previews.picture_of(self.read(), self.content_type)

    def read(self) -> bytes:
        with failing_as_a_disk(), self.file.open("rb") as stored:
            content: bytes = stored.read()
        return content


class AttachedPhoto(models.Model):
    """A subclass adds the record that it is a photo of, as the other end of `photos`."""

    attachment = models.ForeignKey(Attachment, models.PROTECT, related_name="+", verbose_name=_("file"))
    caption = models.CharField(max_length=200, blank=True)

    class Meta:
        abstract = True
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.caption or str(self.attachment)
