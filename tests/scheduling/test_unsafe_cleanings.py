"""An unsafe chemical cleaning is refused on every path, except the import of what was done in the past."""

from unittest import mock

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from equipment.cleaning import guard, shipped
from equipment.cleaning.matrix import edit_matrix
from equipment.cleaning.models import Cleaning
from equipment.cleaning.services import log_cleaning
from equipment.engineering.cleaning.chemistry import solvents_misspelt
from equipment.fouling.assessments import current_assessment
from equipment.register.bundles import replace_bundle
from equipment.register.services import revise_datasheet
from scheduling.orders.cleanings import plan_cleaning, raise_cleaning_order
from scheduling.orders.completion import complete_work_order
from scheduling.orders.workflow import approve_order, cancel_work_order, start_order
from scheduling.scheduler.passes import run_pass
from tests.factories import TODAY, add_exchanger, days_ago, dump, load, system
from tests.scheduling.support import complete, fresh, passing

CELSIUS = 273.15
PATHS = [
    "/exchangers/{exchanger}/cleanings/add/",
    "/work-orders/{order}/plan/",
    "/work-orders/{order}/complete/",
    "/api/v1/cleanings/",
    "/api/v1/work-orders/{order}/plan/",
    "/api/v1/work-orders/{order}/complete/",
]


@pytest.fixture
def exchanger(north):
    return add_exchanger(north, tube_material="TP316L", shell_material="SA-516 Gr.70")


@pytest.fixture
def order(exchanger):
    return raise_cleaning_order(current_assessment(exchanger), by=system())


def log(exchanger, **values):
    return log_cleaning(exchanger, {"date": TODAY, "side": "tube", **values}, by=system()).cleaning


@pytest.mark.parametrize("path", PATHS)
def test_every_path_refuses_with_the_reason_and_takes_what_is_safe(exchanger, order, pages, api, path):
    def send(solvent, celsius):
        is_api = "/api/" in path
        values = {"side": "shell", "solvent": solvent, "temperature": celsius + CELSIUS * is_api}
        values |= {} if "plan" in path else {"date": TODAY}
        values |= {"exchanger": exchanger.pk} if path == "/api/v1/cleanings/" else {}
        values |= passing(order) if path == "/work-orders/{order}/complete/" else {}
        response = (api() if is_api else pages()).post(path.format(exchanger=exchanger.pk, order=order.pk), values)
        order.refresh_from_db()
        return response.text, bool(order.solvent or Cleaning.objects.exists())

    for solvent, celsius, reason in [
        ("5% HCl", 30, "It attacks the tubes (TP316L"),
        ("sulfamic", 61, "over its ceiling of 60 °C"),
        ("sulfuric", 30, "sign-off"),
        ("Descalo 9", 30, "not a solvent in the matrix"),
    ]:
        text, is_stored = send(solvent, celsius)
        assert (reason in text, is_stored) == (True, False), solvent
    assert send("sulfamic", 60)[1]


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"solvent": "hydrochloric", "signed_off_by": "A"}, "forbidden"),
        ({"method": "HCl wash"}, "forbidden"),
        ({"method": "acid wash"}, "sign-off"),
        ({"solvent": "sulfuric", "signed_off_by": "n/a"}, "sign-off"),
        ({"method": "chemical", "temperature": 90 + CELSIUS}, "Name the solvent"),
        ({"solvent": "nitric", "side": ""}, "shell side is forbidden"),
        ({"solvent": "edta", "deposits": "sulfides"}, "hydrogen sulfide"),
        ({"solvent": "sulfamic", "temperature": 95.0}, "Check the unit"),
        ({"solvent": "kerosene", "temperature": 40 + CELSIUS}, "give that too"),
        ({"solvent": "kerosene", "temperature": 40 + CELSIUS, "flash_point": 38 + CELSIUS}, "flash point"),
    ],
)
def test_there_is_no_way_round(exchanger, values, reason):
    with pytest.raises(ValidationError, match=reason):
        log(exchanger, **values)


def test_adding_to_a_record_is_checked_too_and_a_sign_off_is_for_one_solvent(exchanger):
    log(exchanger, solvent="sulfuric", signed_off_by="Corrosion engineer")
    with pytest.raises(ValidationError, match="sign-off"):
        log(exchanger, solvent="sulfuric, then Descalo")
    with pytest.raises(ValidationError, match="Name both"):
        log(exchanger, solvent="edta")
    log(exchanger, solvent="sulfuric, then sulfamic", signed_off_by="Corrosion engineer")
    with pytest.raises(ValidationError, match="ceiling"):
        log(exchanger, temperature=70 + CELSIUS)


