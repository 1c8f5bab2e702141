"""Exchangers that are stored and assessed together keep their own circumstances, and share their queries."""

from datetime import timedelta

import pandas as pd
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from cmms.tables.models import Upload
from cmms.tables.undo import undo_import
from equipment.cleaning.services import log_cleaning
from equipment.fouling import transfer, working_out
from equipment.fouling.assessments import bring_up_to_date, mark_stale
from equipment.fouling.models import Assessment, MonthlyValue, Reading
from equipment.fouling.readings import withdraw_reading
from equipment.fouling.services import update_settings
from equipment.fouling.verification import check_assessments
from equipment.register.bundles import replace_bundle
from equipment.register.models import Exchanger
from equipment.register.services import record_plug_count
from tests.factories import LIMIT, TODAY, add_exchanger, add_readings, daily_readings, days_ago, load, ramp, system


def file_of(readings):
    rows = pd.concat(readings, names=["tag", "time"])
    return rows.rename(columns=lambda name: f"{name} [{'kg/s' if name.endswith('flow') else 'K'}]").to_csv()


def stored(tag):
    return Assessment.objects.get(exchanger__tag=tag)


@pytest.mark.parametrize("at_once", [2, 50])
def test_each_is_judged_by_its_own_plugs_cleanings_costs_and_site(north, south, monkeypatch, at_once):
    monkeypatch.setattr(transfer, "_EXCHANGERS_AT_ONCE", at_once)
    units = {tag: add_exchanger(north, tag, tube_count=100) for tag in ("plain", "plugged", "cleaned", "retubed")}
    add_exchanger(south, "patient")
    update_settings(south, {"stale_days": 60}, by=system())
    record_plug_count(units["plugged"], date=days_ago(400), plugged=20, by=system())
    log_cleaning(units["cleaned"], {"date": days_ago(60), "cost": 2000}, by=system())
    replace_bundle(units["retubed"], {"installed_on": days_ago(20)}, by=system())
    readings = {
        "plain": daily_readings([1.2] * 90),
        "plugged": daily_readings([0.3] * 90, open_share=0.8),
        "cleaned": daily_readings([0.9] * 30 + ramp(0, 0.25, 60)),
        "retubed": daily_readings([0.9] * 70 + [0.1] * 20),
        "patient": daily_readings([0.2] * 90, ending=days_ago(40)),
    }
    assert load("readings", file_of(readings)).created == 450

    found = [stored(tag) for tag in readings]
    assert [each.rf / LIMIT for each in found] == pytest.approx([1.2, 0.3, 0.25, 0.1, 0.2], abs=0.01)
    assert [each.state for each in found] == ["due", "ok", "ok", "ok", "ok"]
    assert [each.last_cleaning for each in found] == [None, None, days_ago(60), days_ago(20), None]
    assert [bool(each.cheapest_date) for each in found] == [False, False, True, False, False]
    assert set(MonthlyValue.objects.filter(site=south).values_list("exchanger__tag", flat=True)) == {"patient"}
    assert not list(check_assessments())


def test_one_file_may_add_correct_repeat_and_start_and_is_undone_whole(north):
    units = {tag: add_exchanger(north, tag) for tag in ("added", "corrected", "repeated", "withdrawn", "started")}
    for tag in ("added", "corrected", "repeated", "withdrawn"):
        add_readings(units[tag], [0.2] * 30, ending=days_ago(10))
    withdraw_reading(units["withdrawn"].readings.latest("time"), "Another unit's", by=system())
    before = set(Reading.objects.values_list("exchanger", "time", "hot_out"))
    readings = {
        "added": daily_readings([1.1] * 10),
        "corrected": daily_readings([0.5] * 20),
        "repeated": daily_readings([0.2] * 5, ending=days_ago(10)),
        "withdrawn": daily_readings([0.2], ending=days_ago(10)),
        "started": daily_readings([0.4] * 10),
    }
    outcome = load("readings", file_of(readings))
    assert (outcome.created, outcome.updated, outcome.unchanged) == (30, 10, 5)
    assert [unit.readings.count() for unit in units.values()] == [40, 40, 30, 29, 10]
    assert [stored(tag).rf / LIMIT for tag in units] == pytest.approx([1.1, 0.5, 0.2, 0.2, 0.4], abs=0.01)
    assert not list(check_assessments())

    undo_import(Upload.objects.get(pk=outcome.id), by=system())
    assert set(Reading.objects.values_list("exchanger", "time", "hot_out")) == before


def test_one_that_fails_does_not_take_the_others_with_it(north, monkeypatch, expects_logged_errors):
    for tag, area in (("A", 100.0), ("B", 99.0), ("C", 100.0)):
        add_exchanger(north, tag, area=area)
    assess = working_out.assess
    monkeypatch.setattr(working_out, "assess", lambda *given: 1 / 0 if given[1].area == 99 else assess(*given))
    load("readings", file_of(dict.fromkeys("ABC", daily_readings([0.1] * 10))))
    assert [stored(tag).state for tag in "ABC"] == ["ok", "no_data", "ok"]


def test_only_the_one_whose_inputs_changed_meanwhile_is_left_stale(north, monkeypatch):
    units = [add_exchanger(north, tag) for tag in "AB"]
    load("readings", file_of(dict.fromkeys("AB", daily_readings([0.1] * 10))))
    mark_stale(units)
    assess = working_out.assess
    monkeypatch.setattr(working_out, "assess", lambda *given: mark_stale(units[:1]) or assess(*given))
    bring_up_to_date(Exchanger.objects.all())
    assert [stored(tag).is_stale for tag in "AB"] == [True, False]


def test_each_site_is_assessed_on_its_own_day(north, south):
    south.time_zone = "Pacific/Auckland"  # where it is already tomorrow
    south.save()
    add_exchanger(north, "A"), add_exchanger(south, "B")
    load("readings", file_of(dict.fromkeys("AB", daily_readings([0.1] * 10))))
    assert [stored(tag).as_of for tag in "AB"] == [TODAY, TODAY + timedelta(days=1)]


def test_an_exchanger_more_costs_a_first_import_only_its_line_of_history(north):
    def queries(tags):
        for tag in tags:
            add_exchanger(north, tag)
        with CaptureQueriesContext(connection) as made:
            load("readings", file_of(dict.fromkeys(tags, daily_readings([0.1] * 6))))
        return len(made)

    queries("A")  # fills the caches
    assert queries("BCDEFG") - queries("HI") == 4
