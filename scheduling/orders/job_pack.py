"""The paper that goes to the job: what to do, how to do it safely, and room for the results."""

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import pgettext
from reportlab.platypus import Flowable

from cmms import pdf
from cmms.display import UNKNOWN
from cmms.language import localise, retell, say
from cmms.pages.records import facts
from equipment.cleaning.guard import warnings_of
from scheduling.orders.cleanings import treatment_facts
from scheduling.orders.models import WorkOrder

_DATASHEET = ("tema_type", "tube_material", "shell_material", "gasket_material", "hot_fluid", "cold_fluid")
_PHOTOS = 6


def job_pack(order: WorkOrder, units: str) -> bytes:
    now = timezone.localtime(timezone=order.exchanger.site.zone)
    return pdf.build(job_pages(order, units), title=f"{order} {order.exchanger}", printed_at=now, units=units)


def job_pages(order: WorkOrder, units: str) -> list[Flowable]:
    exchanger = order.exchanger
    place = ", ".join(str(each) for each in (exchanger.service, exchanger.process_unit, exchanger.site) if each)
    story: list[Flowable] = [pdf.text(retell(order.headline), "title"), pdf.text(place, "label")]
    if not order.is_open:
        ended = say("This order is {status}.", status=order.get_status_display().lower())
        story.append(pdf.text(f"{ended} {retell(order.cancelled_because)}", "alarm"))
    elif order.status == "requested":
        story.append(pdf.text(say("This order has not been approved."), "alarm"))
    story += [pdf.text(say("Order"), "heading"), pdf.in_two_columns(_facts(order, units))]
    evidence = order.evidence
    reasons = (evidence.get("reason"), evidence.get("latest"), order.flag)
    if why := list(filter(None, [order.description, *map(retell, reasons)])):
        story += pdf.section(say("Why"), *why)
    if absorbed := order.absorbed_plans():
        story += pdf.section(say("Also to be done in this job"), *absorbed)
    if tubes := evidence.get("tubes"):
        story += pdf.section(say("Tubes to plug (row-tube)"), ", ".join(tubes))
    if order.is_cleaning:
        story += _cleaning(order, units)
    if steps := order.safety_steps:
        rows, heading = [[retell(step), ""] for step in steps], (pgettext("of a job", "Step"), say("Initials"))
        story += [pdf.text(say("Safety"), "heading"), pdf.grid(rows, (6, 1), heading, ())]
    if order.tools:
        story += pdf.section(say("Tools"), "; ".join(map(retell, order.tool_list)))
    return [*story, *_spares(order), *_checklist(order), *_results(order), *_remarks(order)]


def _facts(order: WorkOrder, units: str) -> list[tuple[str, str]]:
    names = ["status", "priority", "source", "due", "scheduled_on", *(["original_due"] if order.original_due else [])]
    known = [each for each in facts(order.exchanger.datasheet, _DATASHEET, units) if each[1] != UNKNOWN]
    return [*facts(order, [*names, "hours", "needs_shutdown"], units), (say("Given to"), order.crew or UNKNOWN), *known]


def _cleaning(order: WorkOrder, units: str) -> list[Flowable]:
    plan = treatment_facts(order.cleaning or order, units)
    objections = warnings_of(order.exchanger, order, order.exchanger.site.today(), units) if order.is_open else []
    unplanned = say("No method is chosen. Use no solvent until one is checked.")
    return [
        pdf.text(say("Cleaning"), "heading"),
        *(pdf.text(retell(objection), "alarm") for objection in objections),
        pdf.in_two_columns(plan) if plan else pdf.text(unplanned),
    ]


def _spares(order: WorkOrder) -> list[Flowable]:
    rows = [
        [
            str(line),
            line.spare.location if line.spare else say("Not in the store's list"),
            str(line.needed),
            str(line.short or "") if order.is_open else "",
            str(line.used or ""),
        ]
        for line in order.spares.select_related("spare")
    ]
    heading = (pgettext("spare", "Part"), say("Where"), say("Needed"), pgettext("of spares", "Short"), say("Used"))
    return [pdf.text(say("Spares"), "heading"), pdf.grid(rows, (5, 3, 1.3, 1, 1), heading, ())] if rows else []


def _checklist(order: WorkOrder) -> list[Flowable]:
    results = WorkOrder.CheckResult
    rows = [
        [retell(item["check"]), *("X" if item["result"] == each else "" for each in results)]
        for item in order.checklist
    ]
    heading = (pgettext("of a checklist", "Check"), *map(str, results.labels))
    return [pdf.text(say("Checklist"), "heading"), pdf.grid(rows, (7, 1, 1, 1.3), heading, ())] if rows else []


def _results(order: WorkOrder) -> list[Flowable]:
    hours = sum(entry.hours for entry in order.labour.all())
    recorded: dict[str, list[list[str]]] = {
        order.Records.PLUGS: [[say("Tubes plugged"), order.plugged_tubes or "\n\n"]],
        order.Records.INSPECTION: [[say("Inspection record"), str(order.inspection or "")]],
    }
    rows = [
        [say("Done on"), date_format(order.completed_on) if order.completed_on else ""],
        [say("Work hours"), localise(f"{hours:g}") if hours else ""],
        [say("Downtime (hours)"), "" if order.downtime_hours is None else localise(f"{order.downtime_hours:g}")],
        *recorded.get(order.records, []),
        [say("Notes"), order.notes or "\n\n\n\n"],
        [say("Name and signature"), "\n\n"],
    ]
    return [pdf.text(say("Results"), "heading"), pdf.grid(rows, (1, 4))]


def _remarks(order: WorkOrder) -> list[Flowable]:
    comments = [f"{each.author}: {retell(each.text)}" for each in order.comments.select_related("author")]
    photos = [(each.attachment.preview(), str(each)) for each in order.photos.select_related("attachment")[:_PHOTOS]]
    story = pdf.section(say("Comments"), *comments) if comments else []
    return [*story, pdf.text(say("Photos"), "heading"), pdf.pictures(photos)] if photos else story
