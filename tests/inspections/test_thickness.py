from datetime import date, timedelta

import pytest

from cmms.tables.problems import TableError
from equipment.register import components
from equipment.register.services import add_document, revise_datasheet
from inspections.records import workflow
from inspections.records.models import Inspection
from inspections.records.services import update_settings
from inspections.thickness.assessment import assess, survey_of
from inspections.thickness.models import Point, ThicknessReading
from inspections.thickness.services import override_rate, retire_point
from inspections.thickness.wall_records import WallRecords
from tests.factories import TODAY, add_exchanger, dump, load, system
from tests.files import pdf_text, png
from tests.inspections.support import INCH, MM, add_point, draft, standings, status, survey

HEADER = "tag,component,point,date,thickness [in],nominal [in],t_min [in]\n"
SURVEYS = HEADER + (
    "E-1,Shell,S-1,2001-03-01,0.700,0.75,0.2\nE-1,Shell,S-1,2006-03-01,0.600,0.75,0.2\nE-1,Shell,S-1,2011-03-01,0.500,0.75,0.2\n"
    "E-1,Nozzle N1,N-1,2001-03-01,0.430,,0.2\nE-1,Nozzle N1,N-1,2006-03-01,N/A,,0.2\nE-1,Nozzle "
    "N1,N-1,2011-03-01,0.420,,0.2\n"
)
CYLINDER = {
    "shape": "cylinder",
    "inside_diameter": 0.6,
    "stress": 138e6,
    "joint_efficiency": 0.85,
    "design_pressure": 1.5e6,
}


def result_of(point):
    point = Point.objects.get(pk=point.pk)
    return assess(point.exchanger, TODAY).of_point(point)


class TestImport:
    def test_surveys_count_at_once_and_their_points_are_created_and_reported(self, exchanger):
        assert status(exchanger, "thickness") is None
        outcome = load("thickness", SURVEYS)
        assert (outcome.created, "Created 2 points on E-1: S-1, N-1." in outcome.notes) == (5, True)
        found = status(exchanger, "thickness", date(2012, 1, 1))
        assert (found["governing_point"], found["provisional"], found["state"]) == ("S-1", True, "ok")
        assert (found["rate_mm_per_year"], found["remaining_life_years"]) == pytest.approx((0.508, 15), rel=1e-3)
        assert abs((found["next_inspection"] - date(2018, 8, 30)).days) <= 1
        assert exchanger.components.get(name="Nozzle N1").kind == "nozzle"

    def test_status_uses_only_what_was_known_by_its_day_and_time_alone_raises_the_alarm(self, exchanger):
        load("thickness", SURVEYS)
        assert status(exchanger, "thickness", date(2000, 1, 1)) is None
        assert status(exchanger, "thickness", date(2007, 1, 1))["remaining_life_years"] == pytest.approx(20, rel=1e-3)
        days = [date(2015, 6, 1), date(2016, 2, 1), date(2016, 6, 1), date(2026, 6, 1)]  # the visual is due first
        assert [status(exchanger, "thickness", day)["state"] for day in days] == ["ok", "due_soon", "overdue", "alarm"]
        assert "until 2026-0" in status(exchanger, "thickness")["reason"]

    def test_sending_it_again_changes_nothing_even_once_approved(self, exchanger, cast):
        load("thickness", SURVEYS)
        workflow.approve_inspection(Inspection.objects.first(), by=cast.inspector)
        assert (load("thickness", SURVEYS).unchanged, Inspection.objects.count()) == (5, 3)
        load("thickness", HEADER + "E-1,Shell,S-1,2011-03-01,0.45,,\n")
        assert Inspection.objects.get(status="approved").thickness_readings.count() == 2

    def test_a_higher_reading_of_the_same_day_never_replaces_a_lower(self, exchanger):
        load("thickness", HEADER + "E-1,Shell,S-1,2026-03-01,0.19,,0.2\n")
        outcome = load("thickness", HEADER + "E-1,shell,s-1,2026-03-01,0.49,,\n")
        assert "already has a lower reading" in outcome.notes[0]
        assert (
            status(exchanger, "thickness").items()
            >= {"remaining_life_years": 0, "next_inspection": date(2026, 3, 1)}.items()
        )

    def test_an_old_file_cannot_undo_a_newer_minimum(self, exchanger):
        load("thickness", HEADER + "E-1,Shell,S-1,2026-03-01,0.5,,0.3\n")
        load("thickness", HEADER + "E-1,Shell,S-1,2016-03-01,0.6,,0.2\n")
        assert Point.objects.get().t_min == pytest.approx(0.3 * INCH)

    def test_a_point_that_the_last_survey_missed_can_fall_due_before_the_governing_one(self, exchanger):
        rows = [
            "S-1,2016-04-15,0.498",
            "S-1,2021-05-20,0.471",
            "S-1,2026-03-10,0.440",
            "N-1,2016-04-15,0.430",
            "N-1,2021-05-20,0.421",
            "N-1,2026-03-10,0",
        ]
        load("thickness", HEADER + "".join(f"E-1,Shell,{row},,0.31\n" for row in rows))
        found = status(exchanger, "thickness")
        assert (found["governing_point"], found["next_inspection"]) == ("S-1", date(2031, 5, 20))

    def test_without_a_minimum_it_is_never_ok(self, exchanger):
        load("thickness", "tag,point,date,thickness [mm]\nE-1,1,2020-01-01,9\nE-1,1,2024-01-01,8\n")
        found = status(exchanger, "thickness")
        assert (found["state"], found["rate_mm_per_year"], found["next_inspection"]) == (
            "no_data",
            pytest.approx(0.25),
            None,
        )

    @pytest.mark.parametrize(
        ("row", "column", "cause"),
        [
            ("2026-03-01,-0.4", "thickness [in]", "negative"),
            ("2026-07-01,0.4", "date", "future"),
            ("2026-03-01,440", "thickness [in]", "Check the unit"),
            ("2026-03-01,thin", "thickness [in]", "not a number"),
        ],
    )
    def test_a_bad_row_is_named_and_nothing_is_stored(self, exchanger, row, column, cause):
        with pytest.raises(TableError) as refusal:
            load("thickness", f"{SURVEYS}E-1,Shell,S-1,{row},,\n")
        (problem,) = refusal.value.problems
        assert (problem.row, problem.column, cause in problem.cause) == (8, column, True)
        assert not Inspection.objects.exists()
        assert not exchanger.components.exists()


