import math
from datetime import date, timedelta

import pytest

from equipment.calculations.kept import keep
from equipment.calculations.running import calculate
from equipment.register import bundles, components
from equipment.register.services import record_plug_count, revise_datasheet
from inspections.mechanical.entrance import ENTRANCE
from inspections.mechanical.models import SaddleDetails, TubesheetDetails
from inspections.mechanical.saddles import SADDLES
from inspections.mechanical.tubesheet import TUBESHEET
from inspections.mechanical.velocity import EROSION_VELOCITY
from inspections.thickness.services import add_points
from scheduling.scheduler.passes import run_pass
from tests.factories import TODAY, add_exchanger, days_ago, system
from tests.files import pdf_text
from tests.inspections.support import INCH, MM, add_point, standings, status, survey

PSI = 6894.757
BUILD = {
    "tube_od": 30.48 * MM,
    "tube_wall": 2.54 * MM,
    "tube_pitch": 40.4 * MM,
    "tube_layout": 90,
    "tube_count": 124,
    "shell_id": 0.6,
    "shell_design_pressure": 35 * PSI,
    "tube_design_pressure": 20 * PSI,
    "hot_density": 800.0,
    "cold_density": 1000.0,
    "tube_material": "SB-111 C44300",
    "shell_material": "SA-516 Gr.70",
}


@pytest.fixture
def vessel(north):
    return add_exchanger(north, **BUILD)


@pytest.fixture
def tubesheet(vessel):
    """The worked case, which needs 11.59 mm."""
    keep(TubesheetDetails, vessel, {"diameter": 0.6, "groove_depth": 0.0}, by=system())
    part = {"name": "Front tubesheet", "kind": "flange", "nominal": 16 * MM, "stress": 18_854 * PSI}
    return add_points(components.save_component(vessel, None, part, by=system()), [{"name": "T-1"}], by=system())[0]


def result(calculation, exchanger, **query):
    exchanger.refresh_from_db()
    return calculate(calculation, exchanger, query).result


def said(calculation, exchanger, **query):
    return [(each.status, each.label) for each in result(calculation, exchanger, **query).verdicts]


@pytest.mark.parametrize(
    ("readings", "verdict"),
    [
        ({}, ("no_data", "No data")),
        ({1500: 15.1, 10: 15.0}, ("ok", "Adequate")),
        ({1500: 13.0, 10: 12.0}, ("warning", "Little margin")),
        ({10: 11.5}, ("alarm", "Too thin")),
        ({400: 11.5, 10: 12.2}, ("alarm", "Too thin")),
        ({3000: 14.0, 2000: 12.5}, ("alarm", "Margin used up")),
        ({1500: 14.1, 700: 14.0, 10: 15.9}, ("no_data", "Incomplete")),
    ],
    ids=[
        "never measured",
        "sound",
        "thinning",
        "thin",
        "seems to have grown",
        "measured long ago",
        "awaits a re-check",
    ],
)
def test_the_tubesheet_is_judged_on_its_readings(vessel, tubesheet, readings, verdict):
    for ago, millimetres in readings.items():
        survey(tubesheet, days_ago(ago), millimetres)
    assert said(TUBESHEET, vessel) == [verdict]


def test_a_point_without_a_reading_or_a_new_part_is_no_pass(vessel, tubesheet):
    survey(tubesheet, days_ago(10), 15.9)
    assert result(TUBESHEET, vessel).values["required"] == pytest.approx(11.59 * MM, rel=1e-3)
    assert said(TUBESHEET, vessel, groove_depth=5 * MM) == [("alarm", "Too thin")]
    add_points(tubesheet.component, [{"name": "T-2"}], by=system())
    assert said(TUBESHEET, vessel) == [("no_data", "Incomplete")]
    components.replace_component(tubesheet.component, {"date": days_ago(2), "nominal": 16 * MM}, by=system())
    assert said(TUBESHEET, vessel) == [("no_data", "No data")]


@pytest.mark.parametrize("change", [{"tema_type": "BEM"}, {"tema_type": ""}, {"tube_design_pressure": None}])
def test_a_design_pressure_is_not_taken_for_the_whole_load_unless_it_is(vessel, tubesheet, change):
    survey(tubesheet, days_ago(10), 15.9)
    revise_datasheet(vessel, change, by=system())
    assert "Effective pressure" in result(TUBESHEET, vessel).verdicts[0].reason


