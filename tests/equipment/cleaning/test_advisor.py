import json

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import CommandError, call_command

from cmms.tables.problems import TableError
from equipment.cleaning import shipped
from equipment.cleaning.advisor import Advice
from equipment.cleaning.matrix import edit_matrix
from equipment.cleaning.results import by_method, like_services
from equipment.cleaning.samples import record_sample, void_sample
from equipment.cleaning.services import log_cleaning
from equipment.register.bundles import replace_bundle
from tests.factories import TODAY, add_exchanger, add_readings, days_ago, dump, load, ramp, system
from tests.files import pdf_text

SCALE = ["calcium-carbonate"]


@pytest.fixture
def exchanger(north):
    materials = {"tube_material": "SA-179", "shell_material": "A516 Gr.70", "channel_material": "304 SS"}
    return add_exchanger(north, tema_type="BEM", hot_density=800.0, **materials)


def verdict(exchanger, side, solvent, deposits=SCALE, day=None):
    advice = Advice(exchanger, side, deposits, day)
    return advice.screen(advice.solvents[solvent]).verdict


def test_each_side_is_judged_by_what_it_wets(exchanger):
    assert [verdict(exchanger, side, "hydrochloric") for side in ("tube", "shell")] == ["forbidden", "candidate"]


def test_hydrochloric_acid_on_the_shell_side_is_forbidden_by_austenitic_tubes_from_the_day_they_go_in(exchanger):
    replace_bundle(exchanger, {"installed_on": days_ago(10), "material": "TP316L"}, by=system())
    verdicts = [verdict(exchanger, "shell", "hydrochloric", day=day) for day in (days_ago(11), TODAY)]
    assert verdicts == ["candidate", "forbidden"]


def test_a_shell_without_a_material_matters_only_where_it_is_wetted(north):
    bare = add_exchanger(north, "E-2", tube_material="SA-179")
    assert [verdict(bare, side, "sulfamic") for side in ("tube", "shell")] == ["candidate", "specialist"]


def test_the_command_and_the_api_list_every_solvent(exchanger, capsys, api):
    call_command("advise", "e-1", "--side", "shell", "--deposit", "calcium-carbonate", "iron-oxide", "--json")
    found = json.loads(capsys.readouterr().out)
    solvents = {each["solvent"]: each for each in found["solvents"]}
    assert (found["mechanical"]["possible"], len(solvents)) == (False, 13)
    assert (solvents["formic"]["verdict"], solvents["formic"]["max_temperature_c"]) == ("candidate", 80)
    assert "Unchecked, as no material is entered: baffles, tubesheets, gaskets." in solvents["formic"]["reasons"]
    query = "side=shell&deposit=calcium-carbonate&deposit=iron-oxide"
    assert api().get(f"/api/v1/cleaning-advice/{exchanger.pk}/?{query}").json() == found


@pytest.mark.parametrize(("deposits", "message"), [([], "name a deposit"), (["--deposit", "mud"], "“mud” is not one")])
def test_the_command_names_what_it_lacks(exchanger, deposits, message):
    with pytest.raises(CommandError, match=message):
        call_command("advise", "E-1", "--side", "tube", *deposits)


def test_a_sample_feeds_the_advisor_and_its_sulfides_cannot_be_left_out(exchanger):
    values = {"date": days_ago(5), "side": "shell", "composition": "Calcium carbonate 80 %, sulphide 5"}
    sample, _ = record_sample(exchanger, values, by=system())
    assert (Advice(exchanger, "shell").deposits, Advice(exchanger, "tube").deposits) == ([*SCALE, "sulfides"], [])
    assert verdict(exchanger, "shell", "hydrochloric") == "specialist"
    void_sample(sample, "Wrong exchanger", by=system())
    assert verdict(exchanger, "shell", "hydrochloric") == "candidate"


def test_samples_import_once_and_a_bad_composition_is_named(exchanger):
    load("deposits", 'tag,date,side,appearance,composition\nE-1,2026-01-05,tube,scale,"silica 60 %, fats"\n')
    assert load("deposits", dump("deposits", "csv")).unchanged == 1
    with pytest.raises(TableError, match="more than 100"):
        load("deposits", 'tag,date,side,composition\nE-1,2026-01-05,tube,"silica 60, fats 60"\n')