class TestMinimum:
    @pytest.mark.parametrize(
        ("component", "millimetres"),
        [
            (CYLINDER, 3.866),
            (CYLINDER | {"t_min": 6 * MM}, 6),
            (CYLINDER | {"design_pressure": 1e5}, 1.5),
            (CYLINDER | {"design_pressure": 1e5, "wet_carbon_steel": True}, 2.5),
            (CYLINDER | {"design_pressure": 1e5, "kind": "tube"}, 0.2559),
            (CYLINDER | {"external_pressure": True}, None),
            (CYLINDER | {"kind": "nozzle"}, None),
            (CYLINDER | {"stress": None}, None),
            (CYLINDER | {"design_pressure": 60e6}, None),
        ],
    )
    def test_where_it_comes_from(self, exchanger, component, millimetres):
        value = result_of(add_point(exchanger, **component)).minimum.value
        assert (value and value / MM) == (millimetres and pytest.approx(millimetres, abs=5e-4))

    def test_a_rerated_datasheet_raises_the_alarm_at_once(self, exchanger):
        revise_datasheet(exchanger, {"shell_design_pressure": 1.5e6}, by=system())
        survey(add_point(exchanger, **CYLINDER | {"design_pressure": None}), TODAY, 7)
        assert standings(exchanger) == []
        revise_datasheet(exchanger, {"shell_design_pressure": 3e6}, by=system())
        assert standings(exchanger) == [("Wall thickness", "alarm")]


def test_a_nameplate_below_the_design_pressure_is_named_and_not_the_wall(exchanger):
    revise_datasheet(exchanger, {"shell_design_pressure": 1.5e6, "shell_mawp": 1.2e6}, by=system())
    survey(add_point(exchanger, **CYLINDER | {"design_pressure": None}), TODAY, 12)
    message = exchanger.concerns.get(topic="Pressure rating").message
    assert message == "The nameplate MAWP limits the shell side to 80.0 % of its design pressure."


