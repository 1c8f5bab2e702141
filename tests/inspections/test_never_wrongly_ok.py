"""Cases in which the plain rules would say ok, and must not."""

from datetime import date

import pytest

from cmms.tables.problems import TableError
from equipment.register.components import save_component
from inspections.radiography.models import Shot
from inspections.radiography.services import save_weld
from inspections.records.services import save_part
from inspections.thickness.services import add_points
from tests.factories import add_exchanger, days_ago, load, system
from tests.inspections.support import add_point, draft, standings, status, survey

WALLS = "tag,point,date,thickness [mm],t_min [mm]\n"
TUBES = "tag,date,row,tube,wall_loss [%],code\n"


@pytest.fixture
def exchanger(north):
    return add_exchanger(north, tube_count=100)


@pytest.mark.parametrize(("rechecked", "state"), [(False, "alarm"), (True, "ok")])
def test_slight_growth_lifts_an_alarm_only_once_it_is_rechecked(exchanger, pages, rechecked, state):
    point = add_point(exchanger)
    survey(point, "2024-06-01", 4.9)
    survey(point, "2026-06-01", 5.3, rechecked=rechecked)
    assert status(exchanger, "thickness")["state"] == state
    assert ("on 2024-06-01 is at or below" in pages().get(point.get_absolute_url()).text) is not rechecked


def test_a_sharp_drop_too_quick_for_a_rate_is_a_warning(exchanger):
    load("thickness", WALLS + "E-1,P,2026-01-01,10,6\nE-1,P,2026-06-01,7,6\n")
    assert standings(exchanger) == [("Wall thickness", "warning")]


def test_half_a_wall_gone_is_a_warning_even_without_a_minimum(exchanger):
    load("thickness", WALLS + "E-1,P,2020-06-01,10,\nE-1,P,2026-06-01,1,\n")
    assert status(exchanger, "thickness")["state"] == "warning"


def test_a_minimum_corrected_on_the_first_row_alone_is_taken(exchanger):
    for t_min in (5, 7.8):
        load("thickness", WALLS + f"E-1,P,2020-06-01,8,{t_min}\nE-1,P,2026-06-01,7.5,\n")
    assert status(exchanger, "thickness")["state"] == "alarm"
    assert "t_min was not changed" in " ".join(load("thickness", WALLS + "E-1,P,2020-06-01,8,5\n").notes)


def test_a_second_column_of_readings_is_not_passed_over(exchanger):
    load("thickness", "tag,point,date,thickness [mm],thickness 2 [mm],t_min [mm]\nE-1,P,2026-06-01,9,5.5,6\n")
    assert status(exchanger, "thickness")["state"] == "alarm"


def test_retesting_one_tube_does_not_put_off_the_damaged_ones(exchanger):
    load("tubes", TUBES + "E-1,2015-06-01,1,1,50,\nE-1,2015-06-01,1,2,50,\nE-1,2026-06-01,1,1,50,\n")
    found = status(exchanger, "tubes")
    assert (found["next_test"], found["state"]) == (date(2019, 6, 1), "overdue")


@pytest.mark.parametrize("cells", ["NDD,LEAK", "NDD,85", "Plug,"])
def test_cells_that_contradict_each_other_or_could_mean_two_things_are_refused(exchanger, cells):
    with pytest.raises(TableError, match="neither a loss"):
        load("tubes", TUBES + f"E-1,2026-06-01,1,1,{cells}\n")


def test_a_loss_beside_a_plugged_code_is_pointed_out(exchanger):
    assert "only a recommendation" in " ".join(load("tubes", TUBES + "E-1,2026-06-01,1,1,85,PLG\n").notes)


def test_the_home_page_shows_a_wall_past_its_projected_minimum_however_far_off_its_inspection(exchanger, pages):
    exchanger.concerns.create(
        level="scheduled", message="Too thin", due=days_ago(-900), alarm_from=days_ago(1), url="/"
    )
    assert "Too thin" in pages().get("/").text


@pytest.mark.parametrize(
    ("alarms", "shown", "words"), [(20, 20, None), (21, 20, "1 alarm is not"), (45, 20, "25 alarms are not")]
)
def test_the_home_page_counts_the_alarms_that_it_has_no_room_for(exchanger, pages, alarms, shown, words):
    for level in ["warning"] * 8 + ["alarm"] * alarms:
        exchanger.concerns.create(level=level, message=f"A test's {level}", url="/")
    home = pages().get("/").text
    assert (home.count("s alarm<"), home.count("s warning<")) == (shown, 0)
    assert f"{words} shown here" in home if words else "shown here" not in home


def thinning_shell(exchanger):
    """It loses 0.8 mm a year, so is rated at 7.2 − 2 × 1.6 = 4 mm: 117.3 × 4 / 302.4 = 1.552 MPa of the design's 2."""
    shape = {"shape": "cylinder", "inside_diameter": 0.6, "stress": 138e6, "joint_efficiency": 0.85}
    point = add_point(exchanger, **shape, design_pressure=2e6, nominal=0.012)
    survey(point, "2022-06-30", 10.4)
    survey(point, "2026-06-30", 7.2)
    return point


