"""An edit of design data cannot end an alarm without an inspector. `test_who_ends_an_alarm` has the other changes."""

import re

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import translation

from cmms.language import retell
from cmms.tables.models import Upload
from cmms.tables.undo import undo_import
from equipment.register import components
from equipment.register.services import revise_datasheet
from inspections.records import referrals
from inspections.thickness.services import retire_point, update_point
from scheduling.notices.models import Notice
from scheduling.orders.workflow import cancel_work_order
from scheduling.scheduler.passes import run_pass
from tests.factories import TODAY, days_ago, load, system
from tests.inspections.support import MM, add_point, standings, status, survey

SURVEY = "tag,point,date,thickness [mm],t_min [mm]\n"
# P·R/(S·E − 0.6·P) is 5.03 mm at 1 MPa, and 2.51 mm at half of that.
SHELL = {"shape": "cylinder", "inside_diameter": 1.0, "stress": 100e6, "joint_efficiency": 1.0}


@pytest.fixture
def thin(exchanger):
    revise_datasheet(exchanger, {"shell_design_pressure": 1e6}, by=system())
    point = add_point(exchanger, **SHELL, assumed_rate_m_per_year=1e-5)
    survey(point, days_ago(5), 4.8)
    assert ("Wall thickness", "alarm") in standings(exchanger)
    return point


def lower_minimum(point):
    update_point(point, {"t_min": 3 * MM}, by=system())


@pytest.mark.parametrize(
    "edit",
    [
        lower_minimum,
        lambda point: revise_datasheet(point.exchanger, {"shell_design_pressure": 0.5e6}, by=system()),
        lambda point: components.save_component(point.exchanger, point.component, {"stress": None}, by=system()),
        lambda point: components.replace_component(point.component, {"date": TODAY, "nominal": 0.01}, by=system()),
        lambda point: load("thickness", SURVEY + f"E-1,S-1,{days_ago(5)},4.8,3\n"),
        lambda point: load("thickness", SURVEY + f"E-1,S-1,{TODAY},4.8,3\n"),
        lambda point: load("exchangers", "tag,shell_design_pressure [barg]\nE-1,5\n"),
    ],
    ids=["minimum", "pressure", "input lost", "replacement", "same survey", "new survey", "register"],
)
def test_an_edit_that_ends_an_alarm_is_referred(exchanger, thin, edit):
    edit(thin)
    assert ("Wall thickness", "alarm") not in standings(exchanger)
    assert ("Wall thickness", "warning") in standings(exchanger)
    assert re.search("An inspector must confirm.*below its minimum at S-1", status(exchanger, "defects")["reason"])


@pytest.mark.parametrize(
    "change",
    [
        lambda point: survey(point, TODAY, 6.0, rechecked=True),
        lambda point: load("thickness", f"tag,point,date,thickness [mm],rechecked\nE-1,S-1,{TODAY},6,yes\n"),
        lambda point: retire_point(point, "It was cut out", by=system()),
        lambda point: update_point(point, {"t_min": 4.9 * MM}, by=system()),
    ],
    ids=["measured", "imported", "retired by an inspector", "still an alarm"],
)
def test_other_changes_are_not(exchanger, thin, change):
    change(thin)
    assert not exchanger.referrals.exists()


def test_the_order_stands_until_an_inspector_confirms(exchanger, thin, cast, api, pages):
    (order,), planner = run_pass().raised, cast.planner
    lower_minimum(thin)
    run_pass()
    run_pass()
    assert Notice.objects.filter(title__contains="waits for an inspector").count() == 1
    with pytest.raises(PermissionDenied):
        cancel_work_order(order, "No longer needed", by=planner)
    order.refresh_from_db()
    assert order.flag == ""
    referral = exchanger.referrals.get()
    assert api("planner").post(f"/api/v1/referrals/{referral.pk}/confirm/", {"reason": "Fine"}).status_code == 403

    inspector, url = pages("inspector"), f"/inspections/referrals/{referral.pk}/confirm/"
    assert url in inspector.get(f"/exchangers/{exchanger.pk}/inspections/").text
    assert inspector.post(url, {"reason": "Checked against the design calculation"}).status_code == 302
    assert status(exchanger, "defects") is None
    run_pass()
    order.refresh_from_db()
    assert "no longer call" in order.flag
    with pytest.raises(ValidationError, match="already been confirmed"):
        referrals.confirm(referral, "Again", by=system())


