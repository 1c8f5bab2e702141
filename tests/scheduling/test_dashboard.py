import re
from datetime import UTC, date, datetime, time
from decimal import Decimal
from html import unescape
from itertools import product
from unittest import mock

import pandas as pd
import pytest

from cmms.accounts.models import Site
from equipment.cleaning.services import log_cleaning
from equipment.fouling.readings import store_readings
from equipment.register.services import update_exchanger
from inspections.failures.services import save_failure, void_failure
from inspections.records.models.concerns import STANDINGS, Concern
from scheduling.dashboard import deadlines
from scheduling.dashboard.condition import CONSEQUENCES, risk_of
from scheduling.orders import deferrals, workflow
from scheduling.orders.settings import update_settings
from tests.factories import LIMIT, TODAY, add_exchanger, add_readings, daily_readings, days_ago, exact_reading, system
from tests.files import pdf_text
from tests.inspections.support import add_point, survey
from tests.scheduling.support import add_order, complete


def figures(api, query=""):
    return api("manager").get(f"/api/v1/dashboard/figures/?{query}").json()


def lost_mw(share):
    """By `ht`: the hot stream's duty when clean, less that when fouled."""
    return 20 * 2500 * (exact_reading(share * LIMIT)["hot_out"] - exact_reading(0)["hot_out"]) / 1e6


def test_energy_money_and_co2_lost_and_regained(exchanger, api):
    add_readings(exchanger, [0.8] * 10, ending=days_ago(21))
    log_cleaning(exchanger, {"date": days_ago(20)}, by=system())
    add_readings(exchanger, [0.2] * 20)
    found = figures(api)
    lost, regained = 24 * (10 * lost_mw(0.8) + 20 * lost_mw(0.2)), 24 * 20 * (lost_mw(0.8) - lost_mw(0.2))
    for total, mwh in ((found["lost"], lost), (found["regained"], regained)):
        expected = (mwh, mwh / 0.75 * 30, mwh / 0.75 * 0.2)
        assert (total["mwh"], total["money"]["USD"], total["co2_tonnes"]) == pytest.approx(expected, rel=1e-3)
    in_may = figures(api, "start=2026-05&end=2026-05")
    assert (in_may["lost"]["mwh"], in_may["regained"]["mwh"]) == (pytest.approx(24 * lost_mw(0.8), rel=1e-3), 0)


def test_hours_out_of_service_cost_nothing(exchanger, api):
    running = daily_readings([0.5] * 10)
    stopped = running.assign(hot_flow=0.0, cold_flow=0.0).shift(freq="12h")
    store_readings(exchanger, pd.concat([running, stopped]).sort_index(), source="a test", by=system())
    assert figures(api)["lost"]["mwh"] == pytest.approx(12 * 10 * lost_mw(0.5), rel=1e-3)


def test_an_empty_plant_shows_unknowns_and_no_ok(exchanger, api, pages):
    found = figures(api)
    assert (found["lost"]["mwh"], found["work"]["compliance"], found["mtbf_years"]) == (None, None, None)
    assert (found["units"][0]["integrity"]["no_data"], found["risks"]["unknown"]["unset"]) == (1, 1)
    assert "Integrity is unknown for 1 of 1" in pdf_text(pages("manager").get("/dashboard/report.pdf").content)
    assert {risk_of("very-high", each) for each in CONSEQUENCES} == {"high"}


