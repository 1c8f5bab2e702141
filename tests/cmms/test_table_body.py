"""Our rows are the ones that django-tables2's own template would draw."""

import re
from datetime import UTC, datetime

import django_tables2 as tables
import pytest
from django.template import engines
from django.utils import translation
from django.utils.html import format_html

from cmms.pages.tables import NUMERIC, Table

PAGE = engines["django"].from_string("{% load django_tables2 %}{% render_table table %}")
ROWS = [
    {"name": "<b>&", "size": 1234.5, "when": datetime(2026, 3, 11, 6, tzinfo=UTC), "note": "x"},
    {"name": "plain", "size": None, "when": None, "note": "<y>"},
]


class Things(Table):
    name = tables.Column(linkify=lambda record: f"/{record['note']}/")
    size = tables.Column(attrs=NUMERIC)
    when = tables.Column()
    note = tables.Column()

    def render_note(self, value, record):
        return format_html("<i>{}</i> of {}", value, record["name"])


def cells(html):
    return re.findall(r"<t[rd]\b.*?(?=<t[rd]\b|</tbody>)", re.sub(r"\s*\n\s*", "", html.partition("<tbody")[2]))


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("rows", [ROWS, []])
def test_cells_are_escaped_localised_and_linked_alike(rf, cast, language, rows):
    request = rf.get("/")
    request.user = cast.planner
    with translation.override(language):
        ours, theirs = (
            PAGE.render({"table": Things(rows, request, empty_text="None", **template)}, request)
            for template in ({}, {"template_name": "django_tables2/bootstrap5.html"})
        )
    assert cells(ours) == cells(theirs) != []
    assert "<b>" not in ours
