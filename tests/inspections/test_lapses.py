"""Results from a lapsed instrument or inspector do not make an exchanger plainly ok."""

import re

import pytest
from django.utils import translation

from cmms.language import retell
from cmms.tables.grid import Grid
from equipment.register.bundles import replace_bundle
from equipment.register.components import replace_component
from inspections.examinations.results import MODELS
from inspections.radiography.services import save_weld
from inspections.records import referrals, workflow
from inspections.records.services import save_part, update_inspection
from inspections.thickness.services import Entry, set_readings
from inspections.tubes.transfer import replace_results
from tests.factories import TODAY, add_exchanger, days_ago, load, system
from tests.inspections.support import MM, add_point, draft, standings, status, survey
from tests.inspections.test_examinations import SOUND
from tests.inspections.test_radiography import shoot

LAPSED = [("Calibration or certification", "warning")]
OUT_OF_CALIBRATION = {"calibrated_on": days_ago(800)}


@pytest.fixture
def exchanger(north):
    return add_exchanger(north, tube_count=1)


@pytest.fixture
def points(exchanger):
    return [add_point(exchanger, name) for name in ("S-1", "S-2")]


def lapsed_survey(points, **papers):
    record = draft(points[0].exchanger, day=days_ago(9), **papers or OUT_OF_CALIBRATION)
    set_readings(record, dict.fromkeys(points, Entry([9.9 * MM])), by=system())
    return workflow.submit_inspection(record, by=system())


@pytest.mark.parametrize(
    ("papers", "expected"),
    [
        (OUT_OF_CALIBRATION, LAPSED),
        ({"certification_expires": days_ago(10)}, LAPSED),
        ({"certification_expires": days_ago(9), "calibrated_on": days_ago(300)}, []),
        ({"instrument": "No date given"}, []),
    ],
)
def test_a_lapse_on_the_day_of_the_record_is_a_concern_even_once_approved(exchanger, points, cast, papers, expected):
    workflow.approve_inspection(lapsed_survey(points, **papers), by=cast.inspector)
    assert (standings(exchanger), status(exchanger, "thickness")["state"]) == (expected, "ok")
    assert bool(status(exchanger, "defects")) == bool(expected)
    assert status(exchanger, "defects", days_ago(10)) is None


def test_it_stands_until_every_point_is_measured_again(exchanger, points):
    lapsed_survey(points)
    survey(points[0], days_ago(2), 9.9)
    survey(points[1], days_ago(20), 9.9)
    assert standings(exchanger) == LAPSED
    load("thickness", f"tag,point,date,thickness [mm]\nE-1,S-2,{TODAY},9.9\n")
    assert standings(exchanger) == []


def test_it_goes_with_the_part(exchanger, points):
    lapsed_survey(points)
    replace_component(points[0].component, {"date": TODAY, "nominal": 0.01}, by=system())
    assert "had lapsed" in exchanger.referrals.get().message


def add_tubes(record):
    replace_results(record, "a test", [Grid([["row", "tube", "wall_loss"], ["1", "1", "NDD"]])], by=system())


def add_shot(record):
    exchanger = record.exchanger
    weld = exchanger.welds.first() or save_weld(exchanger, None, {"name": "W1", "thickness": 0.01}, by=system())
    shoot(record, weld, "A", "accepted")


def add_test(record):
    save_part(record, MODELS[record.method](inspection=record), SOUND[record.method], by=system())


@pytest.mark.parametrize(("method", "fill"), [("iris", add_tubes), ("radiography", add_shot), ("leak-test", add_test)])
def test_each_kind_of_result_is_replaced_by_a_sound_one_and_not_by_another_lapsed(exchanger, method, fill):
    for age, papers, count in ((9, OUT_OF_CALIBRATION, 1), (5, OUT_OF_CALIBRATION, 2), (2, {}, 0)):
        fill(record := draft(exchanger, method, days_ago(age), **papers))
        workflow.submit_inspection(record, by=system())
        assert standings(exchanger) == LAPSED * count


def test_it_goes_with_the_bundle(exchanger):
    add_tubes(record := draft(exchanger, "iris", days_ago(9), **OUT_OF_CALIBRATION))
    workflow.submit_inspection(record, by=system())
    replace_bundle(exchanger, {"installed_on": TODAY}, by=system())
    assert standings(exchanger) == []


def test_only_an_inspector_accepts_it(exchanger, points, api, pages):
    record = lapsed_survey(points)
    url, why = f"/inspections/{record.pk}/accept-lapse/", {"reason": "It was in tolerance at its next calibration"}
    assert "had lapsed" in pages().get(f"/exchangers/{exchanger.pk}/thickness/").text
    assert url in pages("inspector").get(record.get_absolute_url()).text
    assert api("planner").post(f"/api/v1{url}", why).status_code == 403
    assert pages("inspector").post(url, why).status_code == 302
    assert (standings(exchanger), status(exchanger, "defects")) == ([], None)
    assert status(exchanger, "defects", days_ago(1))["state"] == "warning"
    assert api("inspector").post(f"/api/v1{url}", why).status_code == 400


def test_an_acceptance_is_of_the_dates_as_they_were(exchanger, points, cast):
    record = referrals.accept_lapse(lapsed_survey(points), "Checked", by=cast.inspector)
    workflow.return_inspection(record, "Wrong date", by=cast.planner)
    update_inspection(record, {"calibrated_on": days_ago(2000)}, by=cast.planner)
    assert standings(exchanger) == LAPSED


def test_and_of_the_places_that_it_had(exchanger, points, cast):
    record = referrals.accept_lapse(lapsed_survey(points[:1]), "Cross-checked", by=cast.inspector)
    workflow.return_inspection(record, "One more point", by=cast.planner)
    set_readings(record, {point: Entry([9.9 * MM]) for point in points}, by=cast.planner)
    workflow.submit_inspection(record, by=cast.planner)
    assert standings(exchanger) == LAPSED


def test_a_planner_cannot_end_it_by_clearing_the_date(exchanger, points, cast):
    record = workflow.return_inspection(lapsed_survey(points), "Wrong date", by=cast.planner)
    update_inspection(record, {"calibrated_on": None}, by=cast.planner)
    assert (standings(exchanger), exchanger.referrals.waiting().count()) == (LAPSED, 1)


def test_it_is_retold_whole(exchanger, points):
    lapsed_survey(points)
    with translation.override("es"):
        assert not re.search(r"\b(The|Repeat|of)\b", retell(exchanger.concerns.of_lapses().get().message))