@pytest.fixture
def plant(north, south, cast, clock):
    """Four exchangers in four conditions, and orders that met six fates."""
    thin, late, sound, unseen, retired = units = [
        add_exchanger(north, tag) for tag in ("THIN", "LATE", "OK", "NEW", "X")
    ]
    for unit, criticality in zip(units, ("low", "high", "high", "", "high"), strict=True):
        update_exchanger(unit, {"criticality": criticality, "process_unit": "Crude"}, by=system())
    for unit in (thin, retired, add_exchanger(south, "THEIRS")):
        survey(add_point(unit), TODAY, 4)
    update_exchanger(retired, {"status": "retired"}, by=system())
    for unit, readings in ((late, {"2021-06-30": 8, "2023-06-30": 7}), (sound, {"2024-06-30": 9.1, TODAY: 9})):
        point = add_point(unit)
        for day, millimetres in readings.items():
            survey(point, day, millimetres)
    add_readings(unseen, [1.5] * 9)
    save_failure(late, None, {"date": date(2021, 6, 30), "mode": "INL"}, by=system())

    update_settings(north, {"crew_hours": 20, "labour_rate": Decimal(50)}, by=system())
    complete(add_order(sound, due=days_ago(20), source="preventive"), days_ago(20), hours=6)
    complete(add_order(sound, due=days_ago(20)), days_ago(19), hours=2, cost=Decimal(900))
    deferred = add_order(sound, due=days_ago(9), source="predictive")
    deferrals.ask_deferral(deferred, until=days_ago(-9), reason="Rain", by=cast.planner)
    complete(deferrals.decide_deferral(deferred, approve=True, by=cast.inspector))
    workflow.cancel_work_order(add_order(sound, due=days_ago(5)), "Not wanted", by=system())
    add_order(sound, due=days_ago(1), hours=30), add_order(sound, due=TODAY, hours=20)
    add_order(sound, due=days_ago(-91), hours=500)
    add_order(south.exchangers.get(), due=days_ago(3), hours=99)


@pytest.mark.usefixtures("plant")
def test_each_figure_follows_its_definition(api, pages):
    found = figures(api)
    work = {"due": 4, "on_time": 1, "compliance": 0.25, "open": 2, "overdue": 1, "backlog_weeks": 2.5, "done": 3}
    assert found["work"].items() >= (work | {"due_later": 1, "corrective": 1, "cost": {"USD": 300 + 100 + 900}}).items()
    (unit,) = found["units"]
    assert unit["integrity"] == {"alarm": 1, "warning": 1, "due_soon": 0, "no_data": 1, "ok": 1}
    assert unit["fouling"] == {"due": 1, "due_soon": 0, "no_data": 3, "ok": 0}
    cells = {(row, column) for row, counts in found["risks"].items() for column, count in counts.items() if count}
    assert cells == {("very-high", "low"), ("high", "high"), ("low", "high"), ("unknown", "unset")}
    # LATE had 2 mm to go at 0.5 mm a year, three years ago.
    lives = {each["tag"]: each["life_years"] for each in found["lives"]}
    assert (list(lives), lives["LATE"]) == (["THIN", "LATE", "OK"], pytest.approx(1, abs=0.02))
    assert ([each["tag"] for each in found["overdue"]], found["mtbf_years"]) == (["LATE"], pytest.approx(20, rel=0.01))
    report = pdf_text(pages("manager").get("/dashboard/report.pdf?month=2026-06").content)
    assert all(words in report for words in ("1,300 USD", "at or below its minimum", "A deferral does not move"))
    assert "THEIRS" not in report


@pytest.mark.usefixtures("plant")
def test_every_figure_opens_the_list_behind_it(pages):
    client = pages("manager")
    page = client.get("/dashboard/")

    def rows(url):
        return len(client.get(unescape(url)).context["table"].rows)

    behind = {each.label: rows(each.url) for each in page.context["dashboard"].figures() if each.label != "MTBF"}
    assert behind == {
        **{"Lost to fouling": 1, "Regained by cleaning": 1, "Work cost": 3, "Schedule compliance": 3},
        **{"Planned work": 1, "Backlog": 2, "Overdue inspections": 1},
    }
    counts = re.findall(r'href="(/dashboard/exchangers/\?[^"]+)">(?:<span[^>]*>)?(\d+)<', page.text)
    assert len(counts) == 10
    assert [rows(url) for url, _ in counts] == [int(count) for _, count in counts]