class TestMatrix:
    def edit(self, site, subject, value, by=None):
        return edit_matrix(
            site, solvent="hydrochloric", subject=subject, value=value, reason="Tested", by=by or system()
        )

    def test_an_edit_is_the_sites_own_and_can_be_undone(self, exchanger, north, south, pages):
        elsewhere = add_exchanger(south, "E-2", tube_material="SA-179", shell_material="CS")
        self.edit(north, "Carbon steel", "n")
        assert [verdict(each, "shell", "hydrochloric") for each in (exchanger, elsewhere)] == ["forbidden", "candidate"]
        assert "Tested" in pages("manager").get("/solvents/").text
        self.edit(north, "carbon_steel", "")
        assert verdict(exchanger, "shell", "hydrochloric") == "candidate"

    def test_an_edit_outlasts_a_change_to_the_shipped_table(self, exchanger, north, monkeypatch):
        self.edit(north, "carbon steel", "N")
        monkeypatch.setitem(shipped.solvents()["hydrochloric"].limits, "carbon_steel", "70")
        assert verdict(exchanger, "shell", "hydrochloric") == "forbidden"

    def test_a_site_can_add_a_material(self, north):
        sealed = add_exchanger(north, "E-2", tube_material="SA-179", gasket_material="Graphite")
        assert verdict(sealed, "tube", "hydrochloric") == "specialist"
        self.edit(north, "graphite", "90")
        assert verdict(sealed, "tube", "hydrochloric") == "candidate"

    def test_no_edit_makes_an_acid_a_candidate_on_sulfides(self, exchanger, north):
        self.edit(north, "sulfides", "Y")
        assert verdict(exchanger, "shell", "hydrochloric", ["sulfides"]) == "specialist"

    @pytest.mark.parametrize(("subject", "value"), [("brass", "Y"), ("brass", "900"), ("silica", "60"), ("316L", "50")])
    def test_a_mark_must_fit_its_cell(self, north, subject, value):
        with pytest.raises(ValidationError):
            self.edit(north, subject, value)

    def test_a_planner_cannot_loosen_it(self, north, cast):
        with pytest.raises(PermissionDenied):
            self.edit(north, "austenitic", "60", by=cast.planner)


class TestProcedure:
    def get(self, pages, exchanger, query):
        return pages().get(f"/exchangers/{exchanger.pk}/cleanings/procedure.pdf?{query}", follow=True)

    def test_it_runs_from_isolation_through_each_stage_to_start_up(self, exchanger, pages):
        query = "side=shell&deposit=sulfides&deposit=fats&solvent=hydrochloric&solvent=caustic"
        text = pdf_text(self.get(pages, exchanger, query).content)
        wanted = [
            *("model-compiled", "specialist's sign-off", "H2S", "Stop both streams together", "blinds"),
            *("Stage 1: Caustic", "below 80 °C", "Stage 2: Hydrochloric", "below 65 °C", "Neutralise"),
            *("Leak test", "Start both streams together"),
        ]
        assert sorted(wanted, key=text.index) == wanted

    @pytest.mark.parametrize(
        ("query", "message"),
        [
            ("side=tube&deposit=iron-oxide&solvent=hydrochloric", "Hydrochloric acid is forbidden"),
            ("side=shell&deposit=coke", "Choose a solvent"),
        ],
    )
    def test_none_is_printed_for_what_must_not_or_cannot_be_done(self, exchanger, pages, query, message):
        assert message in self.get(pages, exchanger, query).text


def test_history_gives_what_each_method_recovered_and_how_long_it_lasted(north, south, cast):
    own, alike, _, _ = (
        add_exchanger(site, tag, hot_fluid=fluid, cold_fluid="Crude")
        for site, tag, fluid in [(north, "A", "Oil"), (north, "B", "oil"), (north, "C", "Gas"), (south, "D", "Oil")]
    )
    add_readings(own, [0.8] * 30 + ramp(0, 0.8, 40) + [0.8] * 10 + [0.4] * 20)
    log_cleaning(own, {"date": days_ago(70), "method": "hydroblast"}, by=system())
    for exchanger in type(own).objects.all():
        log_cleaning(exchanger, {"date": days_ago(20), "method": "Backflush"}, by=system())
    results = by_method([own])
    jet, flush = results["Hydroblast"], results["Backflush"]
    assert (jet.lasted, flush.lasted, flush.longest_open) == (50, None, 20)
    # U is 500 clean, 416.7 at 80 % of the limit and 454.5 at 40 %.
    assert (jet.recovered, flush.recovered) == pytest.approx((1, (454.5 - 416.7) / (500 - 416.7)), abs=0.08)
    assert like_services(own, cast.planner) == [alike]
