from datetime import date

from cmms.tables.grid import Grid
from equipment.register import bundles, components
from equipment.register.extensions import status_of
from equipment.register.models import Exchanger
from inspections.examinations.demo import RECORDS
from inspections.examinations.results import MODELS
from inspections.failures import services as failures
from inspections.radiography import services as radiography
from inspections.radiography.models import Indication, Shot
from inspections.records import services, workflow
from inspections.records.models import Finding
from inspections.thickness.services import Entry, add_points, set_readings
from inspections.tubes.transfer import replace_results
from tests.factories import TODAY, system
from tests.files import png

MM, INCH = 1e-3, 0.0254


def draft(exchanger, method="ut-thickness", day=TODAY, by=None, **details):
    values = {"method": method, "date": day, "inspector": "Level 2 inspector", **details}
    return services.start_inspection(exchanger, values, by=by or system())


def add_point(exchanger, name="S-1", **component):
    values = {"name": "Shell", "kind": "shell", "side": "shell", "nominal": 10 * MM, **(component or {"t_min": 5 * MM})}
    part = exchanger.components.filter(name=values["name"]).first() or components.save_component(
        exchanger, None, values, by=system()
    )
    return add_points(part, [{"name": name}], by=system())[0]


def survey(point, day, *millimetres, by=None, submit=True, rechecked=False):
    by = by or system()
    record = draft(point.exchanger, day=date.fromisoformat(str(day)), by=by)
    set_readings(record, {point: Entry([each * MM for each in millimetres], rechecked)}, by=by)
    return workflow.submit_inspection(record, by=by) if submit else record


def status(exchanger, part, as_of=None):
    return status_of(Exchanger.objects.get(pk=exchanger.pk), as_of)[part]


def standings(exchanger):
    return [(concern.topic, concern.standing) for concern in exchanger.concerns.all() if concern.standing != "ok"]


def inspection_records(exchanger):
    """One of each kind of row, for the tests that walk every route."""
    by, point = system(), add_point(exchanger)
    survey(point, "2026-01-05", 9)
    tubes = draft(exchanger, "eddy-current")
    replace_results(tubes, "a test", [Grid([["row", "tube", "wall_loss"], ["1", "1", "70"]])], by=by)
    workflow.submit_inspection(tubes, by=by)
    record, weld = (
        draft(exchanger, "radiography"),
        radiography.save_weld(exchanger, None, {"name": "W1", "thickness": 0.01}, by=by),
    )
    shot = services.save_part(record, Shot(inspection=record), {"weld": weld, "position": "0-1", "density": 2.5}, by=by)
    examinations = {}
    for _, method, _, values in RECORDS:
        own = draft(exchanger, method)
        examinations[MODELS[method]._meta.model_name] = services.save_part(
            own, MODELS[method](inspection=own), values, by=by
        )
    failure = failures.save_failure(exchanger, None, {"date": TODAY, "mode": "INL", "root_cause": "Secret"}, by=by)
    failures.save_entry(exchanger.site, "mode", "INL", {"name": "Secret leak"}, by=by)
    return examinations | {
        "referral": exchanger.referrals.create(date=TODAY, topic="Wall thickness", message="Secret"),
        "failure": failure,
        "failure_photo": failures.add_photo(failure, "photo.png", png(), "Secret", by=by),
        "inspection": record,
        "point": point,
        "component": point.component,
        "replacement": components.replace_component(
            point.component, {"date": date(2020, 1, 1), "nominal": 0.01}, by=by
        ),
        "bundle": bundles.replace_bundle(exchanger, {"installed_on": date(2020, 1, 1)}, by=by),
        "weld": weld,
        "shot": shot,
        "indication": services.save_part(record, Indication(shot=shot), {"start": 0.0, "length": 0.002}, by=by),
        "radiograph": radiography.add_radiograph(shot, "film.png", png(), by=by),
        "repair": radiography.record_repair(weld, {"position": "0-1", "date": TODAY, "description": "Secret"}, by=by),
        "finding": services.save_part(record, Finding(inspection=record), {"description": "Secret"}, by=by),
        "photo": services.add_photo(record, "photo.png", png(), "Secret", by=by),
    }