def test_u_tubes_and_a_vacuum_need_a_thicker_tubesheet(vessel, tubesheet):
    revise_datasheet(vessel, {"tema_type": "BEU", "tube_design_pressure": -14 * PSI}, by=system())
    required = result(TUBESHEET, vessel, thickness=0.02).values["required"]
    assert required == pytest.approx(11.59 * MM * 1.25 * math.sqrt(49 / 35), rel=1e-3)


def test_the_worked_saddles_from_what_is_kept(vessel, api, pages):
    shell = add_point(vessel, stress=18_854 * PSI, joint_efficiency=0.85, inside_diameter=0.6)
    survey(shell, days_ago(10), 6.4)
    assert said(SADDLES, vessel) == [("no_data", "No data")]
    kept = {"load": 11_356.3, "length": 1, "head_depth": 0.25, "overhang": 0.25, "width": 7 * INCH, "angle": 120}
    assert api("inspector").patch(f"/api/v1/saddle-details/{vessel.pk}/", kept).status_code == 200
    values = result(SADDLES, vessel, k6=0.035).values
    assert (values["bending_at_saddle"] / PSI, values["at_horn"] / PSI) == pytest.approx((846, -5326), rel=2e-3)
    assert [said(SADDLES, vessel, load=load)[0][0] for load in (11e3, 60e3)] == ["ok", "alarm"]
    components.save_component(vessel, shell.component, {"t_min": 7 * MM}, by=system())
    assert said(SADDLES, vessel) == [("alarm", "At its minimum")]
    assert "At the horn" in pdf_text(pages().get(f"/exchangers/{vessel.pk}/calculations/saddles.pdf").content)
    for wrong in ("overhang=0.4", "angle=90", "radius=0.006", "thickness=6.4"):
        assert api().get(f"/api/v1/calculations/{vessel.pk}/saddles/?{wrong}").status_code == 400, wrong


def test_the_measured_component_must_be_the_exchangers_own(vessel, api, pages, north):
    other = add_point(add_exchanger(north, "E-2")).component
    assert api().patch(f"/api/v1/saddle-details/{vessel.pk}/", {"component": other.pk}).status_code == 400
    own = add_point(vessel).component
    assert pages().post(f"/exchangers/{vessel.pk}/saddle-details/", {"component": own.pk}).status_code == 302
    assert SaddleDetails.of(vessel).component == own


@pytest.mark.parametrize(
    ("query", "entrance", "impingement"),
    [
        # ρv² in the nozzle is 88.5·flow², and at the entrance 2.20·flow², or 2.39·flow² under a plate.
        ({"flow": 2, "stream": "harsh"}, "ok", "ok"),
        ({"flow": 2}, "ok", "no_data"),
        ({"flow": 4, "stream": "clean", "has_plate": "false"}, "ok", "ok"),
        ({"flow": 4, "stream": "harsh", "has_plate": "false"}, "ok", "alarm"),
        ({"flow": 0.1, "stream": "wet", "has_plate": "false"}, "ok", "alarm"),
        ({"flow": 51}, "no_data", "no_data"),
        ({"flow": 51, "has_plate": "true"}, "alarm", "ok"),
        ({"flow": 51, "has_plate": "false"}, "ok", "alarm"),
    ],
)
def test_the_entrance_passes_only_whatever_the_unknowns_may_be(vessel, query, entrance, impingement):
    found = said(ENTRANCE, vessel, nozzle_bore=69.17 * MM, free_height=105.3 * MM, **query)
    assert [status for status, _ in found] == [entrance, impingement]


def test_the_nozzle_comes_from_the_datasheets_list(vessel):
    nozzles = [{"mark": "N1", "service": "Shell inlet", "size": "4 in", "rating": ""}]
    revise_datasheet(vessel, {"nozzles": nozzles}, by=system())
    velocity = 20 / 800 / (math.pi / 4 * (3.438 * INCH) ** 2)
    assert result(ENTRANCE, vessel, free_height=0.1).values["nozzle_momentum"] == pytest.approx(800 * velocity**2, 2e-3)


def test_plugs_raise_the_velocity_most_where_they_share_a_pass(vessel):
    as_new = 25 / 1000 / (62 * math.pi / 4 * 0.0254**2)
    assert result(EROSION_VELOCITY, vessel).values["velocity"] == pytest.approx(as_new)
    layout = bundles.generate_layout(vessel, by=system()).tubes
    first_pass = [address for address, tube in layout.items() if tube.tube_pass == 1]
    bundles.record_plugs(vessel, first_pass[:36], TODAY, by=system())
    size = len(first_pass)
    assert result(EROSION_VELOCITY, vessel).values["velocity"] == pytest.approx(as_new * size / (size - 36))
    assert said(EROSION_VELOCITY, vessel) == [("alarm", "Erosive")]
    assert said(EROSION_VELOCITY, vessel, material="titanium") == [("ok", "Within the limit")]


