import pytest

from cmms.accounts.models import Site
from cmms.tables.problems import TableError
from equipment.register.models import Exchanger
from tests.factories import load

pytestmark = pytest.mark.usefixtures("database")


def test_a_row_with_just_a_tag_is_valid_and_its_site_is_reported():
    outcome = load("exchangers", "tag\nE-1\n")
    assert Exchanger.objects.get().site.name == "Main site"
    assert outcome.notes == ["Created the site “Main site”, in the time zone UTC."]


def test_values_are_stored_in_si(north):
    north.atmospheric_pressure = 78e3
    north.save()
    load(
        "exchangers",
        "Tag,Site,Kind,TEMA type,Area (ft2),hot_flow [gpm],hot_in [degF],hot_pressure [barg],"
        "baffle_cut [%],hot_cp_table\n"
        "E-1,north,Shell & Tube,aes,1000,100,212,2,25,32 degF: 1 Btu/lb/F; 100 degC: 4.2 kJ/kg/K\n",
    )
    exchanger = Exchanger.objects.get()
    sheet = exchanger.datasheet
    assert (exchanger.site, exchanger.kind, sheet.tema_type, sheet.hot_flow) == (north, "shell-and-tube", "AES", None)
    assert (sheet.area, sheet.hot_volume_flow, sheet.hot_in) == pytest.approx((92.90304, 6.30902e-3, 373.15))
    assert (sheet.hot_pressure, sheet.baffle_cut) == (278e3, 0.25)
    assert sheet.hot_cp_table == [[273.15, 4186.8], [373.15, 4200]]


def test_a_second_file_revises_what_it_gives_and_leaves_the_rest(exchanger):
    outcome = load("exchangers", "tag,area [m2],u_clean [W/m2/K],hot_flow [m3/s]\n e-1 ,120,,0.02\n")
    sheet = Exchanger.objects.get().datasheet
    assert (outcome.updated, sheet.revision, sheet.area, sheet.u_clean) == (1, 1, 120, 500)
    assert (sheet.hot_flow, sheet.hot_volume_flow) == (None, 0.02)


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("tema_type", "AZS", "the shell is one of"),
        ("kind", "teapot", "not one of"),
        ("area [m2]", "-5", "more than zero"),
        ("tube_passes", "2.5", "whole number"),
        ("tube_passes", "99999999999", "less than"),
        ("tube_layout", "50", "30, 45, 60 or 90"),
        ("rf_limit [m2*K/W]", "0.35", "Check the unit"),
        ("baffle_cut [%]", "0.25", "between 2 %"),
        ("hot_in [degC]", "-300", "absolute zero"),
        ("hot_phase", "boiling", "not one of"),
        ("nozzles", "N1; N1", "mark of its own"),
        ("hot_cp_table", "20: 4", "should read like"),
    ],
)
def test_a_bad_cell_is_named_and_not_even_the_site_is_stored(heading, cell, cause):
    with pytest.raises(TableError) as refusal:
        load("exchangers", f"tag,site,{heading}\nE-1,New,\nE-2,New,{cell}\n")
    (problem,) = refusal.value.problems
    assert (problem.row, problem.column) == (3, heading)
    assert cause in problem.cause
    assert not Site.objects.exists()


def test_a_tag_given_twice_is_refused():
    with pytest.raises(TableError, match="already on row 2"):
        load("exchangers", "tag,service\nE-1,a\ne-1,b\n")


def test_two_sites_may_share_a_tag_and_a_file_must_then_say_which():
    load("exchangers", "tag,site\nE-1,North\nE-1,South\n")
    with pytest.raises(TableError, match="North and South"):
        load("cleanings", "tag,date\nE-1,2026-01-05\n")
    load("cleanings", "tag,date\nE-1,2026-01-05\n", site="south")
    assert Exchanger.objects.get(cleanings__isnull=False).site.name == "South"


def test_a_misspelt_column_is_pointed_out():
    assert "Did you mean u_clean?" in load("exchangers", "tag,u_claen [W/m2/K]\nE-1,500\n").notes[0]
