import hashlib
from io import SEEK_END
from pathlib import PurePosixPath
from typing import IO, Any, Protocol, TypeVar

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile, File
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import UploadedFile
from django.db.models import Model
from django.http import FileResponse, Http404, HttpResponse

from cmms import history
from cmms.accounts.models import User
from cmms.attachments import previews
from cmms.attachments.limits import MAX_FILE_BYTES, MEGABYTE
from cmms.attachments.models import AttachedPhoto, Attachment, path_by_checksum
from cmms.language import say
from cmms.operations.storage import failing_as_a_disk
from cmms.phrases import phrase

_SHOWN_BY_BROWSERS = ("application/pdf", "image/png", "image/jpeg", "image/gif", "image/webp")
P = TypeVar("P", bound=AttachedPhoto)


class AddPhoto(Protocol):
    """An app's own service, which decides who may add one and when, and then calls `save_photo`."""

    def __call__(self, record: Any, name: str, content: bytes, caption: str, /, *, by: User) -> AttachedPhoto: ...


def content_of(upload: UploadedFile) -> bytes:
    if (upload.size or 0) > MAX_FILE_BYTES:
        cause = say("The file is over the limit of {limit} MB.", limit=MAX_FILE_BYTES // MEGABYTE)
        raise ValidationError({"file": cause})
    content: bytes = upload.read()
    return content


def store(name: str, content: bytes, *, by: User, must_be_image: bool = False) -> Attachment:
    """Keep a file. Equal contents share one stored copy, which is never changed."""
    attachment = Attachment(
        name=_own_name(name),
        content_type=previews.content_type(content),
        size=len(content),
        sha256=hashlib.sha256(content).hexdigest(),
        uploaded_by=by,
    )
    if must_be_image and not attachment.content_type.startswith("image/"):
        raise ValidationError(
            {"file": say("“{name}” cannot be decoded as a JPEG, PNG, TIFF or WebP picture.", name=attachment.name)}
        )
    return _saved(attachment, ContentFile(content))


def save_photo(photo: P, name: str, content: bytes, *, on: Model, by: User) -> P:
    photo.attachment = store(name, content, by=by, must_be_image=True)
    history.save(photo, by, phrase("Added a photo"), on=on)
    return photo


def store_file(name: str, file: IO[bytes], *, by: User) -> Attachment:
    """Likewise for a table that may be too large to hold in memory."""
    size, checksum = file.seek(0, SEEK_END), hashlib.sha256()
    content = File(file, name)
    content.size = size
    for chunk in content.chunks():
        checksum.update(chunk)
    attachment = Attachment(
        name=_own_name(name), content_type=previews.OPAQUE, size=size, sha256=checksum.hexdigest(), uploaded_by=by
    )
    return _saved(attachment, content)


def _own_name(path: str) -> str:
    return PurePosixPath(path.replace("\\", "/")).name[-255:]


def _saved(attachment: Attachment, content: "File[bytes]") -> Attachment:
    path = path_by_checksum(attachment, attachment.name)
    with failing_as_a_disk():
        is_whole = default_storage.exists(path) and default_storage.size(path) == attachment.size
        attachment.file.name = path if is_whole else default_storage.save(path, content)
    attachment.save()
    return attachment


def file_response(attachment: Attachment, *, download: bool = False) -> FileResponse:
    try:
        with failing_as_a_disk():
            stored = attachment.file.open("rb")
    except FileNotFoundError:
        raise Http404(say("The stored file is missing from the data folder.")) from None
    return FileResponse(
        stored,
        as_attachment=download or attachment.content_type not in _SHOWN_BY_BROWSERS,
        filename=attachment.name,
        content_type=attachment.content_type,
        headers={"Cache-Control": "private, no-cache"},
    )


def preview_response(attachment: Attachment) -> HttpResponse:
    if not attachment.has_preview or not attachment.is_stored:
        raise Http404(say("This file has no preview."))
    return HttpResponse(
        previews.as_png(attachment.preview()),
        "image/png",
        headers={"Cache-Control": "private, max-age=600", "Vary": "Cookie"},  # untranslated: a header
    )
