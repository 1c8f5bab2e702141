"""A completion that was entered by mistake is taken back. Today is 2026-06-30."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from equipment.cleaning.services import log_cleaning
from equipment.fouling.assessments import current_assessment
from equipment.register.bundles import record_plugs, replace_bundle
from equipment.register.services import revise_datasheet
from inspections.failures.models import Failure
from scheduling.orders import entries, workflow
from scheduling.orders.models import WorkOrder
from scheduling.orders.reopening import reopen_order
from scheduling.plans.outlook import preview
from scheduling.scheduler.passes import run_pass
from scheduling.shutdowns.services import cancel_shutdown
from tests.factories import TODAY, add_readings, days_ago, load, system
from tests.inspections.support import add_point, standings, status, survey
from tests.scheduling.support import add_order, add_plan, add_spare, complete, fresh
from tests.scheduling.test_shutdowns import add_all, add_shutdown, ahead, proposed


def reopen(order, by=None):
    return reopen_order(order, "Wrong order", by=by or system())


def raised():
    return run_pass().raised


def dates(days=400):
    return [(row["plan"], row["due"]) for row in preview(ahead(days))]


def open_orders():
    return list(WorkOrder.objects.open().order_by("pk"))


@pytest.mark.parametrize("is_closed", [False, True])
def test_the_order_is_as_it_was_before_and_the_history_keeps_the_rest(exchanger, cast, api, pages, is_closed):
    spare = add_spare(exchanger, unit_cost=Decimal(40))
    order = workflow.plan_order(
        add_order(exchanger, template="corrective-repair"), {"scheduled_on": TODAY}, by=system()
    )
    workflow.hold_order(workflow.start_order(order, by=cast.technician), "No crane", by=cast.technician)
    entries.book_labour(order, {"date": TODAY, "hours": 2, "who": "Ana", "rate": Decimal(50)}, by=system())
    entries.set_spare(order, spare=spare, used=1, by=system())
    entries.set_costs(order, {"other_cost": Decimal("10.10")}, by=system())
    client, path = api(), f"/api/v1/work-orders/{order.pk}/"
    before = client.get(path).json()
    complete(order, hours=8, spares={spare: 3}, cost=Decimal(900), downtime_hours=6, notes="All tight")
    if is_closed:
        workflow.close_order(order, by=system())

    assert client.post(f"{path}reopen/", {"reason": "It was E-2"}).json() == before
    spare.refresh_from_db()
    assert (before["status"], fresh(order).cost, spare.stock) == ("on-hold", Decimal("150.10"), 4)
    page = pages().get(order.get_absolute_url()).text
    assert all(words in page for words in ("It was E-2", "All tight", "Cleared the checklist"))
    assert "It was E-2" in cast.technician.receipts.get(notice__kind="order.reopened").notice.text


def test_what_was_booked_or_corrected_since_stays(exchanger):
    spare, order = add_spare(exchanger), add_order(exchanger)
    complete(order, hours=8, spares={spare: 3}, cost=Decimal(900))
    entries.book_labour(order, {"date": TODAY, "hours": 2, "who": "Ana"}, by=system())
    entries.set_spare(order, spare=spare, used=2, by=system())
    entries.set_costs(order, {"other_cost": Decimal(700)}, by=system())
    order = reopen(order)
    assert (order.hours_worked, order.spares.get().used, order.other_cost) == (2, 2, 700)


def test_it_takes_a_done_order_a_reason_and_the_role(exchanger, cast, pages):
    order = add_order(exchanger)
    with pytest.raises(ValidationError, match="cannot be reopened"):
        reopen(order)
    complete(order)
    with pytest.raises(ValidationError, match="what was wrong"):
        reopen_order(order, " ", by=cast.planner)
    for user in (cast.technician, cast.manager, cast.outsider):
        with pytest.raises(PermissionDenied):
            reopen(order, user)
    path = f"{order.get_absolute_url()}reopen/"
    assert path in pages("inspector").get(order.get_absolute_url()).text
    pages("inspector").post(path, {"reason": "Not done"})
    assert fresh(order).status == "requested"


class TestACleaning:
    @pytest.fixture
    def order(self, exchanger):
        add_readings(exchanger, [1.5] * 20, ending=days_ago(3))
        return raised()[0]

    def test_the_run_goes_on_and_the_right_day_can_be_given(self, order, exchanger):
        wrong = complete(order).cleaning
        assert current_assessment(exchanger).state == "no_data"
        reopen(order)
        wrong.refresh_from_db()
        assert ("Wrong order" in wrong.voided_because, current_assessment(exchanger).state) == (True, "due")
        assert (raised(), fresh(order).flag) == ([], "")
        complete(order, days_ago(2))
        assert current_assessment(exchanger).last_cleaning == days_ago(2)

    def test_one_that_was_logged_already_loses_only_what_the_order_added(self, order, exchanger):
        logged = log_cleaning(exchanger, {"date": TODAY, "cost": Decimal("99.90")}, by=system()).cleaning
        complete(order, method="hydroblast", cost=Decimal(500))
        assert "so it stays" in reopen(order).flag
        logged.refresh_from_db()
        assert (logged.voided_because, logged.method, logged.cost) == ("", "", Decimal("99.90"))

    def test_one_that_another_order_stands_on_stays(self, order, exchanger):
        complete(order)
        other = complete(add_order(exchanger, template="mechanical-cleaning"))
        assert "so it stays" in reopen(order).flag
        assert fresh(other).cleaning.voided_because == ""

    def test_one_without_a_footprint_is_voided_and_its_hours_are_left(self, order, exchanger):
        complete(order, hours=8)
        WorkOrder.objects.update(footprint=None)
        order = reopen(order)
        assert (order.status, order.hours_worked, "left as they were" in order.flag) == ("approved", 8, True)
        assert not exchanger.cleanings.in_force().exists()

    def test_the_inspection_after_an_unsafe_one_is_not_got_rid_of(self, order, exchanger, cast):
        revise_datasheet(exchanger, {"tube_material": "TP316L"}, by=system())
        unsafe = {"solvent": "HCl", "done_anyway_because": "Wrong drum"}
        check = complete(order, **unsafe).follow_ups.get()
        assert f"{check} stays open" in reopen(order, cast.planner).flag
        assert (fresh(check).is_open, "reopened" in fresh(check).flag) == (True, True)
        assert list(complete(order, days_ago(1), **unsafe).follow_ups.all()) == [check]


class TestPlugs:
    @pytest.fixture
    def order(self, exchanger):
        load("tubes", f"tag,date,row,tube,wall_loss [%]\nE-1,{days_ago(9)},1,1,70\nE-1,{days_ago(9)},1,2,65\n")
        return next(each for each in raised() if each.key == "plugs")

    @pytest.mark.parametrize("age", [5, 3, 1])
    def test_only_its_own_are_withdrawn(self, order, exchanger, age):
        record_plugs(exchanger, [(1, 2)], days_ago(age), by=system())
        complete(order, days_ago(3), tubes="1-1, 1-2")
        reopen(order)
        assert list(exchanger.plugs.values_list("tube", "date")) == [(2, days_ago(age))]
        assert status(exchanger, "tubes")["plug_list"] == ["1-1"]

    def test_those_of_a_bundle_that_is_gone_cannot_be(self, order, exchanger):
        complete(order, days_ago(3), tubes="1-1, 1-2")
        replace_bundle(exchanger, {"installed_on": days_ago(1)}, by=system())
        with pytest.raises(ValidationError, match="replaced since"):
            reopen(order)
        assert (fresh(order).is_done, exchanger.plugs.count()) == (True, 2)


class TestADefect:
    @pytest.fixture
    def repairs(self, exchanger, clock):
        """One that was completed, and the one raised because the wall was still thin a fortnight later."""
        survey(add_point(exchanger), days_ago(2), 4)
        first = complete(*raised())
        clock.shift(timedelta(days=15))
        return first, *raised()

    def test_it_takes_the_place_of_the_order_raised_since(self, repairs, cast):
        first, second = repairs
        assert reopen(first, cast.planner).days_overdue == 17
        assert (raised(), open_orders(), fresh(second).status) == ([], [first], "cancelled")
        assert cast.inspector.receipts.filter(notice__kind="order.reopened").exists()

    def test_which_does_not_count_as_a_judgement_that_no_repair_is_needed(self, repairs):
        complete(reopen(repairs[0]))
        assert [order.trigger for order in raised()] == ["thin-wall"]

    def test_unless_that_has_begun_or_is_done(self, repairs):
        first, second = repairs
        workflow.start_order(workflow.approve_order(second, by=system()), by=system())
        with pytest.raises(ValidationError, match=f"{second} is open for the same need"):
            reopen(first)
        complete(second)
        with pytest.raises(ValidationError, match=f"{second} has met the same need"):
            reopen(first)

    def test_a_leak_is_unrepaired_again(self, exchanger):
        order = add_order(exchanger)
        Failure.objects.create(exchanger=exchanger, date=days_ago(3), mode="ELP", work_order=order)
        complete(order)
        assert standings(exchanger) == []
        reopen(order)
        assert standings(exchanger) == [("Failure", "warning")]


def test_a_follow_up_is_cancelled_unless_it_has_been_taken_up(exchanger):
    add_plan(exchanger, checklist="Leaks\nNoise")
    (order,) = raised()
    noise, leaks = complete(order, results=["failed", "failed"]).follow_ups.all()
    workflow.approve_order(leaks, by=system())
    assert f"{leaks} stays open" in reopen(order).flag
    assert (fresh(noise).status, open_orders()) == ("cancelled", [order, leaks])


class TestAPlan:
    def test_its_inspection_is_overdue_again_and_the_record_is_free(self, exchanger, api):
        add_plan(exchanger, every="1 year", basis="floating", template="thickness-survey")
        (order,) = raised()
        record = survey(add_point(exchanger), TODAY, 9)
        complete(order, inspection=record)
        assert api().get("/api/v1/dashboard/figures/").json()["overdue_inspections"] == 0
        reopen(order)
        assert api().get("/api/v1/dashboard/figures/").json()["overdue_inspections"] == 1
        assert complete(order, inspection=record).inspection == record

    def test_a_floating_one_counts_from_the_corrected_day(self, exchanger):
        add_plan(exchanger, every="20 days", basis="floating", lead_days=30)
        (order,) = raised()
        before = dates()
        complete(order)
        (wrong,) = raised()
        reopen(order)
        assert (raised(), dates(), wrong.due, fresh(wrong).status) == ([], before, ahead(20), "cancelled")
        complete(order, days_ago(8))
        assert [each.due for each in raised()] == [ahead(12)]

    def test_a_floating_one_that_has_gone_on_since_stays_where_it_is(self, exchanger):
        add_plan(exchanger, every="5 days", basis="floating")
        first = complete(*raised(), days_ago(8))
        complete(*raised(), days_ago(1))
        reopen(first)
        assert dates(5) == [("Round", days_ago(10)), ("Round", ahead(4))]

    def test_a_fixed_one_keeps_the_orders_that_it_would_have_raised_anyway(self, exchanger):
        add_plan(exchanger, every="20 days", lead_days=10)
        first, second = raised()
        reopen(complete(first))
        assert (raised(), open_orders()) == ([], [first, second])

    @pytest.mark.parametrize("is_booked", [False, True])
    def test_a_fixed_one_no_longer_counts_from_early_work(self, exchanger, north, is_booked):
        add_plan(exchanger, every="100 days", first_due=ahead(90), lead_days=0 if is_booked else 90)
        (order,) = add_all(add_shutdown(north, 0)) if is_booked else raised()
        complete(order)
        assert [each.due for each in run_pass(ahead(100)).raised] == [ahead(100)]
        reopen(order)
        assert (open_orders(), [due for _, due in dates(300)]) == ([order], [ahead(90), ahead(190), ahead(290)])

    @pytest.mark.parametrize("has_had_a_pass", [False, True])
    def test_a_date_that_was_done_far_too_early_is_its_orders_again(self, exchanger, has_had_a_pass):
        add_plan(exchanger, every="1 week", first_due=TODAY, lead_days=21)
        orders, before = raised(), dates(40)
        complete(orders[1])
        assert not has_had_a_pass or len(raised()) == 1
        reopen(orders[1])
        assert (raised(), open_orders(), dates(40), orders[1].occurrences.count()) == ([], orders, before, 1)

    @pytest.mark.parametrize("has_had_a_pass", [False, True])
    def test_an_absorbed_one_that_was_left_out_is_in_the_job_again(self, exchanger, has_had_a_pass):
        add_plan(exchanger, first_due=TODAY, checklist="Leaks")
        add_plan(exchanger, name="Overhaul", every="1 year", first_due=TODAY, absorbs="Round")
        (host,) = raised()
        complete(host, results=["not-checked"])
        assert not has_had_a_pass or len(raised()) == 1
        reopen(host)
        assert (raised(), open_orders(), host.absorbed_plans()) == ([], [host], ["Round"])


class TestAShutdown:
    @pytest.fixture
    def job(self, exchanger, north):
        add_order(exchanger, needs_shutdown=True)
        return complete(*add_all(add_shutdown(north, 0)))

    def test_has_the_job_still_to_do(self, job):
        assert (reopen(job).status, fresh(job).shutdown_job.shutdown.covers(job.day)) == ("scheduled", True)

    def test_that_was_cancelled_does_not_keep_it_from_the_next(self, job, north, cast):
        cancel_shutdown(job.shutdown_job.shutdown, "No crew", by=system())
        assert "Schedule it again" in reopen(job, cast.inspector).flag
        assert list(proposed(add_shutdown(north, 2))) == ["Mend it"]


def test_what_it_and_an_unsafe_cleaning_store_is_retold_in_spanish(exchanger, pages):
    def in_spanish(record):
        return pages().get(record.get_absolute_url(), headers={"accept-language": "es"}).text

    revise_datasheet(exchanger, {"tube_material": "TP316L"}, by=system())
    order = add_order(exchanger, template="chemical-cleaning")
    check = complete(order, solvent="HCl", done_anyway_because="Otro tambor").follow_ups.get()
    shown = in_spanish(order) + in_spanish(check)
    reopen_order(order, "Fue otro", by=system())
    shown += in_spanish(order) + in_spanish(check) + in_spanish(exchanger.cleanings.get())
    english = (
        "forbidden",
        "reason given",
        "against a",
        "Reopened",
        "Check passed",
        "stays open",
        "came of",
        "Checklist",
    )
    assert ([words for words in english if words in shown], f"Reabrió {order}: Fue otro" in shown) == ([], True)
