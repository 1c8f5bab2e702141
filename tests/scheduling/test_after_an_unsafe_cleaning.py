"""The exchanger needs action until an inspector has dealt with the damage that it may have done."""

from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from equipment.register.services import update_exchanger
from inspections.records.workflow import approve_inspection, void_inspection
from scheduling.orders.reopening import reopen_order
from scheduling.orders.workflow import cancel_work_order
from tests.factories import TODAY, add_exchanger, days_ago, system
from tests.inspections.support import add_point, standings, status, survey
from tests.inspections.test_examinations import examine
from tests.scheduling.support import add_order, complete, fresh

UNSAFE = {"solvent": "HCl", "done_anyway_because": "Wrong drum"}
WARNED = [("Unsafe cleaning", "warning")]


@pytest.fixture
def exchanger(north):
    return add_exchanger(north, tube_material="TP316L")


@pytest.fixture
def wash(exchanger):
    return complete(add_order(exchanger, template="chemical-cleaning"), days_ago(20), **UNSAFE)


@pytest.fixture
def record(exchanger):
    return survey(add_point(exchanger), days_ago(10), 9.9)


def test_it_stands_until_the_record_is_approved_and_again_once_that_is_void(exchanger, wash, record, cast):
    assert standings(exchanger) == WARNED
    complete(wash.follow_ups.get(), inspection=record, by=cast.planner)
    assert "not yet approved" in status(exchanger, "defects")["reason"]
    approve_inspection(record, by=cast.inspector)
    assert (standings(exchanger), status(exchanger, "defects")) == ([], None)
    assert status(exchanger, "defects", days_ago(11))["state"] == "warning"
    void_inspection(record, "It was of E-2", by=cast.inspector)
    assert standings(exchanger) == WARNED


def test_only_an_inspector_waives_it(exchanger, wash, cast):
    with pytest.raises(PermissionDenied):
        cancel_work_order(wash.follow_ups.get(), "The drum held water", by=cast.planner)
    cancel_work_order(wash.follow_ups.get(), "The drum held water", by=cast.inspector)
    assert standings(exchanger) == []


def test_it_is_back_when_its_inspection_is_reopened(exchanger, wash, record, cast):
    check = complete(wash.follow_ups.get(), inspection=approve_inspection(record, by=cast.inspector))
    reopen_order(check, "The tubes were not looked at", by=cast.inspector)
    assert standings(exchanger) == WARNED


def test_it_begins_on_the_day_of_the_cleaning_even_if_that_is_reopened(exchanger, wash):
    reopen_order(wash, "Wrong hours", by=system())
    assert (status(exchanger, "defects", days_ago(21)), status(exchanger, "defects", days_ago(20))["state"]) == (
        None,
        "warning",
    )


def test_a_method_that_does_not_see_the_metal_cannot_stand_for_it(exchanger, wash):
    with pytest.raises(ValidationError, match="own inspection record"):
        complete(wash.follow_ups.get(), inspection=examine(exchanger, "vibration", 1))


def test_a_corrected_date_shuts_out_a_record_from_before_it(wash, record):
    complete(reopen_order(wash, "Wrong day", by=system()), days_ago(2), **UNSAFE)
    check = wash.follow_ups.get()
    assert check.due == TODAY + timedelta(days=5)
    with pytest.raises(ValidationError, match="own inspection record"):
        complete(check, inspection=record)


@pytest.mark.parametrize(("age", "ordered"), [(20, 0), (2, 1)])
def test_a_cleaning_that_is_entered_again_is_inspected_again_only_if_it_came_later(wash, record, age, ordered):
    complete(wash.follow_ups.get(), inspection=record)
    complete(reopen_order(wash, "Wrong details", by=system()), days_ago(age), **UNSAFE)
    assert wash.follow_ups.open().count() == ordered


def test_it_waits_for_a_retired_exchanger(exchanger):
    wash = add_order(exchanger, template="chemical-cleaning")
    update_exchanger(exchanger, {"status": "retired"}, by=system())
    complete(fresh(wash), **UNSAFE)
    update_exchanger(exchanger, {"status": "in-service"}, by=system())
    assert (standings(exchanger), wash.follow_ups.open().count()) == (WARNED, 1)
