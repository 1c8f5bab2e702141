from copy import copy
from typing import Any, TypeVar

from django.db import models

M = TypeVar("M", bound=models.Model)


def unsaved_copy(row: M, **changes: Any) -> M:
    twin = copy(row)
    twin.pk, twin._state.adding = None, True
    for name, value in changes.items():
        setattr(twin, name, value)
    return twin


def copy_row(row: M, **changes: Any) -> M:
    twin = unsaved_copy(row, **changes)
    twin.save()
    return twin
