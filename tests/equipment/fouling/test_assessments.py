from datetime import timedelta

import pytest
from django.forms.models import model_to_dict

from equipment.engineering.effectiveness import Arrangement, Pattern
from equipment.fouling import digests, status, working_out
from equipment.fouling.assessments import assessment_on, current_assessment, mark_stale
from equipment.fouling.design import arrangement_of, design_of
from equipment.fouling.models import Assessment
from equipment.register.models import Datasheet, Exchanger
from equipment.register.services import record_plug_count, revise_datasheet
from tests.factories import LIMIT, TODAY, add_exchanger, add_readings, days_ago, exact_reading, ramp, system


def stored():
    return Assessment.objects.get()


def test_an_exchanger_without_readings_has_no_data(exchanger):
    assert (stored().state, stored().reason, stored().rf_limit) == ("no_data", "No readings yet.", LIMIT)


def test_the_assessment_has_the_date_the_loss_and_its_cost(exchanger):
    found = add_readings(exchanger, ramp(0, 0.8, 161))
    assert (found.state, found.rf, found.u) == ("due_soon", pytest.approx(0.0004), pytest.approx(1 / 0.0024))
    assert abs((found.due_date - TODAY).days - 40) <= 1
    lost = 20 * 2500 * (exact_reading(0.0004)["hot_out"] - exact_reading(0)["hot_out"])
    assert found.lost_duty == pytest.approx(lost, rel=0.02)
    assert (found.cost_per_day, found.co2_kg_per_day) == pytest.approx(
        (lost * 24e-6 * 40, lost * 24e-6 * 200 / 0.75), rel=0.02
    )


def test_an_edited_datasheet_is_reassessed_at_once(exchanger):
    add_readings(exchanger, [0.5] * 10)
    revise_datasheet(exchanger, {"rf_limit": 0.4 * LIMIT}, by=system())
    assert stored().current_state == "due"


def test_changed_site_settings_are_too(exchanger, api, north):
    add_readings(exchanger, [0.5] * 10, ending=days_ago(20))
    assert api().patch(f"/api/v1/fouling-settings/{north.pk}/", {"stale_days": 30}).status_code == 200
    assert stored().current_state == "ok"
    cost = stored().cost_per_day
    api().patch(f"/api/v1/sites/{north.pk}/", {"energy_price_per_mwh": 60})
    assert stored().cost_per_day == pytest.approx(2 * cost)


def test_plugs_count_from_their_date_on(north):
    exchanger = add_exchanger(north, tube_count=200)
    add_readings(exchanger, [0.2] * 20, ending=days_ago(20))
    assert add_readings(exchanger, [0.2] * 20, open_share=0.8).rf > 0.8 * LIMIT
    record_plug_count(exchanger, date=days_ago(19), plugged=40, by=system())
    assert list(exchanger.daily_values.values_list("rf", flat=True)) == pytest.approx([0.2 * LIMIT] * 40)


def test_a_past_day_knows_nothing_of_what_came_after(north):
    early, late = add_exchanger(north, "E-1", u_clean=None), add_exchanger(north, "E-2", u_clean=None)
    for exchanger in (early, late):
        add_readings(exchanger, ramp(0.4, 0.9, 60), ending=days_ago(40))
    add_readings(late, ramp(0, 0.2, 40))
    assert current_assessment(late).u_clean > current_assessment(early).u_clean
    assert status.values(late, days_ago(40)) == status.values(early, days_ago(40))
    assert assessment_on(late, days_ago(200)).reason == "No readings yet."


def test_a_rebuild_gives_what_was_built_up_batch_by_batch(exchanger):
    for end in (40, 0, 20):
        add_readings(exchanger, ramp(0.6 - end / 100, 0.79 - end / 100, 20), ending=days_ago(end))
    before = model_to_dict(stored(), exclude=["inputs_version", "analysed_version"])
    exchanger.daily_values.all().delete()
    mark_stale([exchanger])
    assert model_to_dict(current_assessment(exchanger), fields=list(before)) == before
    assert exchanger.daily_values.count() == 60


