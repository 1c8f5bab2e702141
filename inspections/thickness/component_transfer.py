"""The `components` file."""

from collections.abc import Iterator

import pandas as pd
from django.utils.translation import gettext_lazy as _

from cmms import history
from cmms.accounts.models import User
from cmms.tables.kinds import Column, Outcome, Selection, TableKind, column_for
from cmms.tables.table import Table
from cmms.text import name_key
from equipment.register import components
from equipment.register.lookup import SITE, TAG, Register, select_exchangers
from equipment.register.models import Component, Exchanger
from equipment.register.permissions import EDIT_PARTS
from inspections.records.guard import is_first_load


def component_named(exchanger: Exchanger, name: str) -> Component | None:
    return next((each for each in exchanger.components.all() if name_key(each.name) == name_key(name)), None)


def _is_only_named(component: Component) -> bool:
    """As a thickness file leaves it, with its kind and side guessed from its name."""
    return not any(getattr(component, name) for name in components.FIELDS if name not in ("name", "kind", "side"))


def load(table: Table, by: User) -> Outcome:
    outcome, register = Outcome(), Register(by)
    for row, cells in table.records():
        with table.storing(row):
            exchanger = register.get(cells.pop("tag"), cells.pop("site", ""))
            if "design_pressure" in cells:
                cells["design_pressure"] += (
                    table.atmospheres.get("design_pressure", 0) * exchanger.site.atmospheric_pressure
                )
            name = cells.pop("component")
            stored = component_named(exchanger, name)
            is_first = bool(stored and _is_only_named(stored) and is_first_load(exchanger))
            values = cells if stored else {"name": name, **cells}
            saved = components.save_component(exchanger, stored, values, by=by, is_first=is_first)
            outcome.count(created=not stored, changed=not stored or history.snapshot(stored) != history.snapshot(saved))
    return outcome


def export(user: User, selection: Selection) -> Iterator[pd.DataFrame]:
    parts = Component.objects.filter(exchanger__in=select_exchangers(user, [selection.tag], selection.site))
    rows = parts.values_list("exchanger__tag", "exchanger__site__name", *components.FIELDS)
    yield pd.DataFrame(list(rows), columns=["tag", "site", "component", *components.FIELDS[1:]], dtype=object)


COMPONENTS = TableKind(
    name="components",
    label=_("Components"),
    description=_("Pressure parts, with what the formulas for minimum thickness need."),
    columns=[
        TAG,
        SITE,
        Column("component", required=True, aliases=("componente",)),
        *(column_for(Component, name) for name in components.FIELDS[1:]),
    ],
    load=load,
    export=export,
    permission=EDIT_PARTS,
    after_import="register:exchangers",
)
