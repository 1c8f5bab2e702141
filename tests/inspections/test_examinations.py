import pytest
from django.core.exceptions import ValidationError

from inspections.examinations.demo import RECORDS
from inspections.examinations.results import MODELS
from inspections.records import workflow
from inspections.records.services import save_part, warnings_of
from tests.factories import days_ago, system
from tests.files import pdf_text
from tests.inspections.support import draft, standings

# The first of each method in the demo is a sound result.
SOUND = {method: values for _, method, _, values in reversed(RECORDS)}
FAILING = {
    "external-visual": {"leak_seen": True},
    "internal-visual": {"corrosion": "heavy"},
    "borescope": {"damage": "cracking"},
    "penetrant": {"linear_indications": 1},
    "magnetic-particle": {"linear_indications": 2},
    "thermography": {"hot_spot": 353.2},
    "vibration": {"amplitude": 0.0043},
    "pressure-test": {"drop": 1e4},
    "leak-test": {"leaking_tubes": "3-12"},
    "hammer-test": {"sound": "dull"},
    "test-drilling": {"through": True, "plugged": True, "required_wall": 0.005},
    "flange-opening": {"made_good": False},
    "pulled-tube": {"least_wall": 0.0008},
}


def examine(exchanger, method, age, **changes):
    record = draft(exchanger, method, days_ago(age))
    save_part(record, MODELS[method](inspection=record), SOUND[method] | changes, by=system())
    return workflow.submit_inspection(record, by=system())


@pytest.mark.parametrize("method", MODELS)
def test_a_failure_stands_until_the_same_place_passes(exchanger, pages, method):
    examine(exchanger, method, 9)
    assert standings(exchanger) == []
    failed = examine(exchanger, method, 5, **FAILING[method])
    (concern,) = exchanger.concerns.all()
    words = concern.message.partition(" (")[0]
    assert words in pdf_text(pages().get(f"/inspections/{failed.pk}/report.pdf").content)
    examine(exchanger, method, 3, **{"side": "tube"} if "side" in SOUND[method] else {"location": "Elsewhere"})
    assert len(standings(exchanger)) == 1
    examine(exchanger, method, 1, **{"depth": 0.006} if method == "test-drilling" else {})
    assert standings(exchanger) == []


def test_each_examination_has_a_name_that_is_translated():
    # Django would make one from the class's name, which no catalogue holds.
    assert [model for model in MODELS.values() if isinstance(model._meta.verbose_name, str)] == []


def test_magnetic_particle_is_refused_on_a_metal_that_is_not_ferromagnetic(exchanger):
    with pytest.raises(ValidationError, match="not ferromagnetic"):
        examine(exchanger, "magnetic-particle", 1, material="TP316L")
    assert "not known to be ferromagnetic" in warnings_of(examine(exchanger, "magnetic-particle", 1, material="?"))[-1]


def test_vibration_is_judged_against_the_latest_baseline(exchanger):
    examine(exchanger, "vibration", 9)
    examine(exchanger, "vibration", 8, amplitude=0.004, is_baseline=True)
    record = examine(exchanger, "vibration", 7, amplitude=0.006, frequency_hz=49)
    assert (standings(exchanger), "frequency has moved" in warnings_of(record)[-1]) == ([], True)


def test_each_method_has_its_own_form_in_the_users_units(exchanger, pages):
    record = draft(exchanger, "pressure-test")
    values = {"unit_system": "us", "side": "tube", "medium": "water", "pressure": "100", "hold": "30", "drop": "0"}
    assert pages("inspector").post(f"/inspections/{record.pk}/results/", values).status_code == 302
    stored = MODELS["pressure-test"].objects.get()
    assert (stored.pressure, stored.hold) == pytest.approx((689_475.7, 1800))


def test_results_cannot_be_put_in_a_record_of_another_method(exchanger, api):
    values = {"inspection": draft(exchanger).pk, "sound": "dull"}
    assert "not the results of UT thickness" in api().post("/api/v1/examinations/hammertest/", values).text


def test_a_leak_is_not_cleared_by_a_test_at_a_much_lower_pressure(exchanger):
    examine(exchanger, "pressure-test", 9, pressure=1.5e6, leak_seen=True)
    examine(exchanger, "pressure-test", 8, pressure=1e3)
    assert standings(exchanger) == [("Pressure test", "alarm")]
    examine(exchanger, "pressure-test", 7, pressure=1.5e6)
    assert standings(exchanger) == []


def test_a_crack_test_must_say_where_it_was_made(exchanger):
    with pytest.raises(ValidationError, match="Say where"):
        examine(exchanger, "penetrant", 1, location="")