def test_a_period_or_site_that_cannot_be_used_is_refused(api, pages, south):
    for query in ("start=2026-02&end=2026-01", "end=0001-01", f"site={south.pk}"):
        assert api().get(f"/api/v1/dashboard/figures/?{query}").status_code == 400
        assert "alert-danger" in pages().get(f"/dashboard/?{query}").text


def test_a_planned_inspection_that_is_late_is_overdue_too(exchanger, api):
    add_order(exchanger, template="external-inspection", due=days_ago(100))
    add_order(exchanger, template="hydrotest", due=TODAY)
    found = figures(api)
    assert (found["overdue_inspections"], found["units"][0]["integrity"]["warning"]) == (1, 1)


@pytest.mark.usefixtures("plant")
@pytest.mark.parametrize("query", ["", "site={}"])
def test_the_whole_company_has_the_figures_of_all_its_sites(api, cast, north, south, query):
    cast.manager.sites.add(south)
    site_by_site = figures(api, query.format(north.pk))
    cast.manager.sites.clear()
    cast.manager.all_sites = True
    cast.manager.save()
    assert figures(api, query.format(north.pk)) == site_by_site
    assert site_by_site["work"]["open"] == (2 if query else 3)


def test_each_site_keeps_its_own_day_and_currency(exchanger, south, cast, api, pages, clock):
    south.time_zone, south.currency = "Pacific/Kiritimati", "EUR"
    south.save()
    cast.manager.sites.add(south)
    for unit, cost in ((exchanger, 100), (add_exchanger(south, "FAR"), 70)):
        add_order(unit, template="hydrotest", due=TODAY)
        for day in (days_ago(3), days_ago(2)):
            complete(add_order(unit, due=day), day, cost=Decimal(cost))
    clock.move_to(datetime.combine(TODAY, time(13), UTC))
    found = figures(api)
    assert (found["work"]["overdue"], [each["tag"] for each in found["overdue"]]) == (1, ["FAR"])
    assert found["work"]["cost"] == {"USD": 200, "EUR": 140}
    charts = pages("manager").get("/dashboard/").context["dashboard"].charts()
    assert {chart.unit: chart.bars[-1].parts for chart in charts} == {"USD": (0, 200), "EUR": (0, 140)}


def test_one_pressing_concern_outweighs_others_of_its_level(exchanger, api):
    far = days_ago(-3000)
    for due, alarm_from, integrity in ((far, far, "ok"), (days_ago(1), None, "warning"), (far, TODAY, "alarm")):
        exchanger.concerns.create(level="scheduled", due=due, alarm_from=alarm_from, url="/")
        assert figures(api)["units"][0]["integrity"][integrity] == 1


def test_the_database_ranks_every_concern_as_its_own_page_does(exchanger, south, clock):
    Site.objects.filter(pk=south.pk).update(time_zone="Pacific/Kiritimati")
    clock.move_to(datetime(2026, 6, 30, 12, tzinfo=UTC))
    days = [None, *(days_ago(-ahead) for ahead in (-1, 0, 1, 2, 180, 181, 182))]
    Concern.objects.bulk_create(
        Concern(exchanger=unit, level=level, due=due, alarm_from=alarm_from)
        for unit in (exchanger, add_exchanger(south, "EAST"))
        for level, due, alarm_from in product(Concern.Level.values, days, days[:5])
        if due or level != "scheduled"
    )
    ranks = dict(Concern.objects.pressing().values_list("pk", "rank"))
    concerns = Concern.objects.select_related("exchanger__site")
    assert {each.exchanger.site.today() for each in concerns} == {TODAY, days_ago(-1)}
    assert [list(STANDINGS)[ranks.get(each.pk, -1)] for each in concerns] == [each.standing for each in concerns]


