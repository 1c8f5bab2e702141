from datetime import UTC, datetime

import pytest
from django.urls import reverse

from cmms import history
from cmms.tables.problems import TableError
from equipment.fouling.models import Assessment
from equipment.fouling.readings import store_readings
from equipment.register.services import revise_datasheet
from tests.equipment.engineering.fouling.support import with_noise
from tests.factories import daily_readings, dump, exact_reading, load, system


def batch(*times, **values):
    return [{"tag": "E-1", "time": time, **exact_reading(2e-4), **values} for time in times]


def test_a_batch_is_stored_once_however_often_it_is_sent(exchanger, api):
    client, readings = api("technician"), batch("2026-06-01T06:00Z", "2026-06-01T12:00Z")
    assert client.post("/api/v1/readings/", readings).data["created"] == 2
    before = (history.entries_of(exchanger).count(), Assessment.objects.get().inputs_version)
    again = client.post("/api/v1/readings/", readings).data
    assert (again["created"], again["updated"], again["unchanged"]) == (0, 0, 2)
    assert (history.entries_of(exchanger).count(), Assessment.objects.get().inputs_version) == before
    (listed,) = client.get("/api/v1/readings/?tag=e-1&since=2026-06-01T07:00Z").data["results"]
    assert (listed["rf"], listed["u"], listed["flags"]) == (pytest.approx(2e-4), pytest.approx(1 / 0.0022), [])


@pytest.mark.parametrize(
    ("bounds", "count"),
    [
        ({"since": "2026-05-31T10:18-19:43"}, 1),  # 06:01 UTC on the next day
        ({"until": "2026-06-02T05:00+23:00"}, 1),
        ({"since": "0001-01-01T00:00+10:00", "until": "9999-12-31T23:59-10:00"}, 2),
    ],
)
def test_the_list_takes_any_offset_and_year(exchanger, api, bounds, count):
    api().post("/api/v1/readings/", batch("2026-06-01T06:00Z", "2026-06-01T12:00Z"))
    assert api().get("/api/v1/readings/", bounds).data["count"] == count


@pytest.mark.parametrize(
    ("time", "words"), [("0001-01-01T00:00", "Check the year"), ("2026-05-31T10:18-19:43", "Enter a valid date/time")]
)
def test_a_round_at_an_impossible_time_is_refused(exchanger, pages, time, words):
    answer = pages().post(reverse("fouling:reading_add", args=[exchanger.pk]), {"time": time, "hot_in": 150})
    assert (words in answer.text, exchanger.readings.count()) == (True, 0)


def test_a_bad_batch_names_the_item_and_stores_none(exchanger, api):
    response = api().post("/api/v1/readings/", batch("2026-06-01") + batch("2026-06-02", hot_in="hot"))
    assert response.status_code == 400
    assert response.data["problems"] == [{"row": 2, "column": "hot_in", "cause": "“hot” is not a number"}]
    assert not exchanger.readings.exists()


@pytest.mark.parametrize("content", [{"tag": "E-1"}, [1], [], [{}], [{"tag": ["E-1"], "time": {}, "hot_in": True}]])
def test_a_batch_of_the_wrong_shape_is_refused(exchanger, api, content):
    assert api().post("/api/v1/readings/", content).status_code == 400


def test_instruments_can_arrive_separately_and_a_correction_keeps_the_old_value(exchanger):
    load("readings", "tag,time,hot_in [degC],hot_flow [kg/s]\nE-1,2026-06-01,150,20\n")
    load(
        "readings",
        "tag,time,hot_in [degC],hot_out [degC],hot_flow [m3/s]\nE-1,2026-06-01,151,,0.02\nE-1,2026-06-01,,90,\n",
    )
    reading = exchanger.readings.get()
    assert (reading.hot_in, reading.hot_out, reading.hot_flow, reading.hot_volume_flow) == (424.15, 363.15, None, 0.02)
    assert history.entries_of(exchanger).first().changes["hot_in at 2026-06-01 00:00 UTC"] == [423.15, 424.15]


def test_bad_values_are_never_numbers_and_never_keep_a_row_out_of_storage(exchanger):
    header = "tag,time,hot_in [degC],hot_out [degC],cold_in [degC],cold_out [degC],hot_flow [kg/s],cold_flow [kg/s]\n"
    load("readings", header + "E-1,2026-06-01,I/O Timeout,100,30,55,20,25\nE-1,2026-06-02,1e30,100,30,55,20,25\n")
    assert [(row["hot_in"], row["flags"]) for row in dump("readings")] == [(None, []), (None, ["impossible"])]
    load("readings", header + "E-1,2026-06-02,150,100,30,55,20,25\n")
    assert dump("readings")[1]["flags"] == []


def test_a_corrected_density_corrects_past_volume_flows(exchanger):
    load(
        "readings",
        "tag,time,hot_in [K],hot_out [K],cold_in [K],cold_out [K],hot_flow [L/s]\nE-1,2026-06-01,420,380,300,320,25\n",
    )
    assert "needs its density" in Assessment.objects.get().reason
    for density in (800.0, 900.0):
        revise_datasheet(exchanger, {"hot_density": density}, by=system())
        assert dump("readings")[0]["duty"] == pytest.approx(0.025 * density * 2500 * 40)


