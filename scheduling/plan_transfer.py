"""The `plans` file."""

from collections.abc import Iterator

import pandas as pd

from cmms.accounts.models import User
from cmms.tables.kinds import Outcome, Selection, TableKind, column_for
from cmms.tables.table import Table
from equipment.register.lookup import SITE, TAG, Register, select_exchangers
from scheduling.models import Plan
from scheduling.permissions import PLAN_WORK
from scheduling.plans import FIELDS, save_plan


def load(table: Table, by: User) -> Outcome:
    outcome, register = Outcome(), Register(by)
    for row, cells in table.records():
        with table.storing(row):
            saved = save_plan(register.get(cells.pop("tag"), cells.pop("site", "")), cells, by=by)
            table.refuse_conflict(
                row, saved.plan, saved.changed, "name", "has the same plan with other details; rename one"
            )
            outcome.count(saved.created, saved.changed)
    return outcome


def export(user: User, selection: Selection) -> Iterator[pd.DataFrame]:
    plans = Plan.objects.filter(exchanger__in=select_exchangers(user, [selection.tag], selection.site))
    rows = plans.values_list("exchanger__tag", "exchanger__site__name", *FIELDS)
    yield pd.DataFrame(list(rows), columns=["tag", "site", *FIELDS])


PLANS = TableKind(
    name="plans",
    label="Preventive plans",
    description="A row for each plan and exchanger.",
    columns=[
        TAG,
        SITE,
        column_for(Plan, "name", required=True, aliases=("plan", "nombre")),
        column_for(Plan, "every", required=True, aliases=("interval", "frequency", "frecuencia")),
        column_for(Plan, "first_due", required=True),
        *(column_for(Plan, name) for name in FIELDS[3:]),
    ],
    load=load,
    export=export,
    permission=PLAN_WORK,
    after_import="scheduling:plans",
)