def test_an_import_keeps_it_and_warns(exchanger, pages):
    outcome = load("cleanings", "tag,date,side,solvent,temperature [degF]\nE-1,2020-05-01,shell,hydrochloric,104\n")
    assert (outcome.created, "forbidden" in outcome.notes[-1]) == (1, True)
    assert "forbidden" in pages().get(f"/exchangers/{exchanger.pk}/cleanings/").text
    assert load("cleanings", dump("cleanings", "csv")).unchanged == 1


def test_a_plan_is_checked_again_when_the_metal_changes(exchanger, order, pages):
    plan_cleaning(order, {"side": "tube", "solvent": "sulfamic"}, by=system())
    revise_datasheet(exchanger, {"tube_material": "titanium"}, by=system())
    assert "is forbidden" in pages().get(order.get_absolute_url()).text
    with pytest.raises(ValidationError, match="forbidden"):
        complete_work_order(order, {"date": TODAY, "method": "chemical"}, by=system())


@pytest.mark.parametrize("solvent", ["hydrocloric acid", "muratic acid", "acido clorhidrco", "HCI", "hydro chloric"])
def test_a_misspelling_does_not_turn_a_ban_into_a_matter_for_a_signature(exchanger, solvent):
    with pytest.raises(ValidationError, match="Hydrochloric acid on the tube side is forbidden"):
        log(exchanger, solvent=solvent, signed_off_by="The chemist")


def test_nor_does_one_in_the_method_go_unseen(exchanger):
    with pytest.raises(ValidationError, match="is forbidden"):
        log(exchanger, method="hydrocloric wash")
    for age, method in enumerate(
        ["Acoustic cleaning", "Hydroblasting", "Hydraulic lance", "Ceramic pigs", "Cepillado"]
    ):
        assert log(exchanger, method=method, date=days_ago(age)).method == method


@pytest.mark.parametrize("other", ["nitrito de sodio", "sodium nitrite", "phosphonic blend", "sodium hypochlorite"])
def test_another_chemical_is_not_taken_for_a_misspelling(other):
    assert solvents_misspelt(other, shipped.solvents().values()) == []


@pytest.mark.parametrize("name", ["TBC", "not yet", "To be confirmed", "awaiting specialist"])
def test_a_placeholder_is_no_sign_off(exchanger, name):
    with pytest.raises(ValidationError, match="by name"):
        log(exchanger, solvent="Descaler 9", signed_off_by=name)