def test_gauge_pressure_takes_the_sites_own_atmosphere(exchanger, north):
    north.atmospheric_pressure = 78e3
    north.save()
    revise_datasheet(exchanger, {"hot_phase": "condensing", "hot_fluid": "steam"}, by=system())
    load(
        "readings",
        "tag,time,hot_pressure [kPag],cold_in [degC],cold_out [degC],cold_flow [kg/s]\n"
        "E-1,2026-06-01,23.325,20,60,25\n",
    )
    (row,) = dump("readings")
    # Steam condenses at 99.97 °C under one atmosphere: 40 / ln(79.97 / 39.97).
    assert (row["hot_pressure"], row["lmtd"]) == pytest.approx((101_325, 57.68), abs=0.01)


class TestLocalTime:
    @pytest.fixture(autouse=True)
    def in_madrid(self, exchanger, north):
        north.time_zone = "Europe/Madrid"
        north.save()

    @staticmethod
    def load_times(*times):
        load("readings", "tag,time,hot_in [K]\n" + "".join(f"E-1,{time},{400 + n}\n" for n, time in enumerate(times)))

    def test_a_reading_belongs_to_the_sites_day(self, exchanger):
        self.load_times("2026-06-01 00:30")
        assert exchanger.readings.get().time == datetime(2026, 5, 31, 22, 30, tzinfo=UTC)
        assert str(exchanger.daily_values.get().day) == "2026-06-01"

    @pytest.mark.parametrize("order", [1, -1])
    def test_the_hour_that_repeats_is_kept_twice(self, exchanger, order):
        self.load_times(
            *[f"2025-10-26 {clock}" for clock in ("01:30", "02:00", "02:30", "02:00", "02:30", "03:00")][::order]
        )
        stored = exchanger.readings.order_by("time").values_list("hot_in", flat=True)
        assert list(stored) == [400, 401, 402, 403, 404, 405][::order]

    def test_the_hour_that_is_skipped_is_refused(self):
        with pytest.raises(TableError, match="skipped this time"):
            self.load_times("2026-03-29 02:30")


class TestRounds:
    def test_values_are_typed_in_the_users_units_and_the_sites_time(self, exchanger, pages, cast, north):
        cast.technician.units, north.time_zone = "us", "America/Mexico_City"
        cast.technician.save()
        north.save()
        values = {"time": "2026-06-30T08:00", "hot_in": "212", "cold_volume_flow": "60", "hot_pressure": "0"}
        assert pages("technician").post(f"/exchangers/{exchanger.pk}/readings/add/", values).status_code == 302
        reading = exchanger.readings.get()
        assert reading.time == datetime(2026, 6, 30, 14, tzinfo=UTC)
        assert (reading.hot_in, reading.cold_volume_flow, reading.hot_pressure) == pytest.approx(
            (373.15, 3.785412e-3, 101_325)
        )

    @pytest.mark.parametrize(
        ("values", "message"),
        [
            ({"time": "2026-07-02T08:00"}, "future"),
            ({"hot_out": "-300"}, "absolute zero"),
            ({"hot_flow": "-1"}, "negative"),
        ],
    )
    def test_a_mistake_is_named_and_the_rest_stays_in_the_form(self, exchanger, pages, values, message):
        page = pages().post(
            f"/exchangers/{exchanger.pk}/readings/add/", {"time": "2026-06-30T08:00", "hot_in": "151.5", **values}
        )
        assert message in page.text
        assert 'value="151.5"' in page.text
        assert not exchanger.readings.exists()

    def test_a_withdrawn_reading_stays_out_when_its_file_comes_again(self, exchanger, pages):
        content = "tag,time,hot_in [degC],hot_out [degC]\nE-1,2026-06-01,150.1,\nE-1,2026-06-02,150.1,\n"
        load("readings", content)
        pages().post(f"/exchangers/readings/{exchanger.readings.earliest('time').pk}/withdraw/", {"reason": "Wrong"})
        assert (load("readings", content).notes, exchanger.readings.count()) == (
            ["Readings left out because they had been withdrawn: 1."],
            1,
        )
        assert load("readings", content.replace("150.1", "149", 1)).created == 1

    def test_a_withdrawn_reading_leaves_its_values_in_the_history(self, exchanger, pages):
        load("readings", "tag,time,hot_in [K]\nE-1,2026-06-01,400\n")
        pages().post(f"/exchangers/readings/{exchanger.readings.get().pk}/withdraw/", {"reason": "Wrong unit"})
        assert (exchanger.readings.count(), exchanger.daily_values.count()) == (0, 0)
        assert history.entries_of(exchanger).first().changes == {"hot_in": [400, None]}


def test_a_page_of_readings_has_the_same_flags_as_the_whole(exchanger, api):
    frame = daily_readings([0.3] * 200)
    frame.loc[:, :] = [list(row.values()) for row in with_noise(frame.to_dict("records"))]
    frame.iloc[98:108, 2] = frame.iloc[98, 2]
    store_readings(exchanger, frame, source="a test", by=system())
    page = api().get("/api/v1/readings/?page_size=50&page=2").data["results"]
    assert [row["flags"] for row in page] == [row["flags"] for row in dump("readings")[50:100]]
    assert page[-1]["flags"] == ["frozen"]
