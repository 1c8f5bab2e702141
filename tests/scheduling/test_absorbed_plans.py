from datetime import timedelta

import pytest

from scheduling.plans.models import Occurrence
from scheduling.plans.outlook import preview
from scheduling.scheduler.passes import run_pass
from tests.factories import TODAY, days_ago
from tests.files import pdf_text
from tests.scheduling.support import add_plan, checks_of, complete


def host_of(exchanger, **short):
    """A yearly job that is due with a monthly one, today unless that says otherwise."""
    short = {"name": "Grease the davit", "first_due": TODAY, **short}
    add_plan(exchanger, **short)
    add_plan(exchanger, name="Y", every="1 year", first_due=short["first_due"], checklist="Open", absorbs=short["name"])
    (host,) = run_pass().raised
    return host


def raised():
    return [(order.title, order.due) for order in run_pass().raised]


@pytest.mark.parametrize("basis", ["fixed", "floating"])
@pytest.mark.parametrize(
    ("checklist", "results", "comes_back"),
    [
        ("A\nB", ["passed", "passed", "not-checked"], True),
        ("A\nB", ["not-checked", "passed", "failed"], False),
        ("", ["passed", "not-checked"], True),
        ("", ["passed", "failed"], True),
        ("", ["passed", "passed"], False),
    ],
)
def test_it_comes_back_once_unless_its_checks_were_made(exchanger, basis, checklist, results, comes_back):
    complete(host_of(exchanger, checklist=checklist, basis=basis), results=results)
    expected = [("Grease the davit", TODAY)] if comes_back else []
    assert [(row["plan"], row["due"]) for row in preview(TODAY)] == expected
    assert (raised(), raised()) == (expected, [])


@pytest.mark.parametrize(("age", "expected"), [(7, []), (8, [("Grease the davit", TODAY)])])
def test_it_comes_back_if_the_job_was_done_over_a_week_before_it_joined(exchanger, age, expected):
    complete(host_of(exchanger), days_ago(age))
    assert raised() == expected


def test_it_is_done_by_an_early_job_that_it_had_joined(exchanger, clock):
    host = host_of(exchanger, first_due=days_ago(-9), lead_days=9)
    clock.shift(timedelta(days=1))
    complete(host, days_ago(-1))
    assert raised() == []


def test_it_is_judged_by_the_checks_that_it_brought(exchanger):
    host = host_of(exchanger, checklist="A")
    add_plan(exchanger, name="Grease the davit", first_due=TODAY, checklist="Reworded")
    complete(host, results=["passed", "not-checked"])
    assert raised() == [("Grease the davit", TODAY)]


def test_one_with_no_stored_checks_is_judged_by_its_plans(exchanger):
    host = host_of(exchanger, checklist="A")
    Occurrence.objects.update(checks=[], absorbed_on=None)
    complete(host, results=["passed", "not-checked"])
    assert raised() == [("Grease the davit", TODAY)]


@pytest.mark.parametrize(("checklist", "check"), [("", "The job “Grease the davit” is done"), ("A", "A")])
def test_the_crew_sees_it_on_the_phone_and_in_the_job_pack(exchanger, pages, checklist, check):
    host, client = host_of(exchanger, checklist=checklist), pages("technician")
    assert checks_of(host) == ["Open", check]
    assert "Also to be done in this job: Grease the davit" in client.get(f"/field/jobs/{host.pk}/").text
    assert "Grease the davit" in pdf_text(client.get(f"/work-orders/{host.pk}/job-pack.pdf").content)
