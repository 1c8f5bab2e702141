"""What holds for every form, shown on faults, readings and rounds."""

from datetime import UTC, datetime

import pytest
from django.db import IntegrityError

from cmms.accounts.models import User
from equipment.fouling.readings import log_reading
from scheduling.field.models import Delivery
from scheduling.notices.models import Notice
from scheduling.orders.models import WorkOrder
from tests.factories import days_ago
from tests.scheduling.field.phone import Taken
from tests.scheduling.support import add_order, fresh

FAULT = {"title": "Flange weeps", "priority": "2", "date": "2026-06-27T09:15"}
ROUND = {f"check_{index}": "passed" for index in range(4)} | {"date": str(days_ago(2))}


def form_at(exchanger, client, name, **headers):
    return Taken(client, f"/field/units/{exchanger.pk}/{name}/", **headers)


def test_a_fault_sent_twice_is_recorded_once_and_dates_from_when_it_was_seen(exchanger, pages, cast):
    fault = form_at(exchanger, pages("manager"), "fault")
    first = fault.send(photos=2, **FAULT)
    assert (first["state"], fault.send(photos=2)) == ("sent", first)
    order = WorkOrder.objects.get()
    assert (order.title, str(order.due), order.photos.count()) == ("Flange weeps", "2026-07-04", 2)
    assert order.comments.get().text == "It was seen at 2026-06-27 09:15, and reported later."
    with pytest.raises(IntegrityError):
        Delivery.objects.create(key=fault.values["key"], sent_by=cast.manager)


def test_a_refusal_keeps_nothing_so_the_corrected_form_goes_under_the_same_id(exchanger, pages):
    fault = form_at(exchanger, pages(), "fault")
    assert list(fault.send(**FAULT | {"date": "2026-07-02T09:15"})["errors"]) == ["date"]
    assert list(fault.send(**FAULT, seen="[1]")["errors"]) == ["seen"]
    assert not Delivery.objects.exists()
    assert fault.send(seen="")["state"] == "sent"


def test_a_recall_finds_that_the_form_has_arrived_or_else_stops_it_for_good(exchanger, pages):
    arrived, delayed = (form_at(exchanger, pages("technician"), "fault") for _ in range(2))
    receipt = arrived.send(**FAULT)
    assert arrived.recall().json() == receipt
    assert delayed.recall().json() == delayed.send(**FAULT) == {"state": "recalled"}
    assert WorkOrder.objects.count() == 1
    arrived.client = pages("planner")
    assert arrived.recall().status_code == 400, "another user's session knows nothing of it"


def test_one_users_form_cannot_be_sent_in_anothers_session(exchanger, pages):
    fault = form_at(exchanger, pages("technician"), "fault")
    fault.client = pages("planner")
    assert (fault.send(**FAULT)["state"], WorkOrder.objects.count()) == ("denied", 0)


def test_a_lost_permission_stops_a_form_but_does_not_unsay_what_was_recorded(exchanger, pages):
    sent, unsent = (form_at(exchanger, pages("technician"), "round") for _ in range(2))
    sent.send(**ROUND)
    User.objects.filter(username="technician").update(role="manager")
    assert sent.send()["state"] == "sent"
    assert unsent.send(**ROUND)["errors"] == {"__all__": ["Your role (manager) may not carry out work orders."]}


def test_a_reading_is_in_the_units_that_it_was_drawn_in_and_the_sites_time(exchanger, north, pages):
    north.time_zone = "America/Mexico_City"
    north.save()
    User.objects.update(units="us")
    reading = form_at(exchanger, pages("technician"), "reading")
    User.objects.update(units="si")
    answer = reading.send(time="2026-06-29T08:00", hot_in="212", cold_in="-40,0")
    stored = exchanger.readings.get()
    assert stored.time == datetime(2026, 6, 29, 14, tzinfo=UTC)
    assert (stored.hot_in, stored.cold_in) == pytest.approx((373.15, 233.15))
    assert "left out of the trend" in answer["warnings"][0]


@pytest.mark.parametrize(
    ("language", "numbers"),
    [
        ("en", {"12,5": 12.5, "0,125": 0.125, "1.250": 1.25, "1,250": None, "1,250.5": None, "nan": None}),
        ("es-AR", {"12.5": 12.5, "1250,125": 1250.125, "1.250": None, "1,250": None, "1 250": None}),
    ],
)
def test_either_decimal_mark_is_read_and_a_number_that_could_be_thousands_is_not(exchanger, pages, language, numbers):
    client, found = pages(), {}
    for minute, text in enumerate(numbers):
        reading = form_at(exchanger, client, "reading", HTTP_ACCEPT_LANGUAGE=language)
        reading.headers = {}
        answer = reading.send(time=f"2026-06-29T08:0{minute}", hot_flow=text)
        found[text] = None if "hot_flow" in answer.get("errors", ()) else exchanger.readings.latest("time").hot_flow
    assert found == numbers


def test_a_reading_does_not_replace_the_historians_unasked(exchanger, pages, cast):
    reading = form_at(exchanger, pages(), "reading")
    log_reading(exchanger, datetime(2026, 6, 29, 8, tzinfo=UTC), {"hot_in": 423.15}, by=cast.planner)
    reading.send(time="2026-06-29T08:00", hot_in="148", hot_out="90")
    assert reading.sides() == [(["148 °C"], ["150 °C"])]
    reading.choose("theirs")
    assert exchanger.readings.values_list("hot_in", "hot_out").get() == pytest.approx((423.15, 363.15))


def test_the_photos_of_a_reading_are_filed_with_the_exchanger(exchanger, pages):
    form_at(exchanger, pages("technician"), "reading").send(photos=2, time="2026-06-29T08:00", hot_in="148")
    filed = exchanger.documents.filter(kind="photo").values_list("number", flat=True)
    assert list(filed) == ["2026-06-29 08:00 #1", "2026-06-29 08:00 #2"]


def test_a_round_completes_the_order_that_waits_for_it(exchanger, pages):
    waiting, later = (add_order(exchanger, template="operator-round", due=days_ago(days)) for days in (3, -4))
    form_at(exchanger, pages("technician"), "round").send(photos=1, **ROUND)
    assert (fresh(waiting).completed_on, waiting.photos.count(), fresh(later).is_open) == (days_ago(2), 1, True)


def test_an_unplanned_round_tells_planners_only_of_what_failed(exchanger, pages):
    round_ = form_at(exchanger, pages("technician"), "round")
    assert list(round_.send(**ROUND | {"check_2": ""})["errors"]) == ["check_2"]
    round_.send(check_2="failed")
    follow_up, done = WorkOrder.objects.all()
    assert (done.status, follow_up.title) == ("completed", "Put right: No new noise, knocking or shaking")
    assert [each.title for each in Notice.objects.filter(kind=Notice.Kind.ORDER_RAISED)] == [follow_up.headline]


def test_a_round_with_no_check_made_stays_due(exchanger, pages, api):
    due, unchecked = add_order(exchanger, template="operator-round", due=days_ago(3)), ["not-checked"] * 4
    round_ = form_at(exchanger, pages("technician"), "round")
    answer = round_.send(**ROUND | {f"check_{index}": result for index, result in enumerate(unchecked)})
    assert "No check was made" in answer["errors"]["__all__"][0]
    by_api = api().post(f"/api/v1/work-orders/{due.pk}/complete-job/", {"date": days_ago(1), "results": unchecked})
    assert (by_api.status_code, fresh(due).is_open) == (400, True)
    assert (round_.send(check_0="passed")["state"], fresh(due).is_open) == ("sent", False)
