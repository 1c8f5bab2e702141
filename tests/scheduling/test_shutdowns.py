from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from equipment.register.services import update_exchanger
from scheduling.orders.models import WorkOrder
from scheduling.orders.settings import update_settings
from scheduling.plans.outlook import preview
from scheduling.scheduler.passes import run_pass
from scheduling.shutdowns import services
from scheduling.shutdowns.proposal import Proposal
from scheduling.shutdowns.totals import totals_of
from tests.factories import TODAY, add_exchanger, add_readings, days_ago, ramp, system
from tests.files import pdf_text
from tests.inspections.support import add_point, survey
from tests.scheduling.support import add_order, add_plan, add_spare, complete, fresh


def ahead(days):
    return days_ago(-days)


def add_shutdown(site, start=30, **values):
    values = {"name": "Turnaround", "start": ahead(start), "end": ahead(start + 9), **values}
    return services.save_shutdown(site, None, values, by=system())


@pytest.fixture
def shutdown(north):
    return add_shutdown(north, following=ahead(400))


def proposed(shutdown):
    return {line.order.title: line for line in Proposal(shutdown).candidates()}


def add_all(shutdown):
    return services.add_jobs(shutdown, [line.ref for line in proposed(shutdown).values()], by=system())


def test_it_proposes_what_falls_due_before_the_following_one_and_writes_nothing(exchanger, shutdown):
    add_readings(exchanger, ramp(0.2, 0.44, 61))  # 0.4 % a day, so 140 days to go
    point = add_point(exchanger)
    survey(point, "2023-05-01", 8), survey(point, "2025-05-01", 7)  # next in May 2027
    add_plan(exchanger, name="Pull", every="4 years", first_due=ahead(399), template="bundle-pull")
    add_plan(exchanger, name="Too far", every="4 years", first_due=ahead(400), template="bundle-pull")
    add_order(exchanger, title="Open", due=ahead(200), template="hydrotest"), add_order(exchanger, due=ahead(401))
    found = proposed(shutdown)
    advised = {"Clean E-1": True, "Thickness survey": False, "Pull": True, "Open": True}
    assert {title: line.is_advised for title, line in found.items()} == advised
    assert WorkOrder.objects.count() == 2
    orders = add_all(shutdown)
    assert {(order.status, order.scheduled_on) for order in orders} == {("scheduled", ahead(30))}
    assert (proposed(shutdown), run_pass().raised, WorkOrder.objects.exclude(flag="").count()) == ({}, [], 0)


def test_each_exchanger_looks_to_its_own_next_shutdown(exchanger, north):
    other, outside = add_exchanger(north, "E-2"), add_exchanger(north, "E-3")
    update_exchanger(exchanger, {"process_unit": "Crude"}, by=system())
    shutdown = add_shutdown(north, process_units=list(north.process_units.all()), exchangers=[other])
    add_shutdown(north, 100, exchangers=[other])
    services.cancel_shutdown(add_shutdown(north, 50), "Dropped", by=system())
    for each in (exchanger, other, outside):
        add_order(each, title=each.tag, due=ahead(300))
    assert (list(proposed(shutdown)), Proposal(shutdown).assumed) == (["E-1"], [exchanger])


def test_a_thin_wall_is_listed_but_never_put_off_by_default_and_no_data_is_said(exchanger, shutdown, pages):
    survey(add_point(exchanger), TODAY, 4)
    (line,) = proposed(shutdown).values()
    assert (line.is_advised, line.remark) == (False, "Due before the shutdown starts")
    page = pages().get(shutdown.get_absolute_url()).text
    assert (" checked" in page, "cannot be forecast for E-1" in page) == (False, True)