def test_a_referral_is_retold_whole(exchanger, thin):
    lower_minimum(thin)
    with translation.override("es"):
        assert not re.search(r"\b(The|alarm|wall)\b", retell(exchanger.referrals.get().message))


def test_undoing_the_import_brings_back_the_alarm_and_no_referral(exchanger, thin):
    outcome = load("thickness", SURVEY + f"E-1,S-1,{days_ago(5)},4.8,3\n")
    assert any("An inspector must confirm" in note for note in outcome.notes)
    undo_import(Upload.objects.get(pk=outcome.id), by=system())
    assert (standings(exchanger)[0], exchanger.referrals.count()) == (("Wall thickness", "alarm"), 0)


@pytest.mark.parametrize(
    ("part", "change", "is_referred"),
    [
        ({"t_min": 5 * MM}, {"shell_design_pressure": 2e6}, True),
        ({"t_min": 5 * MM, "side": ""}, {"shell_design_pressure": 2e6}, True),
        ({"t_min": 5 * MM}, {"shell_design_pressure": 1.005e6}, False),
        ({"t_min": 5 * MM}, {"shell_design_pressure": 0.5e6}, False),
        ({"t_min": 5 * MM}, {"tube_design_pressure": 2e6}, False),
        (SHELL, {"shell_design_pressure": 1.2e6}, False),
    ],
    ids=["raised", "no side", "rounded", "lowered", "other side", "computed"],
)
def test_a_typed_minimum_is_referred_when_its_pressure_is_raised(exchanger, part, change, is_referred):
    revise_datasheet(exchanger, {"shell_design_pressure": 1e6, "tube_design_pressure": 1e6}, by=system())
    survey(add_point(exchanger, **part), days_ago(5), 9.9)
    revise_datasheet(exchanger, change, by=system())
    assert (("Pressure rating", "warning") in standings(exchanger)) is is_referred


@pytest.mark.parametrize(
    "edits",
    [
        [lambda part: components.save_component(part.exchanger, part, {"design_pressure": 4e6}, by=system())],
        [
            lambda part: revise_datasheet(part.exchanger, {"shell_design_pressure": None}, by=system()),
            lambda part: revise_datasheet(part.exchanger, {"shell_design_pressure": 4e6}, by=system()),
        ],
    ],
    ids=["the component's own", "by way of none"],
)
def test_so_it_is_however_the_pressure_is_raised(exchanger, edits):
    survey(point := add_point(exchanger), days_ago(5), 9.9)
    revise_datasheet(exchanger, {"shell_design_pressure": 1e6}, by=system())
    assert not exchanger.referrals.exists()
    for edit in edits:
        edit(point.component)
    assert "minimum thickness of Shell" in exchanger.referrals.get().message


def test_one_points_alarm_does_not_hide_the_end_of_anothers(exchanger, thin):
    survey(add_point(exchanger, "S-2"), days_ago(4), 4.5)
    lower_minimum(thin)
    assert {standing for topic, standing in standings(exchanger) if topic == "Wall thickness"} == {"alarm", "warning"}


def test_nor_does_a_projected_alarm_hide_the_end_of_a_measured_one(exchanger):
    point = add_point(exchanger)
    survey(point, days_ago(900), 7)
    survey(point, days_ago(100), 4.8)
    update_point(point, {"t_min": 4.79 * MM}, by=system())
    assert ("Wall thickness", "alarm") in standings(exchanger)
    assert exchanger.referrals.exists()


@pytest.mark.parametrize(("reading", "is_referred"), [(4.8, True), (6.9, False)])
def test_a_file_cannot_lower_the_minimum_to_suit_its_own_reading(exchanger, reading, is_referred):
    survey(point := add_point(exchanger), days_ago(900), 7)
    load("thickness", SURVEY + f"E-1,S-1,{TODAY},{reading},3\n")
    point.refresh_from_db()
    assert (point.t_min, exchanger.referrals.exists()) == (pytest.approx(3 * MM), is_referred)