def test_steam_in_the_tubes_is_taken_at_its_vapours_density(vessel):
    steam = {"hot_side": "tube", "hot_fluid": "Steam", "hot_phase": "condensing", "hot_in": 373.15, "hot_flow": 0.1}
    revise_datasheet(vessel, steam | {"hot_density": 958.0}, by=system())
    expected = 0.1 / 0.598 / (62 * math.pi / 4 * 0.0254**2)
    assert result(EROSION_VELOCITY, vessel).values["velocity"] == pytest.approx(expected, rel=5e-3)


def test_a_count_of_plugs_is_spread_evenly(vessel):
    record_plug_count(vessel, date=TODAY, plugged=62, by=system())
    assert result(EROSION_VELOCITY, vessel).values["flow_area"] == pytest.approx(31 * math.pi / 4 * 0.0254**2)


@pytest.mark.parametrize(
    "change", [{"tube_material": "unobtainium"}, {"cold_phase": "boiling"}, {"hot_side": ""}, {"tube_passes": None}]
)
def test_a_velocity_is_not_guessed(vessel, change):
    revise_datasheet(vessel, change, by=system())
    assert said(EROSION_VELOCITY, vessel) == [("no_data", "No data")]


@pytest.mark.parametrize("t_min", [None, 10 * MM])
def test_a_wall_that_nobody_has_measured_for_too_long_is_no_pass(vessel, tubesheet, t_min):
    components.save_component(vessel, tubesheet.component, {"t_min": t_min}, by=system())
    for ago in (6000, 4500):
        survey(tubesheet, days_ago(ago), 15.9)
    assert said(TUBESHEET, vessel) == [("no_data", "Survey overdue")]


def test_a_pass_on_doubtful_figures_is_not_plainly_ok(vessel, tubesheet):
    for ago in (3000, 1500, 40):
        survey(tubesheet, days_ago(ago), 18.0)
    assert said(TUBESHEET, vessel) == [("ok", "Adequate")]
    assert said(TUBESHEET, vessel, thickness=0.02) == [("warning", "Adequate as entered")]
    assert said(TUBESHEET, vessel, effective_pressure=20 * PSI) == [("warning", "Adequate")]
    survey(tubesheet, days_ago(10), 15.9)
    assert "fell suddenly" in result(TUBESHEET, vessel).verdicts[0].reason


def test_a_limit_for_fresh_water_does_not_pass_sea_water(vessel):
    assert said(EROSION_VELOCITY, vessel, flow=10) == [("ok", "Within the limit")]
    revise_datasheet(vessel, {"hot_fluid": "Sea water", "cold_fluid": "Sea water"}, by=system())
    assert said(EROSION_VELOCITY, vessel, flow=10) == [("warning", "Within the limit")]
    assert said(EROSION_VELOCITY, vessel, flow=10, velocity_limit=1) == [("ok", "Within the limit")]


def test_a_tubesheet_that_is_too_thin_is_an_alarm_of_its_exchanger_and_is_ordered(vessel, tubesheet):
    survey(tubesheet, days_ago(3), 11.5)
    assert ("Tubesheet", "alarm") in standings(vessel)
    assert status(vessel, "defects").items() >= {"state": "alarm", "provisional": True}.items()
    (order,) = (each for each in run_pass().raised if each.title == "Tubesheet: assess and repair")
    assert (order.due, order.priority) == (days_ago(3), 1)
    keep(TubesheetDetails, vessel, {"diameter": 0.5}, by=system())
    assert ("Tubesheet", "alarm") not in standings(vessel)


def test_a_tubesheets_margin_runs_out_by_itself(vessel, tubesheet, clock):
    survey(tubesheet, "2022-06-30", 16.59)
    survey(tubesheet, "2026-06-30", 12.59)
    assert "Tubesheet" not in dict(standings(vessel))
    clock.shift(timedelta(days=370))
    assert ("Tubesheet", "alarm") in standings(vessel)


def test_a_tubesheet_does_not_pass_on_a_doubtful_diameter_or_pressure(vessel, tubesheet):
    survey(tubesheet, TODAY, 15)
    assert said(TUBESHEET, vessel) == [("ok", "Adequate")]
    assert said(TUBESHEET, vessel, diameter=0.06) == [("warning", "Adequate")]
    components.save_component(vessel, tubesheet.component, {"design_pressure": 100 * PSI}, by=system())
    assert said(TUBESHEET, vessel) == [("warning", "Adequate")]