def test_mawp_and_test_pressures_follow_the_measured_wall(exchanger):
    revise_datasheet(exchanger, {"shell_mawp": 1.5e6, "year_built": 1990}, by=system())
    point = add_point(exchanger, **CYLINDER, test_stress=165.6e6)
    survey(point, "2022-06-30", 6.5)
    survey(point, TODAY, 4.9)
    # 0.4 mm a year leaves 2.6 years, so the interval is 2 and t is 4.9 − 1.6 = 3.3 mm.
    (rating,) = assess(Point.objects.get().exchanger, TODAY).ratings
    assert rating.mawp == pytest.approx(117.3e6 * 3.3 / (300 + 0.6 * 3.3))
    assert (rating.hydrotest, rating.pneumatic) == pytest.approx((1.8 * rating.mawp, 1.32 * rating.mawp))
    assert standings(exchanger) == [("Pressure rating", "warning")]


def test_a_replacement_starts_a_new_baseline_until_it_is_voided(exchanger):
    point = add_point(exchanger)
    survey(point, "2021-06-30", 4.8)
    new = components.replace_component(point.component, {"date": date(2022, 6, 30), "nominal": 12 * MM}, by=system())
    assert (result_of(point).life.basis, result_of(point).standing) == ("assumed", "overdue")
    survey(point, TODAY, 11)
    assert (result_of(point).life.basis, result_of(point).remaining) == ("nominal", pytest.approx(24))
    components.void_replacement(new, "Never done", by=system())
    assert (result_of(point).standing, result_of(point).awaits_recheck) == ("alarm", True)


@pytest.mark.parametrize(("measured", "standing"), [(8, "warning"), (11, "ok"), (4, "alarm")])
def test_a_reading_on_the_day_of_a_replacement_is_ok_only_if_it_could_be_of_the_new_part(exchanger, measured, standing):
    point = add_point(exchanger)
    survey(point, TODAY, measured)
    components.replace_component(point.component, {"date": TODAY, "nominal": 12 * MM}, by=system())
    assert (result_of(point).standing, status(exchanger, "thickness")["state"]) == (standing, standing)


@pytest.mark.parametrize(("that_day", "mm_a_year"), [(8, 0.5), (10, 0.5), (13, 0.75)])
def test_the_old_parts_last_reading_never_hides_the_new_parts_loss(exchanger, that_day, mm_a_year):
    point = add_point(exchanger)
    survey(point, "2022-06-30", that_day)
    components.replace_component(point.component, {"date": date(2022, 6, 30), "nominal": 12 * MM}, by=system())
    survey(point, "2026-06-30", 10)
    assert result_of(point).life.rate == pytest.approx(mm_a_year * MM)


def test_an_alarm_that_comes_with_time_says_why(exchanger, pages):
    point = add_point(exchanger)
    survey(point, "2014-06-30", 10)
    survey(point, "2018-06-30", 6)
    stored = exchanger.concerns.get(topic="Wall thickness")
    for words in (stored.current_message, status(exchanger, "thickness")["reason"]):
        assert words.startswith("The projected life is used up")
    assert "The projected life is used up" in pages().get(f"/exchangers/{exchanger.pk}/thickness/").text
    assert "used up" not in stored.message_on(date(2018, 7, 1))


def test_an_override_needs_a_reason_and_lapses_with_the_next_reading(exchanger, cast, api):
    point = add_point(exchanger)
    survey(point, "2018-06-30", 9)
    survey(point, "2022-06-30", 8)
    assert (
        api("inspector")
        .post(f"/api/v1/points/{point.pk}/override/", {"rate_m_per_year": 1e-4, "reason": ""})
        .status_code
        == 400
    )
    assert (
        api("planner")
        .post(f"/api/v1/points/{point.pk}/override/", {"rate_m_per_year": 1e-4, "reason": "x"})
        .status_code
        == 403
    )
    override_rate(point, 0.1 * MM, "Inhibitor added", by=cast.inspector)
    assert result_of(point).remaining == pytest.approx(30)
    survey(point, TODAY, 6)
    assert result_of(point).remaining == pytest.approx(2)


def test_a_retired_point_gives_no_alarm(exchanger, cast):
    survey(point := add_point(exchanger), TODAY, 4)
    retire_point(point, "Nozzle removed", by=cast.inspector)
    assert standings(exchanger) == []


def test_a_site_cap_and_the_external_visual_date(exchanger, north):
    point = add_point(exchanger)
    for day in ("2022-06-30", TODAY):
        survey(point, day, 9)
    found = status(exchanger, "thickness")
    assert (found["remaining_life_years"], found["next_inspection"], found["next_external_visual"]) == (
        None,
        date(2036, 6, 29),
        date(2031, 6, 30),
    )
    update_settings(north, {"longest_interval_years": 5}, by=system())
    assert exchanger.concerns.get().due == date(2031, 6, 30)


