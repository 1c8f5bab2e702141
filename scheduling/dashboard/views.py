from datetime import timedelta
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render

from cmms import pdf
from cmms.language import Words, say
from cmms.pages.actions import Request
from cmms.pages.records import chosen_month, today_for
from cmms.phrases import phrase
from equipment.fouling.models import FoulingState
from scheduling.dashboard import condition, deadlines, energy
from scheduling.dashboard.figures import SHOWN, Dashboard, compact, definitions
from scheduling.dashboard.forms import ScopeForm, SiteForm, StandingForm
from scheduling.dashboard.report import monthly_report
from scheduling.dashboard.scope import Scope
from scheduling.dashboard.tables import BalanceRows, BalanceTable, StandingRows, StandingTable, years_left


def dashboard(request: Request) -> HttpResponse:
    form = ScopeForm(request.GET, request.user)
    context: dict[str, Any] = {"title": say("Dashboard"), "query": form}
    if form.is_valid():
        found, this_month = Dashboard(form.scope), today_for(request.user).replace(day=1)
        context |= {
            "scope": found.scope,
            "dashboard": found,
            "definitions": definitions(),
            "states": [*FoulingState.choices, *condition.INTEGRITY.items()],
            "units": [(row, _unit_cells(found.scope, row)) for row in found.units],
            "consequences": condition.CONSEQUENCES.values(),
            "risks": [(label, _risk_cells(found, key)) for key, label in condition.LIKELIHOODS.items()],
            **_deadlines(found),
            "lives_url": found.scope.link("dashboard:exchangers", only="lives", sort="life"),
            "charts": [(chart, [(bar, compact(bar.total)) for bar in chart.bars]) for chart in found.charts()],
            "report_months": Scope.of_month(request.user, None, this_month).months[::-1],
        }
    return render(request, "dashboard/dashboard.html", context)


def _deadlines(found: Dashboard) -> dict[str, Any]:
    overdue, lives = list(found.overdue_by_exchanger.items())[:SHOWN], deadlines.remaining_lives(found.scope, SHOWN)
    exchangers = found.scope.exchangers.in_bulk([*dict(overdue), *lives])
    return {
        "overdue": [(exchangers[pk], late) for pk, late in overdue],
        "lives": [(exchangers[pk], years and years_left(years)) for pk, years in lives.items()],
    }


def _unit_cells(scope: Scope, row: condition.UnitCondition) -> list[tuple[str, int, str]]:
    url = scope.link("dashboard:exchangers", site=row.site_id, unit=row.unit_id or 0)
    return [
        (state, count, f"{url}&{side}={state}")
        for side in ("fouling", "integrity")
        for state, count in getattr(row, side).items()
    ]


def _risk_cells(found: Dashboard, likelihood: str) -> list[tuple[str, Words, int, str]]:
    cells = []
    for consequence, count in found.risks[likelihood].items():
        risk = condition.risk_of(likelihood, consequence)
        url = found.scope.link("dashboard:exchangers", likelihood=likelihood, consequence=consequence)
        cells.append((risk, condition.RISKS[risk], count, url))
    return cells


def exchanger_list(request: Request) -> HttpResponse:
    form = StandingForm(request.GET, request.user)
    rows: Any = StandingRows(form) if form.is_valid() else []
    context = {"title": say("Condition and risk"), "query": form, "table": StandingTable(rows, request)}
    notes = definitions(phrase("Fleet condition"), phrase("Risk matrix"))
    return render(request, "dashboard/list.html", context | {"notes": notes})


def energy_list(request: Request) -> HttpResponse:
    form = ScopeForm(request.GET, request.user)
    rows: Any = BalanceRows(energy.with_balances(form.scope)) if form.is_valid() else []
    context = {"title": say("Energy lost and regained"), "query": form, "table": BalanceTable(rows, request)}
    notes = definitions(phrase("Lost to fouling"), phrase("Regained by cleaning"))
    return render(request, "dashboard/list.html", context | {"notes": notes})


def report(request: Request) -> HttpResponse:
    """Of last month, unless `month` names another."""
    if not (form := SiteForm(request.GET, request.user)).is_valid():
        raise Http404
    last_month = (today_for(request.user).replace(day=1) - timedelta(days=1)).replace(day=1)
    scope = Scope.of_month(request.user, form.cleaned_data["site"], chosen_month(request, last_month))
    return pdf.response(monthly_report(scope), say("Report {month:%Y-%m}.pdf", month=scope.start))