def test_a_point_that_holds_the_pressure_under_design_is_not_ok(exchanger, pages):
    point = thinning_shell(exchanger)
    assert "Limits pressure" in pages().get(point.get_absolute_url()).text
    text = pages().get(f"/exchangers/{exchanger.pk}/thickness/").text
    assert "1,552 kPa(g), set by S-1 (Shell). That is below the design pressure of 2,000 kPa(g)." in text
    assert "Hydrostatic" in text


@pytest.mark.parametrize(("side", "is_tested"), [("shell", False), ("", False), ("tube", True)])
def test_a_nozzle_under_its_minimum_withholds_its_sides_test_pressure(exchanger, pages, side, is_tested):
    thinning_shell(exchanger)
    nozzle = save_component(
        exchanger, None, {"name": "N1", "kind": "nozzle", "side": side, "t_min": 0.0045}, by=system()
    )
    survey(add_points(nozzle, [{"name": "N-1"}], by=system())[0], "2026-06-30", 4.2)
    text = pages().get(f"/exchangers/{exchanger.pk}/thickness/").text
    assert ("Hydrostatic" in text) is is_tested
    assert ("It does not cover N1. Do not rely on it" in text) is not is_tested
    assert sorted(standings(exchanger)) == [("Pressure rating", "warning"), ("Wall thickness", "alarm")]


def test_tubes_listed_as_not_tested_are_not_covered_and_leave_a_sample(exchanger):
    cells = [f"{10 + tube}," if tube <= 30 else ",NT" for tube in range(1, 101)]
    load("tubes", TUBES + "".join(f"E-1,2026-06-01,1,{tube},{each}\n" for tube, each in enumerate(cells, 1)))
    found = status(exchanger, "tubes")
    assert "The last covered 30 of 100 tubes." in found["reason"]
    assert found["worst_tube_bound"] > 0.40


def test_a_clean_radiograph_without_a_quality_indicator_carries_a_warning(exchanger, pages):
    record = draft(exchanger, "radiography")
    weld = save_weld(exchanger, None, {"name": "W1", "thickness": 0.01}, by=system())
    for position, iqi in (("0-1", ""), ("1-2", "Wire 11")):
        values = {"weld": weld, "position": position, "density": 2.5, "iqi": iqi}
        save_part(record, Shot(inspection=record), values, by=system())
    assert "No image quality indicator is recorded for W1 at 0-1." in pages().get(record.get_absolute_url()).text


def test_a_voided_survey_says_that_its_figures_do_not_count(exchanger, pages):
    record = survey(add_point(exchanger), "2026-06-01", 9)
    assert "no longer count" not in pages().get(record.get_absolute_url()).text
    page = pages("inspector").post(f"{record.get_absolute_url()}void/", {"reason": "Wrong unit"}, follow=True)
    assert "Its results no longer count." in page.text


@pytest.mark.parametrize(
    ("material", "method", "state", "next_test"),
    [
        ("SA-179", "eddy-current", "no_data", None),
        ("titanium", "flux-leakage", "no_data", None),
        ("SA-179", "remote-field", "ok", date(2030, 6, 1)),
        ("SA-179", "iris", "ok", date(2030, 6, 1)),
        ("duplex 2205", "eddy-current", "ok", date(2030, 6, 1)),
    ],
)
def test_a_method_that_cannot_see_into_the_tubes_clears_none(north, material, method, state, next_test):
    exchanger = add_exchanger(north, tube_count=1, tube_material=material)
    load("tubes", f"tag,date,method,row,tube,code\nE-1,2026-06-01,{method},1,1,NDD\n")
    found = status(exchanger, "tubes")
    assert (found["state"], found["next_test"], exchanger.concerns.get().standing) == (state, next_test, state)


def test_such_a_method_does_not_put_off_a_test_that_is_overdue_once_the_material_is_known(north):
    exchanger = add_exchanger(north, tube_count=1)
    load("tubes", "tag,date,method,row,tube,code\nE-1,2020-06-01,iris,1,1,NDD\nE-1,2026-06-01,eddy-current,1,1,NDD\n")
    load("exchangers", "tag,tube_material\nE-1,SA-179\n")
    assert status(exchanger, "tubes")["next_test"] == date(2024, 6, 1)
    assert standings(exchanger) == [("Tubes", "no_data"), ("Tubes", "overdue")]


@pytest.mark.parametrize(
    ("tested", "state", "year"),
    [({2026: 9}, "no_data", 2030), ({2026: 10}, "ok", 2030), ({2018: 50, 2026: 9}, "overdue", 2022)],
)
def test_a_few_tubes_neither_clear_a_bundle_nor_put_off_its_test(exchanger, tested, state, year):
    load(
        "tubes", TUBES + "".join(f"E-1,{y}-06-01,1,{n + 1},NDD,\n" for y, count in tested.items() for n in range(count))
    )
    found = status(exchanger, "tubes")
    assert (found["state"], found["next_test"]) == (state, date(year, 6, 1))
