"""An overdue inspection ends with new results. If design data ends it, an inspector has to confirm that."""

import pytest

from equipment.register import components
from equipment.register.bundles import replace_bundle
from inspections.records.referrals import confirm
from inspections.records.verification import check_concerns
from inspections.thickness.services import update_point
from tests.factories import TODAY, add_exchanger, load
from tests.inspections.support import MM, add_point, standings, status, survey

WALL = "Wall thickness"


@pytest.fixture
def exchanger(north):
    return add_exchanger(north, tube_count=1)


@pytest.fixture
def point(exchanger):
    """At 0.25 mm a year, 1.5 mm lasts 6 years. Half of that from June 2022 has passed."""
    point = add_point(exchanger, t_min=7.5 * MM)
    survey(point, "2018-06-01", 10)
    survey(point, "2022-06-01", 9)
    assert standings(exchanger) == [(WALL, "overdue")]
    return point


def on_the_point(point, millimetres, by):
    update_point(point, {"t_min": millimetres * MM}, by=by)


def on_the_component(point, millimetres, by):
    components.save_component(point.exchanger, point.component, {"t_min": millimetres * MM}, by=by)


def in_a_file(point, millimetres, by):
    load(
        "thickness",
        f"tag,component,point,date,thickness [mm],t_min [mm]\nE-1,Shell,S-1,2022-06-01,9,{millimetres}",
        by=by,
    )


@pytest.mark.parametrize("set_minimum", [on_the_point, on_the_component, in_a_file])
def test_a_lower_minimum_that_puts_it_off_is_referred_until_it_is_put_back(exchanger, point, cast, set_minimum):
    set_minimum(point, 3, cast.planner)
    assert (standings(exchanger), status(exchanger, "defects")["state"]) == ([(WALL, "warning")], "warning")
    assert "This inspection was overdue. Next inspection 2025-0" in exchanger.referrals.get().message
    assert list(check_concerns()) == []
    set_minimum(point, 7.5, cast.planner)
    assert (standings(exchanger), exchanger.referrals.count()) == ([(WALL, "overdue")], 0)


def test_an_inspector_confirms_it(exchanger, point, cast):
    on_the_point(point, 3, cast.planner)
    confirm(exchanger.referrals.get(), "The calculation gives 3 mm", by=cast.inspector)
    assert standings(exchanger) == []


@pytest.mark.parametrize(("minimum", "standing"), [(7.3, "overdue"), (8.5, "alarm"), (9.5, "alarm")])
def test_an_edit_that_leaves_it_as_bad_or_worse_is_not_referred(exchanger, point, cast, minimum, standing):
    on_the_point(point, minimum, cast.planner)
    assert (standings(exchanger)[0], exchanger.referrals.count()) == ((WALL, standing), 0)


def test_a_new_survey_is_not_referred_whoever_enters_it(exchanger, point, cast):
    survey(point, TODAY, 8.9, by=cast.planner)
    assert standings(exchanger) == []


@pytest.mark.parametrize(("role", "left"), [("planner", [("Tubes", "warning")]), ("inspector", [])])
def test_a_new_bundle_ends_an_overdue_tube_test_on_an_inspectors_word(exchanger, cast, role, left):
    load("tubes", "tag,date,method,row,tube,code\nE-1,2020-06-01,iris,1,1,NDD\n")
    assert standings(exchanger) == [("Tubes", "overdue")]
    replace_bundle(exchanger, {"installed_on": TODAY}, by=getattr(cast, role))
    assert [each for each in standings(exchanger) if each[1] != "no_data"] == left