def test_hours_cost_and_missing_spares_allow_for_other_work_and_are_printed(exchanger, north, shutdown, pages):
    update_settings(north, {"labour_rate": Decimal(50)}, by=system())
    add_spare(exchanger, stock=2, unit_cost=Decimal(100), lead_days=21)
    add_order(exchanger, title="Pull", due=ahead(40), template="bundle-pull", estimated_cost=Decimal(700))
    add_order(exchanger, title="Look", due=ahead(50), template="internal-inspection")
    add_all(shutdown)
    add_order(exchanger, title="Sooner", due=ahead(5), template="corrective-repair")
    totals = totals_of(shutdown, Proposal(shutdown).jobs())
    assert (totals.hours, totals.cost) == (64 + 24, 88 * 50 + 2 * 100 + 700)
    assert [(each.needed, each.available, each.order_by) for each in totals.shortages] == [(2, 1, ahead(9))]
    text = pdf_text(pages("manager").get(f"/shutdowns/{shutdown.pk}/pack.pdf").content)
    for words in ("5,300 USD", "Missing spares", "not in this one", "Sooner", "match-marked", "entry permit"):
        assert words in text


def test_jobs_move_with_the_shutdown_and_stay_open_without_it(exchanger, north, shutdown):
    first, second = add_order(exchanger, title="A", due=ahead(90)), add_order(exchanger, title="B", due=ahead(90))
    add_all(shutdown)
    services.save_shutdown(north, shutdown, {"start": ahead(60), "end": ahead(61)}, by=system())
    assert fresh(first).scheduled_on == ahead(60)
    with pytest.raises(ValidationError, match="leaves out the job"):
        services.save_shutdown(north, shutdown, {"exchangers": [add_exchanger(north, "E-2")]}, by=system())
    services.remove_job(shutdown, first, by=system())
    services.cancel_shutdown(shutdown, "Dropped", by=system())
    assert {(each.status, each.scheduled_on) for each in map(fresh, (first, second))} == {("approved", None)}


def test_a_job_is_added_once_and_a_scope_stays_in_its_site(exchanger, south, shutdown, api):
    add_plan(exchanger, first_due=ahead(50))
    url = f"/api/v1/shutdowns/{shutdown.pk}/"
    refs = [line["ref"] for line in api().get(f"{url}proposal/").data["proposed"]]
    assert [api().post(f"{url}add-jobs/", {"refs": refs}).status_code for _ in range(2)] == [200, 400]
    assert WorkOrder.objects.count() == 1
    with pytest.raises(ValidationError, match="is not at North"):
        services.save_shutdown(shutdown.site, shutdown, {"exchangers": [add_exchanger(south)]}, by=system())


def test_a_plans_date_booked_for_a_shutdown_is_not_raised_again_and_earlier_dates_still_are(exchanger, shutdown):
    add_plan(exchanger, every="20 days", first_due=ahead(5))
    (booked,) = add_all(shutdown)
    assert (booked.due, [row["due"] for row in preview(ahead(70))]) == (ahead(45), list(map(ahead, (5, 25, 45, 65))))
    assert [order.due for days in (5, 25, 45, 65) for order in run_pass(ahead(days)).raised] == list(
        map(ahead, (5, 25, 65))
    )


def test_a_floating_plan_counts_on_from_the_job_done_in_the_shutdown(exchanger, north):
    add_plan(exchanger, every="1 year", first_due=ahead(200), basis="floating")
    complete(add_all(add_shutdown(north, 0))[0])
    assert [row["due"] for row in preview(ahead(400))] == [ahead(365)]
    assert (run_pass().raised, [row["due"] for row in preview(ahead(400))]) == ([], [ahead(365)])


def test_a_booked_order_that_is_cancelled_gives_the_date_back_to_its_plan(exchanger, shutdown, api):
    add_plan(exchanger, every="1 year", first_due=ahead(50))
    api().post(f"/api/v1/work-orders/{add_all(shutdown)[0].pk}/cancel/", {"reason": "No room in the stop"})
    assert [order.due for order in run_pass(ahead(50)).raised] == [ahead(50)]


def test_a_booked_order_is_brought_forward_and_flagged_if_its_plan_is(exchanger, shutdown):
    add_plan(exchanger, every="1 year", first_due=ahead(350))
    (booked,) = add_all(shutdown)
    add_plan(exchanger, every="1 year", first_due=ahead(40))
    assert (run_pass(ahead(40)).raised, fresh(booked).due, "has moved" in fresh(booked).flag) == ([], ahead(40), True)


def test_it_proposes_nothing_twice_and_nothing_that_is_done(exchanger, shutdown):
    add_readings(exchanger, ramp(0.2, 0.44, 61))
    add_plan(exchanger, name="Wash", every="1 year", first_due=ahead(100), template="mechanical-cleaning")
    survey(add_point(exchanger), TODAY, 4)
    complete(run_pass().raised[0])
    assert list(proposed(shutdown)) == ["Wash"]