def test_an_exchanger_that_moves_takes_its_losses_to_its_new_site(exchanger, north, south, api, cast):
    cast.administrator.sites.add(south)
    add_readings(exchanger, [0.5] * 10)
    update_exchanger(exchanger, {"site": south}, by=system())
    lost = [
        api("administrator").get(f"/api/v1/dashboard/figures/?site={site.pk}").json()["lost"] for site in (north, south)
    ]
    assert [each["mwh"] for each in lost] == [None, pytest.approx(24 * 10 * lost_mw(0.5), rel=1e-3)]


@pytest.mark.parametrize(("failures", "likelihood"), [(0, "low"), (1, "medium"), (2, "high"), (3, "high")])
def test_recent_failures_raise_the_likelihood(exchanger, api, pages, failures, likelihood):
    survey(add_point(exchanger), TODAY, 9)
    for age in (1200, *range(failures)):
        save_failure(exchanger, None, {"date": days_ago(age), "mode": "IHT"}, by=system())
    void_failure(save_failure(exchanger, None, {"date": TODAY, "mode": "PLU"}, by=system()), "No", by=system())
    assert figures(api)["risks"][likelihood]["unset"] == 1
    (row,) = pages().get(f"/dashboard/exchangers/?likelihood={likelihood}").context["table"].rows
    assert row.record.recent_failures == failures


@pytest.mark.usefixtures("plant")
def test_the_page_lists_lives_and_hours_as_the_figures_have_them(pages):
    page = pages("manager").get("/dashboard/")
    assert [(each.tag, years) for each, years in page.context["lives"]] == [
        ("THIN", 0),
        ("LATE", "0.9"),
        ("OK", "79.9"),
    ]
    assert [each.tag for each, _ in page.context["overdue"]] == ["LATE"]
    assert page.context["dashboard"].work.corrective_hours / page.context["dashboard"].work.hours == 2 / (6 + 2)


def test_the_overdue_inspections_are_found_once_for_the_api(exchanger, api):
    add_order(exchanger, template="thickness-survey", due=days_ago(3))
    with mock.patch.object(deadlines, "overdue_inspections", wraps=deadlines.overdue_inspections) as search:
        found = figures(api)
    assert (search.call_count, found["overdue_inspections"], len(found["overdue"])) == (1, 1, 1)


def tags_in(client, url):
    table = client.get(url).context["table"]
    shown = [row.record.tag for row in table.paginated_rows]
    assert list(table.as_frame()["Tag"]) == shown
    return shown


@pytest.mark.usefixtures("plant")
@pytest.mark.parametrize(
    ("query", "tags"),
    [
        ("", ["LATE", "NEW", "OK", "THIN"]),
        ("sort=integrity", ["THIN", "LATE", "NEW", "OK"]),
        ("sort=-integrity", ["OK", "NEW", "LATE", "THIN"]),
        ("sort=life", ["THIN", "LATE", "OK", "NEW"]),
        ("sort=-overdue", ["LATE", "NEW", "OK", "THIN"]),
        ("consequence=high&sort=-tag", ["OK", "LATE"]),
        ("consequence=unset", ["NEW"]),
        ("integrity=alarm&only=lives", ["THIN"]),
        ("unit=0", []),
    ],
)
def test_the_list_of_standings_is_sorted_by_how_pressing_they_are(pages, query, tags):
    assert tags_in(pages("manager"), f"/dashboard/exchangers/?{query}") == tags


def test_the_list_of_losses_leaves_out_those_with_no_measured_day(north, pages):
    for tag, share in (("A", 0.2), ("B", None), ("C", 0.6)):
        unit = add_exchanger(north, tag)
        if share:
            add_readings(unit, [share] * 10)
    found = [tags_in(pages("manager"), f"/dashboard/energy/?{query}") for query in ("", "sort=lost", "sort=-tag")]
    assert found == [["C", "A"], ["A", "C"], ["C", "A"]]