@pytest.mark.parametrize("lapse", ["time passes", "inputs change"])
def test_a_stored_ok_lapses_even_if_nothing_recalculates_it(exchanger, pages, api, clock, lapse):
    add_readings(exchanger, [0.1] * 10)
    assert 'class="status status-ok"' in pages().get("/fouling/").text
    clock.shift(timedelta(days=15)) if lapse == "time passes" else mark_stale([exchanger])
    for url in ("/fouling/", "/exchangers/"):
        assert 'class="status status-ok"' not in pages().get(url).text
    assert api().get("/api/v1/assessments/?state=ok").data["count"] == 0
    assert api().get("/api/v1/assessments/").data["results"][0]["state"] == "no_data"


@pytest.mark.usefixtures("expects_logged_errors")
def test_a_failure_reads_no_data_keeps_the_readings_and_is_tried_again(exchanger, monkeypatch):
    add_readings(exchanger, [0.1] * 10, ending=days_ago(1))
    with monkeypatch.context() as broken:
        broken.setattr(digests, "analyse", lambda *_: 1 / 0)
        add_readings(exchanger, [0.1])
    assert (stored().state, exchanger.readings.count()) == ("no_data", 11)
    assert current_assessment(exchanger).state == "ok"


def test_results_from_inputs_that_changed_meanwhile_are_not_stored(exchanger, monkeypatch):
    add_readings(exchanger, [0.1] * 10)
    mark_stale([exchanger])
    assess = working_out.assess
    monkeypatch.setattr(working_out, "assess", lambda *given: mark_stale([exchanger]) or assess(*given))
    current_assessment(exchanger)
    assert stored().is_stale


@pytest.mark.parametrize(
    ("kind", "sheet", "expected"),
    [
        ("shell-and-tube", {"tema_type": "BEM", "tube_passes": 1, "shells_in_series": 2}, Arrangement()),
        ("", {"tema_type": "AES", "tube_passes": 4, "shells_in_series": 3}, Arrangement(Pattern.TEMA_E, 3)),
        ("shell-and-tube", {"tema_type": "BEU"}, Arrangement(Pattern.TEMA_E)),
        (
            "shell-and-tube",
            {"tema_type": "AJS", "tube_passes": 2, "hot_side": "tube"},
            Arrangement(Pattern.TEMA_J, 1, 2, False),
        ),
        (
            "shell-and-tube",
            {"tema_type": "AES", "tube_passes": 2, "arrangement": "parallel"},
            Arrangement(Pattern.PARALLEL),
        ),
        ("air-cooled", {"tube_passes": 2}, Arrangement(Pattern.CROSSFLOW, 2)),
        ("plate", {"hot_passes": 2}, Arrangement(Pattern.PLATE, plate_passes=(2, 1))),
        ("double-pipe", {"tube_passes": 2}, Arrangement()),
    ],
)
def test_the_arrangement_follows_from_the_datasheet(kind, sheet, expected):
    assert arrangement_of(Exchanger(kind=kind, current_datasheet=Datasheet(**sheet))) == expected


def test_area_follows_from_the_tubes_where_it_is_not_given():
    sheet = Datasheet(tube_count=5, tube_od=0.022, tube_length=0.6)
    assert design_of(Exchanger(current_datasheet=sheet)).area == pytest.approx(0.20735, abs=1e-5)


def test_a_laminar_film_does_not_explain_away_fouling_at_low_flow(north):
    """Re is 4·25·2 / (400·π·0.015·0.01) = 1,061. At half flow Rf is at 110 % of its limit."""
    tubes = {"tube_count": 400, "tube_od": 0.019, "tube_wall": 0.002, "cold_viscosity": 0.01, "h_tube": 700.0}
    exchanger = add_exchanger(north, **tubes, h_shell=2500.0)
    # `exact_reading` has a turbulent film of 2,000 in it, which this takes out again.
    share = 1.1 + ((0.5 ** (-1 / 3) - 1) / 700 - (0.5**-0.8 - 1) / 2000) / 0.0005
    found = add_readings(exchanger, [share] * 10, cold_load=0.5)
    assert (found.state, found.rf) == ("due", pytest.approx(1.1 * 0.0005, rel=1e-3))