def test_a_job_held_by_one_shutdown_does_not_hide_the_plans_next_date_from_another(exchanger, north):
    add_plan(exchanger, every="1 year", first_due=ahead(100))
    add_all(add_shutdown(north))
    assert [line.order.due for line in proposed(add_shutdown(north, 90)).values()] == [ahead(465)]


def test_a_job_on_an_exchanger_that_has_been_retired_since_says_so(exchanger, shutdown):
    order = add_order(exchanger, due=shutdown.end)
    services.add_jobs(shutdown, [f"order-{order.pk}"], by=system())
    update_exchanger(exchanger, {"status": "retired"}, by=system())
    assert [line.remark for line in Proposal(shutdown).jobs()] == ["E-1 is retired."]


@pytest.mark.parametrize("basis", ["fixed", "floating"])
def test_a_plans_job_that_needs_the_stop_and_is_due_before_it_is_listed_unticked(exchanger, shutdown, basis):
    add_plan(exchanger, name="Open", every="4 years", first_due=ahead(23), template="internal-inspection", basis=basis)
    add_plan(exchanger, name="Look", every="4 years", first_due=ahead(23), template="general-check")
    (line,) = proposed(shutdown).values()
    assert (line.order.title, line.is_advised, line.remark) == ("Open", False, "Due before the shutdown starts")
    (order,) = add_all(shutdown)
    assert (order.due, order.scheduled_on, proposed(shutdown)) == (ahead(23), ahead(30), {})
    assert [each.title for each in run_pass(ahead(23)).raised] == ["Look"]


def test_a_plan_with_dates_on_both_sides_of_the_start_offers_the_nearest_of_each(exchanger, shutdown):
    add_plan(exchanger, every="20 days", first_due=ahead(5), template="bundle-pull")
    before, after = Proposal(shutdown).candidates()
    assert [(each.order.due, each.is_advised) for each in (before, after)] == [(ahead(25), False), (ahead(45), True)]
    services.add_jobs(shutdown, [before.ref], by=system())
    assert [order.due for days in (5, 25, 45) for order in run_pass(ahead(days)).raised] == [ahead(5), ahead(45)]


def test_a_planned_cleaning_before_the_start_does_not_hide_a_forecast_one(exchanger, shutdown):
    add_readings(exchanger, ramp(0.2, 0.44, 61))
    add_plan(exchanger, name="Wash", every="4 years", first_due=ahead(5), template="mechanical-cleaning")
    assert {title: line.is_advised for title, line in proposed(shutdown).items()} == {"Wash": False, "Clean E-1": True}


def test_more_than_a_thousand_ticks_reach_the_shutdown(shutdown, exchanger, pages):
    order = add_order(exchanger, due=ahead(100))
    pages().post(f"/shutdowns/{shutdown.pk}/jobs/add/", {"jobs": [f"order-{order.pk}"] * 1500})
    assert fresh(order).scheduled_on == ahead(30)


def test_each_job_has_its_own_exchangers_spares_and_walls(north, shutdown):
    for tag, last in (("A", 7), ("B", 7.99), ("C", 5)):
        point = add_point(exchanger := add_exchanger(north, tag))
        survey(point, "2023-05-01", 8), survey(point, "2025-05-01", last)
        add_spare(exchanger, f"GK-{tag}")
        add_plan(exchanger, name="Pull", template="bundle-pull", every="9 years", first_due=ahead(99))
    add_spare(exchanger, "SHARED", fits=list(north.exchangers.exclude(tag="C")))
    lines = Proposal(shutdown).candidates()
    walls = {line.order.exchanger.tag: line.order.key for line in lines if line.order.key in ("survey", "thin-wall")}
    assert walls == {"A": "survey", "C": "thin-wall"}
    pulls = [{each.spare.code: each.needed for each in line.spares if each.spare} for line in lines if line.plan]
    assert pulls == [{"GK-A": 1, "SHARED": 1}, {"GK-B": 1, "SHARED": 1}, {"GK-C": 1}]
