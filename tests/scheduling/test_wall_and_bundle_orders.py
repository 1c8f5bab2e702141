"""One order for a part that fails two ways, and the reviews of a rating and of a bundle."""

from datetime import timedelta

import pytest

from equipment.calculations.kept import keep
from equipment.register.bundles import record_plugs, replace_bundle
from equipment.register.services import record_plug_count, revise_datasheet
from inspections.mechanical.models import SaddleDetails
from inspections.thickness.services import update_point
from scheduling.orders import deferrals, workflow
from scheduling.orders.models import Priority, WorkOrder
from scheduling.scheduler.passes import run_pass
from tests.factories import TODAY, add_exchanger, days_ago, system
from tests.inspections.support import MM, add_point, survey
from tests.inspections.test_thickness import CYLINDER
from tests.scheduling.support import complete, fresh
from tests.scheduling.test_shutdowns import add_shutdown, proposed


def raised():
    return run_pass().raised


class TestAThinShell:
    """P·R/2t is 6 MPa × 0.3 m / (2 × 6.4 mm) = 141 MPa, against S·E of 110: it fails on its saddles."""

    @pytest.fixture
    def shell(self, north):
        vessel = add_exchanger(north, shell_id=0.6, shell_design_pressure=6e6, shell_material="SA-516 Gr.70")
        point = add_point(vessel, stress=130e6, joint_efficiency=0.85, t_min=5 * MM)
        survey(point, days_ago(10), 6.4)
        return point

    def put_on_saddles(self, shell):
        kept = {"load": 11e3, "length": 1, "head_depth": 0.25, "overhang": 0.25, "width": 0.18, "angle": 120}
        keep(SaddleDetails, shell.exchanger, kept, by=system())

    def test_gets_one_order_that_gives_both_reasons(self, shell):
        self.put_on_saddles(shell)
        survey(shell, days_ago(2), 4.9)
        (order,) = raised()
        reason = order.evidence["reason"]
        assert (order.key, order.priority, order.due) == ("thin-wall", Priority.URGENT, days_ago(2))
        assert ("below its minimum" in reason, "Shell on its saddles" in reason, raised()) == (True, True, [])
        complete(order)
        assert raised() == []

    def test_whose_saddle_order_is_open_has_that_taken_over(self, shell, north, cast):
        self.put_on_saddles(shell)
        (order,) = raised()
        deferrals.ask_deferral(order, until=days_ago(-90), reason="Next stop", by=cast.planner)
        deferrals.decide_deferral(order, approve=True, by=cast.inspector)
        update_point(shell, {"t_min": 7 * MM}, by=system())
        assert [title for title in proposed(add_shutdown(north)) if "repair" in title] == [order.title]
        assert raised() == []
        order = fresh(order)
        assert (order.title, order.due) == ("Wall at minimum: assess and repair", days_ago(10))

    def test_whose_wall_order_was_cancelled_is_ordered_when_the_saddles_fail_too(self, shell, cast):
        survey(shell, days_ago(2), 4.9)
        workflow.cancel_work_order(*raised(), "A local pit", by=cast.inspector)
        self.put_on_saddles(shell)
        assert ["saddles" in order.evidence["reason"] for order in raised()] == [True]

    def test_keeps_both_orders_if_it_has_them(self, shell):
        self.put_on_saddles(shell)
        (saddles,) = raised()
        WorkOrder.objects.update(key="aside", trigger="request")
        survey(shell, days_ago(2), 4.9)
        (wall,) = raised()
        WorkOrder.objects.filter(pk=saddles.pk).update(key=saddles.key, trigger=saddles.trigger)
        assert (raised(), fresh(saddles).flag, fresh(saddles).key, fresh(wall).flag) == ([], "", saddles.key, "")

    def test_and_a_thin_channel_are_two_defects(self, shell):
        self.put_on_saddles(shell)
        channel = {"kind": "flange", "side": "tube", "t_min": 5 * MM}
        point = add_point(shell.exchanger, "C-1")
        point.component = shell.exchanger.components.create(name="Channel", nominal=10 * MM, **channel)
        point.save()
        survey(point, days_ago(2), 4.9)
        assert {order.key for order in raised()} == {"thin-wall", "check-shell-on-its-saddles"}


def test_a_wall_that_will_not_hold_its_design_pressure_until_the_next_survey_is_reviewed_once(exchanger, clock):
    """0.4 mm a year over twice two years leaves 3.3 mm, which holds 1.28 MPa of the 1.5."""
    point = add_point(exchanger, **CYLINDER)
    survey(point, "2022-06-30", 6.5), survey(point, TODAY, 4.9)
    (order,) = raised()
    assert (order.trigger, order.due, order.guards_integrity) == ("rating", days_ago(-30), True)
    assert "85.5 % of its design pressure" in order.evidence["reason"]
    complete(order)
    clock.shift(timedelta(days=30))
    assert raised() == []


class TestAReviewOfTheRating:
    @pytest.fixture
    def point(self, exchanger):
        survey(point := add_point(exchanger, **CYLINDER), "2022-06-30", 6.5)
        survey(point, days_ago(60), 4.9)
        return point

    def reviews(self):
        return [each for each in raised() if each.trigger == "rating"]

    def test_is_not_put_off_by_a_new_reading(self, point):
        (order,) = self.reviews()
        survey(point, TODAY, 4.8), raised()
        assert fresh(order).due == days_ago(30)

    def test_does_not_cover_a_reading_from_after_it_was_done(self, point):
        (order,) = self.reviews()
        survey(point, days_ago(1), 4.8), raised()
        complete(order, days_ago(20))
        assert len(self.reviews()) == 1

    def test_nor_a_thinner_one_of_the_same_day(self, point):
        complete(*self.reviews())
        survey(point, days_ago(60), 4.3)
        assert len(self.reviews()) == 1


def test_a_vessel_that_has_been_rerated_needs_no_review(exchanger):
    revise_datasheet(exchanger, {"shell_design_pressure": 1.5e6, "shell_mawp": 1.2e6}, by=system())
    survey(add_point(exchanger, **CYLINDER | {"design_pressure": None}), TODAY, 12)
    assert raised() == []


class TestRetubing:
    @pytest.fixture
    def exchanger(self, north):
        return add_exchanger(north, tube_count=100)

    def test_is_reviewed_from_the_day_that_a_tenth_was_passed(self, exchanger):
        record_plugs(exchanger, [(1, tube) for tube in range(1, 11)], days_ago(50), by=system())
        assert raised() == []
        record_plugs(exchanger, [(2, 1)], days_ago(20), by=system())
        (order,) = raised()
        assert (order.trigger, order.due, order.priority) == ("retubing", days_ago(20 - 180), Priority.NORMAL)
        record_plugs(exchanger, [(2, 2)], TODAY, by=system())
        assert (raised(), fresh(order).due, "12.0 %" in fresh(order).evidence["reason"]) == ([], order.due, True)

    def test_is_reviewed_again_only_when_more_are_plugged(self, exchanger, clock):
        record_plug_count(exchanger, date=days_ago(20), plugged=11, by=system())
        complete(*raised())
        clock.shift(timedelta(days=30))
        assert raised() == []
        record_plug_count(exchanger, date=TODAY, plugged=15, by=system())
        (order,) = raised()
        assert order.due == days_ago(-180)
        replace_bundle(exchanger, {"installed_on": days_ago(-5)}, by=system())
        assert (raised(), "no longer" in fresh(order).flag) == ([], True)