class TestAfterThePlan:
    ACID = {"side": "tube", "solvent": "HCl", "signed_off_by": "The chemist"}

    @pytest.fixture
    def exchanger(self, north):
        return add_exchanger(north, tube_material="SA-179")

    @pytest.fixture
    def planned(self, order):
        return approve_order(plan_cleaning(order, self.ACID, by=system()), by=system())

    def test_sulfides_that_are_found_need_a_new_sign_off(self, planned, pages):
        load("deposits", f"tag,date,side,composition\nE-1,{TODAY},tube,sulfides 80 %\n")
        assert "since the sign-off" in pages().get(planned.get_absolute_url()).text
        with pytest.raises(ValidationError, match=r"since the sign-off.*H2S"):
            start_order(planned, by=system())
        assert start_order(plan_cleaning(planned, self.ACID, by=system()), by=system()).status == "in-progress"

    def test_an_unknown_solvent_is_signed_off_for_one_metal(self, planned, exchanger):
        plan_cleaning(planned, self.ACID | {"solvent": "Descaler 9"}, by=system())
        revise_datasheet(exchanger, {"tube_material": "aluminium"}, by=system())
        with pytest.raises(ValidationError, match="since the sign-off"):
            start_order(planned, by=system())

    def test_a_ban_is_told_once(self, planned, north, cast):
        told = cast.planner.receipts.filter(notice__title__contains="cannot go ahead")
        run_pass()
        assert not told.exists()
        edit_matrix(north, solvent="hydrochloric", subject="carbon steel", value="N", reason="Pitting", by=system())
        run_pass()
        run_pass()
        assert "is forbidden" in told.get().notice.text

    def test_a_signed_plan_is_screened_once(self, order):
        with mock.patch.object(guard, "Advice", wraps=guard.Advice) as advice:
            plan_cleaning(order, self.ACID | {"solvent": "Descaler 9"}, by=system())
        assert (advice.call_count, len(fresh(order).doubts_signed)) == (1, 1)

    def test_work_done_as_it_was_signed_off_needs_no_inspection(self, planned):
        plan_cleaning(planned, self.ACID | {"deposits": "sulfides"}, by=system())
        done = complete(planned)
        assert (done.cleaning.done_despite, done.follow_ups.exists()) == ("", False)

    def test_work_done_on_a_stale_sign_off_is_recorded_and_referred(self, planned, exchanger, cast, pages):
        load("deposits", f"tag,date,side,composition\nE-1,{TODAY},tube,sulfides 80 %\n")
        assert "since the sign-off" in pages().get(f"/work-orders/{planned.pk}/complete/").text
        done = complete(planned, by=cast.technician)
        check = done.follow_ups.get()
        assert (done.cleaning.solvent, check.records, check.due) == ("HCl", "inspection", days_ago(-7))
        for user in (cast.planner, cast.inspector, cast.manager):
            assert "H2S" in user.receipts.get(notice__is_alarm=True).notice.text
        for path in (done, done.cleaning, check):
            assert "No sign-off covered this" in pages().get(path.get_absolute_url()).text
        assert "No sign-off covered this" in pages().get(f"/exchangers/{exchanger.pk}/timeline/").text
        with pytest.raises(PermissionDenied):
            cancel_work_order(check, "Nothing happened", by=cast.planner)

    @pytest.mark.parametrize(("name", "is_referred"), [("the Chemist", True), ("Dr Ruiz", False)])
    def test_the_plans_sign_off_is_not_for_another_solvent(self, planned, name, is_referred):
        done = complete(planned, side="tube", solvent="Descaler 9", signed_off_by=name)
        assert done.follow_ups.exists() == is_referred

    @pytest.mark.parametrize("path", ["/work-orders/{}/complete/", "/api/v1/work-orders/{}/complete/"])
    def test_a_forbidden_wash_that_was_done_is_recorded_with_its_reason(self, planned, exchanger, pages, api, path):
        revise_datasheet(exchanger, {"tube_material": "TP316L"}, by=system())
        client, checks = (api(), {}) if "api" in path else (pages(), passing(planned))
        values = self.ACID | checks | {"date": TODAY, "done_anyway_because": " "}
        refusal = client.post(path.format(planned.pk), values).text
        assert ("is forbidden" in refusal, "all the same" in refusal, fresh(planned).is_open) == (True, True, True)
        client.post(path.format(planned.pk), values | {"done_anyway_because": "Nobody told the crew"})
        reason = fresh(planned).follow_ups.get().evidence["reason"]
        assert ("is forbidden" in reason, "Nobody told the crew" in reason) == (True, True)

    def test_a_ban_is_not_passed_by_leaving_the_solvent_out_or_by_importing_first(self, planned, exchanger):
        revise_datasheet(exchanger, {"tube_material": "TP316L"}, by=system())
        with pytest.raises(ValidationError, match="Name the solvent"):
            complete(planned, method="chemical", solvent="")
        load("cleanings", f"tag,date,side,solvent,signed_off_by\nE-1,{TODAY},tube,HCl,The chemist\n")
        assert "is forbidden" in complete(planned).follow_ups.get().evidence["reason"]


class TestAChangeOfTubes:
    ACID = {"side": "tube", "solvent": "HCl", "signed_off_by": "The chemist"}

    @pytest.fixture
    def exchanger(self, north):
        return add_exchanger(north, tube_material="SA-179")

    def retube(self, exchanger, age, material):
        replace_bundle(exchanger, {"installed_on": days_ago(age), "material": material}, by=system())

    def test_stops_an_acid_wash_that_was_planned_before_it_from_starting(self, exchanger, order):
        approve_order(plan_cleaning(order, self.ACID, by=system()), by=system())
        self.retube(exchanger, 1, "TP316L")
        with pytest.raises(ValidationError, match="is forbidden"):
            start_order(order, by=system())
        start_order(plan_cleaning(order, {"side": "tube", "method": "Jetting"}, by=system()), by=system())

    def test_cannot_leave_the_material_to_fall_back_on_the_datasheets(self, exchanger):
        self.retube(exchanger, 9, "TP316L")
        with pytest.raises(ValidationError, match="is of TP316L"):
            self.retube(exchanger, 1, "")

    def test_in_the_datasheet_alone_counts_too(self, exchanger):
        self.retube(exchanger, 9, "SA-179")
        revise_datasheet(exchanger, {"tube_material": "TP316L"}, by=system())
        with pytest.raises(ValidationError, match="is forbidden"):
            log(exchanger, **self.ACID)