@pytest.mark.parametrize(("flow", "expected"), [(40, "ok"), (100, "warning")])
def test_a_kept_velocity_limit_does_not_pass_what_the_material_would_not(vessel, flow, expected):
    # 62 tubes of 25.4 mm bore are 0.0314 m², so these are 1.3 and 3.2 m/s, in brass that stands 1.8.
    values = {"flow": flow, "density": 1000, "tubes": 62, "velocity_limit": 6}
    assert said(EROSION_VELOCITY, vessel, **values) == [(expected, "Within the limit")]


def test_the_entrance_does_not_pass_on_a_stream_or_a_nozzle_that_the_datasheet_rules_out(vessel):
    values = {"flow": 1, "density": 800, "nozzle_bore": 0.2, "inlets": 1, "free_height": 0.05, "has_plate": "true"}
    assert {each for each, _ in said(ENTRANCE, vessel, **values)} == {"ok"}
    assert result(ENTRANCE, vessel, **values | {"nozzle_bore": 1.5}) is None
    revise_datasheet(vessel, {"hot_density": 5.0, "cold_density": 5.0}, by=system())
    assert {each for each, _ in said(ENTRANCE, vessel, **values)} == {"warning"}


def test_an_alarm_does_not_vanish_with_an_input_of_its_check(vessel, tubesheet):
    survey(tubesheet, days_ago(3), 11.5)
    revise_datasheet(vessel, {"tema_type": "BEM"}, by=system())
    assert {standing for topic, standing in standings(vessel) if topic == "Tubesheet"} == {"no_data", "warning"}


def test_a_pass_on_a_doubtful_input_is_a_warning_of_the_exchanger(vessel, tubesheet):
    survey(tubesheet, days_ago(3), 15)
    keep(TubesheetDetails, vessel, {"effective_pressure": 35 * PSI}, by=system())
    assert "Tubesheet" not in dict(standings(vessel))
    revise_datasheet(vessel, {"tube_design_pressure": 140 * PSI}, by=system())
    assert ("Tubesheet", "warning") in standings(vessel)


def test_a_thinning_tubesheet_is_measured_before_its_margin_is_gone(vessel, tubesheet):
    """At 1 mm a year it has 5 years left from June 2024, so it is due after half of them."""
    survey(tubesheet, "2021-06-01", 19.59)
    survey(tubesheet, "2024-06-01", 16.59)
    (order,) = (each for each in run_pass().raised if each.title == "Tubesheet: measure the wall")
    assert abs(order.due - date(2026, 12, 1)) <= timedelta(days=3)


def test_no_extra_survey_is_wanted_where_the_parts_own_minimum_is_higher(vessel, tubesheet):
    components.save_component(vessel, tubesheet.component, {"t_min": 13 * MM}, by=system())
    survey(tubesheet, "2021-06-01", 19.59)
    survey(tubesheet, "2024-06-01", 16.59)
    assert [each.title for each in run_pass().raised if each.template == "thickness-survey"] == ["Thickness survey"]


@pytest.fixture
def saddles(vessel):
    shell = add_point(vessel, stress=18_854 * PSI, joint_efficiency=0.85, design_pressure=35 * PSI)
    survey(shell, days_ago(10), 6.4)
    kept = {"load": 11e3, "length": 1, "head_depth": 0.25, "overhang": 0.25, "width": 7 * INCH, "angle": 120}
    keep(SaddleDetails, vessel, kept, by=system())


@pytest.mark.parametrize(
    ("query", "expected"),
    # Half of the bare shell weighs π × 0.3 m × 6.4 mm × 1 m × 77 kN/m³ = 464 N. The formula's K6 is 0.04.
    [({}, "ok"), ({"load": 480}, "ok"), ({"load": 450}, "warning"), ({"k6": 0.035}, "ok"), ({"k6": 0.0035}, "warning")],
)
def test_saddles_do_not_pass_on_a_slipped_digit(vessel, saddles, query, expected):
    assert said(SADDLES, vessel, **query) == [(expected, "Adequate")]


def test_saddles_follow_a_rerating_that_left_the_component_behind(vessel, saddles):
    # P·R/2t is then 6 MPa × 0.3 / 0.0128 = 141 MPa, against S·E of 110.
    revise_datasheet(vessel, {"shell_design_pressure": 6e6}, by=system())
    assert said(SADDLES, vessel) == [("alarm", "Too thin")]
