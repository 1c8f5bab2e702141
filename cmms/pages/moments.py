"""Times that people give. Python takes offsets and years that a database, or a change of zone, fails on."""

from datetime import UTC, datetime, timedelta
from typing import Any

import django_filters
from django import forms
from django.core.exceptions import ValidationError

from cmms.language import say

_EARLIEST, _LATEST = datetime(1900, 1, 1, tzinfo=UTC), datetime(9000, 1, 1, tzinfo=UTC)
_WIDEST_OFFSET = timedelta(hours=15)


class MomentField(forms.DateTimeField):
    def __init__(self, **options: Any) -> None:
        super().__init__(widget=forms.DateTimeInput({"type": "datetime-local"}), **options)

    def validate(self, value: datetime) -> None:
        super().validate(value)
        if not _EARLIEST <= value <= _LATEST:
            raise ValidationError(say("Check the year."))
        if abs(value.utcoffset() or timedelta()) > _WIDEST_OFFSET:
            raise ValidationError(self.error_messages["invalid"])


class MomentFilter(django_filters.IsoDateTimeFilter):
    def filter(self, qs: Any, value: datetime | None) -> Any:
        # A program may give the year 1 or 9999 for "no limit".
        edge = timedelta(days=1)
        first, last = datetime.min.replace(tzinfo=UTC) + edge, datetime.max.replace(tzinfo=UTC) - edge
        return super().filter(qs, value and min(max(value, first), last).astimezone(UTC))
