import pytest

from equipment.cleaning.services import log_cleaning
from equipment.fouling.readings import store_readings
from inspections.failures.services import save_failure
from tests.factories import TODAY, add_exchanger, daily_readings, days_ago, ramp, system

DESIGN = {"hot_in": 423.15, "cold_in": 303.15, "hot_dp_clean": 40e3, "cold_dp_clean": 40e3}
NORMAL, HIGH = {"hot_dp": 41e3, "cold_dp": 41e3}, {"hot_dp": 41e3, "cold_dp": 64e3}


@pytest.fixture
def unit(north):
    return add_exchanger(north, **DESIGN)


@pytest.fixture
def diagnose(unit, api, pages):
    def symptoms(readings=None):
        if readings is not None:
            store_readings(unit, readings, source="a test", by=system())
        assert pages().get(f"/exchangers/{unit.pk}/troubleshooting/").status_code == 200
        return {each["key"]: each for each in api().get(f"/api/v1/troubleshooting/{unit.pk}/").json()}

    return symptoms


def states(symptoms):
    return {key: each["state"] for key, each in symptoms.items() if each["state"] != "absent"}


def test_without_readings_everything_is_no_data(diagnose):
    assert [each["state"] for each in diagnose().values()] == ["no_data"] * 5


def test_stale_readings_are_no_data_too(diagnose):
    found = diagnose(daily_readings([0.1] * 20, ending=days_ago(20)).assign(**NORMAL))
    assert {each["state"] for each in found.values()} == {"no_data"}


@pytest.mark.parametrize(
    ("share", "drops", "expected"),
    [
        (0.1, NORMAL, {}),
        (1.1, HIGH, {"low_u_high_dp": "present"}),
        (1.1, NORMAL, {"low_u_normal_dp": "present"}),
        (0.1, HIGH, {"high_dp": "present"}),
        (1.1, {"cold_dp": 41e3}, {"low_u_high_dp": "possible", "low_u_normal_dp": "possible", "high_dp": "no_data"}),
    ],
)
def test_u_and_pressure_drop_together_choose_the_symptom(diagnose, share, drops, expected):
    assert states(diagnose(daily_readings([share] * 20).assign(**drops))) == expected


def test_a_slow_rise_points_to_fouling_as_does_a_past_failure(diagnose, unit):
    save_failure(unit, None, {"date": days_ago(400), "mode": "IHT", "mechanism": "fouling"}, by=system())
    found = diagnose(daily_readings(ramp(0, 1, 40) + [1.0] * 20).assign(**HIGH))["low_u_high_dp"]
    first, evidence = found["causes"][0], " ".join(found["causes"][0]["evidence"])
    assert first["mechanism"] == "fouling"
    assert all(words in evidence for words in ("no step", "1.60 × clean", f"failure of {days_ago(400)}"))


def test_a_step_points_to_a_blockage(diagnose):
    found = diagnose(daily_readings([0.1] * 20 + [1.0] * 20).assign(**HIGH))["low_u_high_dp"]
    # 1 / (1/500 + 0.0005) is 400.
    assert "U is 80\N{NO-BREAK SPACE}% of clean" in found["evidence"][0]
    assert found["causes"][0]["name"].startswith("Blocked")
    assert f"in one step, about {days_ago(19)}" in found["causes"][0]["evidence"][0]


def test_readings_from_before_a_cleaning_say_nothing_of_u(diagnose, unit):
    log_cleaning(unit, {"date": TODAY}, by=system())
    found = states(diagnose(daily_readings([1.1] * 20, ending=days_ago(1)).assign(**HIGH)))
    assert found == dict.fromkeys(("low_u_high_dp", "low_u_normal_dp", "high_dp"), "no_data")


@pytest.mark.parametrize(("days", "state"), [(8, "present"), (1, "possible")])
def test_an_imbalance_must_last(diagnose, days, state):
    readings = daily_readings([0.1] * 20)
    readings.loc[readings.index[-days:], "hot_flow"] *= 0.8
    assert diagnose(readings)["imbalance"]["state"] == state


def test_one_flow_meter_cannot_show_a_sound_balance(diagnose):
    assert diagnose(daily_readings([0.1] * 20).drop(columns="cold_flow"))["imbalance"]["state"] == "no_data"


def test_turndown_is_outside_the_datasheet(diagnose):
    (cause,) = diagnose(daily_readings([0.1] * 20, cold_load=0.5))["off_design"]["causes"]
    assert cause["evidence"] == ["The cold flow is 50\N{NO-BREAK SPACE}% of the datasheet's."]
