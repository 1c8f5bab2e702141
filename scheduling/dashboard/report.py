"""The monthly report."""

from typing import Any

from django.utils import timezone
from django.utils.formats import date_format
from reportlab.graphics.charts.barcharts import VerticalBarChart
from reportlab.graphics.shapes import Drawing
from reportlab.lib import colors
from reportlab.lib.units import mm
from reportlab.platypus import Flowable

from cmms import pdf
from cmms.language import retell, say
from cmms.pages.tags import money, whole
from equipment.fouling.models import FoulingState
from inspections.records.models import Concern
from scheduling.dashboard import condition, energy
from scheduling.dashboard.figures import SHOWN, Chart, Dashboard, compact, definitions
from scheduling.dashboard.scope import Scope
from scheduling.dashboard.tables import years_left

_SERIES = [colors.HexColor("#1760a0"), colors.HexColor("#e0961e")]
_RISKS = {"high": "#f3b5ad", "medium": "#fdeab8", "low": "#d5f0dd", "unknown": "#e4e8ec"}


def monthly_report(scope: Scope) -> bytes:
    found, first = Dashboard(scope), scope.sites.first()
    title = say("Heat exchangers, {month:%B %Y}", month=scope.start)
    now = timezone.localtime(timezone=first.zone if first else None)
    when = say(
        "Energy, cost and compliance are of the month. Condition, backlog and MTBF are as on {now}.", now=now.date()
    )
    story: list[Flowable] = [
        pdf.text(title, "title"),
        pdf.text(f"{', '.join(map(str, scope.sites))}. {when}", "label"),
        *([pdf.text(caution)] if (caution := found.caution) else []),
        *_alarms(found),
        pdf.text(say("Figures"), "heading"),
        pdf.grid([[each.label, each.value, each.detail] for each in found.figures()], (2, 2, 5)),
    ]
    if charts := found.charts():
        story.append(pdf.side_by_side([_chart(chart) for chart in charts], 2))
    story += [*_condition(found), *_risks(found), *_lists(found), pdf.text(say("Definitions"), "heading")]
    story.append(pdf.grid(definitions(), (1, 4)))
    return pdf.build(story, title=title, printed_at=now, units=scope.user.units)


def _alarms(found: Dashboard) -> list[Flowable]:
    alarmed = [each.exchanger_id for each in found.standings if each.integrity == "alarm"]
    concerns = Concern.objects.filter(exchanger__in=alarmed).select_related("exchanger__site")
    rows = [[str(each.exchanger), retell(each.current_message)] for each in concerns if each.standing == "alarm"]
    return [pdf.text(say("Alarms"), "heading"), pdf.grid(rows, (1, 8), labels=())] if rows else []


def _chart(chart: Chart) -> list[Flowable]:
    drawing, bars = Drawing(pdf.WIDTH / 2 - 10, 36 * mm), VerticalBarChart()
    bars.x, bars.y, bars.width, bars.height = 28, 14, int(drawing.width) - 30, int(drawing.height) - 20
    bars.data = [[bar.parts[part] if bar.parts else 0 for bar in chart.bars] for part in range(len(chart.series))]
    category: Any = bars.categoryAxis
    value: Any = bars.valueAxis
    category.style, category.categoryNames = "stacked", [date_format(bar.month, "M") for bar in chart.bars]
    value.valueMin, value.valueMax, value.labelTextFormat = 0, chart.most, compact
    for axis in (category, value):
        axis.labels.fontName, axis.labels.fontSize, axis.strokeColor = pdf.REGULAR, 7, pdf.RULE
    for index, colour in enumerate(_SERIES):
        bars.bars[index].fillColor, bars.bars[index].strokeColor = colour, None
    drawing.add(bars)
    caption = say("{title} by month ({unit})", title=chart.title, unit=chart.unit)
    if len(chart.series) > 1:
        caption += ": " + say("planned in blue, corrective in amber")
    return [pdf.text(caption, "label"), drawing]


def _condition(found: Dashboard) -> list[Flowable]:
    states = [*FoulingState.labels, *condition.INTEGRITY.values()]
    has_sites = len({row.site for row in found.units}) > 1
    rows = [
        [
            f"{row.unit}, {row.site}" if has_sites else row.unit,
            *(str(count or "") for count in (*row.fouling.values(), *row.integrity.values())),
        ]
        for row in found.units
    ]
    heading = ["", say("Fouling"), "", "", "", say("Integrity"), *[""] * 4]
    table = pdf.grid([[say("Unit"), *states], *rows], (4, *[1] * 9), heading)
    table.setStyle([("SPAN", (1, 0), (4, 0)), ("SPAN", (5, 0), (9, 0)), ("BACKGROUND", (0, 1), (-1, 1), pdf.SHADE)])
    table.setStyle([(side, (1, 0), (-1, -1), 2) for side in ("LEFTPADDING", "RIGHTPADDING")])
    return [pdf.text(say("Fleet condition"), "heading"), table]


def _risks(found: Dashboard) -> list[Flowable]:
    heading = [
        say("Likelihood"),
        *(say("Consequence: {grade}", grade=label.lower()) for label in condition.CONSEQUENCES.values()),
    ]
    rows = [[condition.LIKELIHOODS[key], *(str(n or "") for n in cells.values())] for key, cells in found.risks.items()]
    table = pdf.grid(rows, [1] * len(heading), heading)
    for row, likelihood in enumerate(condition.LIKELIHOODS, 1):
        for column, consequence in enumerate(condition.CONSEQUENCES, 1):
            shade = colors.HexColor(_RISKS[condition.risk_of(likelihood, consequence)])
            table.setStyle([("BACKGROUND", (column, row), (column, row), shade)])
    return [pdf.text(say("Risk matrix"), "heading"), table]


def _lists(found: Dashboard) -> list[Flowable]:
    costliest: Any = energy.balances_of(found.scope)[:SHOWN]
    lists: dict[tuple[str, ...], list[Any]] = {
        (say("Overdue inspections"), say("Inspection"), say("Due")): [
            (each, retell(concern.topic), date_format(concern.due))
            for each in found.overdue
            for concern in each.overdue
        ],
        (say("Shortest remaining lives"), say("Integrity"), say("Years")): [
            (each, condition.INTEGRITY[each.integrity], years_left(each.life_years or 0))
            for each in found.lives[:SHOWN]
        ],
        (say("Most lost to fouling"), "MWh", say("Fuel")): [
            (each, whole(each.lost), money(each.lost_money, each.site.currency)) for each in costliest
        ],
    }
    story: list[Flowable] = []
    for (title, *columns), rows in lists.items():
        cells = [[exchanger.tag, exchanger.service, *rest] for exchanger, *rest in rows]
        heading = [say("Tag"), say("Service"), *columns]
        table = pdf.grid(cells, (1, 4, 2, 2), heading, ()) if rows else pdf.text(say("None known."))
        story += [pdf.text(title, "heading"), table]
    return story