def test_a_stored_date_turns_overdue_with_nothing_running(exchanger, pages, clock):
    survey(add_point(exchanger), TODAY, 9)
    assert "Overdue" not in pages().get("/").text
    clock.shift(timedelta(days=740))
    assert all("Overdue" in pages().get(url).text for url in ("/", "/exchangers/"))


def test_the_calculation_is_written_out_in_the_users_units(exchanger, pages, cast):
    load("thickness", SURVEYS)
    cast.planner.units = "us"
    cast.planner.save()
    page = pages().get(Point.objects.get(name="S-1").get_absolute_url()).text
    assert "(0.7 in on 2001-03-01 − 0.5 in on 2011-03-01) / 10.00 y = 20 mpy" in page
    assert "(0.5 in − 0.2 in) / 20 mpy = 15.00 y" in page


def test_points_are_added_in_series_and_pinned_on_a_drawing(exchanger, pages):
    client, first = pages("inspector"), add_point(exchanger)
    client.post(f"/exchangers/components/{first.component_id}/points/add/", {"names": "S-2..4, Drain"})
    assert [point.name for point in Point.objects.all()] == ["S-1", "S-2", "S-3", "S-4", "Drain"]
    drawing = add_document(exchanger, {"number": "GA"}, "ga.png", png(), by=system())
    client.post(
        f"/exchangers/{exchanger.pk}/thickness/pins/?drawing={drawing.pk}", {"point": first.pk, "x": 25, "y": 50}
    )
    assert "left: calc(0.2500 * 100%)" in client.get(f"/exchangers/{exchanger.pk}/thickness/").text
    assert "S-1" in pdf_text(client.get(f"/inspections/{survey(first, TODAY, 9).pk}/report.pdf").content)


class TestGrid:
    @pytest.fixture
    def send(self, exchanger, pages):
        points, record = [add_point(exchanger, name) for name in ("S-1", "S-2", "S-3")], draft(exchanger)

        def send(*cells, version=0, units="si"):
            values = {f"t{point.pk}": cell for point, cell in zip(points, cells, strict=True)}
            return pages("inspector").post(
                f"/inspections/{record.pk}/thickness/", values | {"version": version, "unit_system": units}
            )

        return send

    def test_cells_take_several_readings_decimal_commas_and_lost_signals(self, send):
        assert send("9,5; 9.4 9.45", "0", "LOS").status_code == 302
        assert [row.thickness / MM for row in ThicknessReading.objects.all()] == pytest.approx([9.5, 9.4, 9.45])

    def test_readings_are_in_the_users_units(self, send):
        send("0.375", "", "", units="us")
        assert ThicknessReading.objects.get().thickness == pytest.approx(9.525 * MM)

    @pytest.mark.parametrize(
        ("cell", "message"), [("-9.1", "cannot be negative"), ("9.l", "not a number"), ("9100", "Check the unit")]
    )
    def test_a_bad_cell_is_named_and_all_that_was_typed_stays(self, send, cell, message):
        page = send("9.5", cell, "8.75").text
        assert all(text in page for text in (message, 'value="9.5"', f'value="{cell}"', 'value="8.75"'))
        assert dump("thickness") == []

    def test_the_second_of_two_inspectors_is_told_and_keeps_what_they_typed(self, send):
        send("9.5", "", "")
        page = send("", "9.25", "").text
        assert all(text in page for text in ("has changed since", 'value="9.25"'))
        assert ThicknessReading.objects.count() == 1


def test_walls_that_are_read_together_each_keep_their_own_day(north):
    points = [add_point(add_exchanger(north, tag)) for tag in "AB"]
    for point in points:
        survey(point, "2023-05-01", 8), survey(point, "2025-05-01", 7)
        components.replace_component(point.component, {"date": date(2026, 1, 1), "nominal": 0.012}, by=system())
    days = {point.exchanger: day for point, day in zip(points, (date(2024, 1, 1), date(2026, 2, 1)), strict=True)}
    found = [survey_of(each).points for each in WallRecords.of_each(days)]
    assert [[each.life.latest.thickness for each in own] for own in found] == [[0.008], [0.012]]
