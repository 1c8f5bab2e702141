"""The thickness part of an inspection's report."""

from collections.abc import Mapping
from datetime import date

from reportlab.graphics.charts.lineplots import LinePlot
from reportlab.graphics.shapes import Circle, Drawing, Image, String
from reportlab.graphics.widgets.markers import makeMarker
from reportlab.lib.colors import HexColor, white
from reportlab.platypus import Flowable, KeepTogether, Spacer

from cmms import pdf
from cmms.language import retell, say
from cmms.units import quantities as q
from equipment.register.pdf import drawing_of
from inspections.engineering.general_loss import LEAST_READINGS
from inspections.thickness import presentation
from inspections.thickness.assessment import PointResult, Survey
from inspections.thickness.services import Entry
from inspections.thickness.summary import said_on_the_day
from inspections.thickness.working import Working

_BLUE, _AMBER = HexColor("#1760a0"), HexColor("#b36b00")
# Beyond this many, only the points with the shortest lives are charted.
_MOST_CHARTS = 12


def thickness_section(survey: Survey, entries: Mapping[int, Entry], units: str) -> list[Flowable]:
    working = Working(units)
    story: list[Flowable] = [pdf.text(say("Wall thickness"), "heading")]
    story += [pdf.text(retell(words), "alarm" if is_alarm else "body") for words, is_alarm in said_on_the_day(survey)]
    story += [_pinned(board) for board in presentation.boards(survey)]
    story += [Spacer(0, 4), _readings(survey, entries, units)]

    checks = [step for rating in survey.ratings for step in working.of_rating(rating)]
    for each in survey.components:
        if each.minimum.value:
            checks.append((say("{component}: minimum", component=each.component), working.minimum(each.minimum)))
        if each.screening and each.screening.count >= LEAST_READINGS:
            checks.append(
                (say("{component}: general loss", component=each.component), working.of_screening(each.screening))
            )
    if checks:
        story += [pdf.text(say("Minimum thickness and pressure"), "heading"), pdf.grid(checks, (1, 4))]
    if governing := survey.governing:
        point = governing.point
        title = pdf.text(say("The governing point, {point} ({part})", point=point, part=point.component), "heading")
        story.append(KeepTogether([title, pdf.grid(working.of_point(governing), (1, 4))]))
    charted = sorted(
        (each for each in survey.points if each.life),
        key=lambda each: 1e9 if each.remaining is None else each.remaining,
    )
    if charted:
        trends = (
            say("Trends of the {count} shortest lives", count=_MOST_CHARTS)
            if len(charted) > _MOST_CHARTS
            else say("Trends")
        )
        legend = say(
            "Thickness in {units}. Blue: readings. Amber: projection. Red, dashed: minimum.",
            units=q.SHORT_LENGTH.unit(units),
        )
        charts = pdf.side_by_side([_chart(each, units) for each in charted[:_MOST_CHARTS]], columns=3)
        story.append(KeepTogether([pdf.text(trends, "heading"), pdf.text(legend, "label"), charts]))
    return story


def _readings(survey: Survey, entries: Mapping[int, Entry], units: str) -> Flowable:
    rows = []
    for each in survey.points:
        entry = entries.get(each.point.pk)
        read = "; ".join(presentation.wall(value, units) for value in entry.thicknesses) if entry else say("not read")
        if entry and entry.rechecked:
            read = say("{readings} (re-checked)", readings=read)
        nominal, minimum, latest, _, *rest = presentation.cells(each, units)
        rows.append(
            [f"{each.point} ({each.point.component})", read, nominal, minimum, latest, *rest, each.standing_label]
        )
    unit = q.SHORT_LENGTH.unit(units)
    nominal, minimum, _, _, *rest = presentation.headings(units)
    read, used = say("Read ({unit})", unit=unit), say("Used ({unit})", unit=unit)
    heading = [say("Point"), read, nominal, minimum, used, *rest, say("State")]
    return pdf.grid(rows, (2.9, 1.6, 1.7, 1.8, 1.5, 1.9, 2.5, 1.5, 2.2, 2), heading, ())


def _pinned(board: presentation.Board) -> Drawing:
    if board.schematic:
        drawing = drawing_of(board.schematic, 0.7)
    else:
        assert board.drawing is not None
        picture = board.drawing.attachment.preview().convert("RGB")
        scale = min((pdf.WIDTH - 12) / picture.width, 300 / picture.height)
        drawing = Drawing(picture.width * scale, picture.height * scale, initialFontName=pdf.REGULAR)
        drawing.add(Image(0, 0, drawing.width, drawing.height, picture))
    for each in board.pins:
        x, y = (each.point.pin_x or 0) * drawing.width, (1 - (each.point.pin_y or 0)) * drawing.height
        drawing.add(Circle(x, y, 3, fillColor=pdf.ALARM if each.standing == "alarm" else _BLUE, strokeColor=white))
        drawing.add(String(x + 4, y + 3, each.point.name, fontName=pdf.BOLD, fontSize=7))
    return drawing


def _chart(result: PointResult, units: str) -> Drawing:
    def year(day: date) -> float:
        return day.year + day.timetuple().tm_yday / 366

    trend = presentation.trend(result, units)
    used, projection = ([(year(day), value) for day, value in trend[name]] for name in ("used", "projection"))
    first, last = int(used[0][0]), int((projection or used)[-1][0]) + 1
    limit = [(first, trend["minimum"]), (last, trend["minimum"])] if trend["minimum"] else []
    series = [
        (points, colour) for points, colour in ((used, _BLUE), (projection, _AMBER), (limit, pdf.ALARM)) if points
    ]
    values = [value for points, _ in series for _, value in points]

    plot = LinePlot()
    plot.x, plot.y, plot.width, plot.height = 26, 14, 125, 62
    plot.data = [points for points, _ in series]
    for index, (points, colour) in enumerate(series):
        plot.lines[index].strokeColor = colour
        plot.lines[index].strokeDashArray = [3, 2] if points is limit else None
    plot.lines[0].symbol = makeMarker("FilledCircle", size=3, fillColor=_BLUE, strokeColor=_BLUE)
    plot.xValueAxis.valueMin, plot.xValueAxis.valueMax, plot.xValueAxis.labelTextFormat = first, last, "%d"
    plot.xValueAxis.valueStep = max((last - first + 3) // 4, 1)
    plot.yValueAxis.valueMin, plot.yValueAxis.valueMax = min(values) * 0.9, max(values) * 1.05
    plot.yValueAxis.labelTextFormat = q.significant
    for axis in (plot.xValueAxis, plot.yValueAxis):
        axis.labels.fontName, axis.labels.fontSize, axis.strokeColor, axis.strokeWidth = (
            pdf.REGULAR,
            6.5,
            pdf.MUTED,
            0.5,
        )
    drawing = Drawing(160, 92, initialFontName=pdf.REGULAR)
    drawing.add(plot)
    drawing.add(String(26, 82, f"{result.point} ({result.point.component})"[:40], fontName=pdf.BOLD, fontSize=7.5))
    return drawing
