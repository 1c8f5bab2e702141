"""Reopening takes back one completion, and nothing that another order or newer evidence rests on."""

import pytest
from django.core.exceptions import ValidationError

from equipment.register.bundles import record_plugs
from inspections.records.workflow import void_inspection
from scheduling.orders.models import WorkOrder
from tests.factories import TODAY, days_ago, load, system
from tests.inspections.support import add_point, status, survey
from tests.scheduling.support import add_order, add_plan, complete
from tests.scheduling.test_reopening import raised, reopen


@pytest.fixture
def plugging(exchanger):
    load("tubes", f"tag,date,row,tube,wall_loss [%]\nE-1,{days_ago(9)},1,1,85\nE-1,{days_ago(9)},1,2,5\n")
    return next(each for each in raised() if each.key == "plugs")


def plug_days(exchanger):
    return list(exchanger.plugs.values_list("date", flat=True))


def test_a_plug_that_was_entered_for_another_day_stays(exchanger, plugging):
    complete(plugging, days_ago(1), tubes="1-1")
    record_plugs(exchanger, [(1, 1)], days_ago(5), by=system())
    reopen(plugging)
    assert plug_days(exchanger) == [days_ago(5)]


@pytest.mark.parametrize("ages", [(1, 3), (3, 3), (3, 1)])
@pytest.mark.parametrize("first", [0, 1])
def test_a_plug_that_two_orders_list_goes_with_the_last_of_them(exchanger, plugging, ages, first):
    orders = [plugging, add_order(exchanger, template="plugging")]
    for order, age in zip(orders, ages, strict=True):
        complete(order, days_ago(age), tubes="1-1")
    reopen(orders[first])
    assert plug_days(exchanger) == [days_ago(ages[1 - first])]
    reopen(orders[1 - first])
    assert (plug_days(exchanger), status(exchanger, "tubes")["state"]) == ([], "alarm")


@pytest.mark.parametrize("first", [0, 1])
def test_so_does_a_cleaning(exchanger, first):
    orders = [complete(add_order(exchanger, template="mechanical-cleaning")) for _ in range(2)]
    reopen(orders[first])
    assert exchanger.cleanings.in_force().count() == 1
    reopen(orders[1 - first])
    assert exchanger.cleanings.in_force().count() == 0


def test_a_repair_for_another_point_is_not_cancelled(exchanger):
    survey(add_point(exchanger), days_ago(2), 4)
    first = complete(*raised())
    survey(add_point(exchanger, "S-2"), TODAY, 3)
    (second,) = raised()
    with pytest.raises(ValidationError, match=f"{second} is open for the same need, on newer evidence"):
        reopen(first)


def test_a_date_that_was_ordered_again_for_its_void_record_has_one_order(exchanger):
    add_plan(exchanger, every="1 year", template="thickness-survey")
    order = complete(*raised(), inspection=(record := survey(add_point(exchanger), TODAY, 9)))
    void_inspection(record, "It was of E-2", by=system())
    assert len(raised()) == 1
    reopen(order), raised()
    assert list(WorkOrder.objects.open()) == [order]
