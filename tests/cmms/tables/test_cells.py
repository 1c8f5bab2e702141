from datetime import datetime

import pytest

from cmms.tables import dates, numbers


@pytest.mark.parametrize(
    ("cell", "mark", "value"),
    [
        ("1,234.5", "point", 1234.5),
        ("1.234,5", "comma", 1234.5),
        ("1 234,5", "comma", 1234.5),
        ("158,733", "point", 158_733),
        ("158,733", "comma", 158.733),
        ("−1.5E-3", "point", -0.0015),
        ("12", "", 12),
        ("N/A", "point", None),
        ("-", "point", None),
    ],
)
def test_numbers(cell, mark, value):
    assert numbers.parse_number(cell, mark) == value


@pytest.mark.parametrize(
    ("cell", "mark", "cause"),
    [
        ("1,234", "", "--decimal"),
        ("12,5", "point", "decimal point"),
        ("12..5", "point", "not a number"),
        ("Bad", "point", "not a number"),
    ],
)
def test_a_doubtful_number_is_refused(cell, mark, cause):
    with pytest.raises(ValueError, match=cause):
        numbers.parse_number(cell, mark)


def test_a_status_word_is_missing_only_in_a_measured_column():
    assert numbers.parse_number("I/O Timeout", "point", measured=True) is None


@pytest.mark.parametrize(
    ("cell", "order", "moment"),
    [
        ("2026-03-11 18:00", "", "2026-03-11T18:00"),
        ("2026-03-11T18:00:00Z", "", "2026-03-11T18:00+00:00"),
        ("2026/03/11 6:00 PM", "", "2026-03-11T18:00"),
        ("11/03/2026 18:00", "day", "2026-03-11T18:00"),
        ("3/11/26 12:30 a.m.", "month", "2026-03-11T00:30"),
        ("11-Mar-26 06:00:00", "", "2026-03-11T06:00"),
        ("Wed, March 11th, 2026", "", "2026-03-11T00:00"),
        ("11 de diciembre de 2026", "", "2026-12-11T00:00"),
        ("13.03.2026 06:00 -06:00", "day", "2026-03-13T06:00-06:00"),
        ("10/03/2026 24:00", "day", "2026-03-11T00:00"),
        (46092.75, "", "2026-03-11T18:00"),
    ],
)
def test_dates(cell, order, moment):
    assert dates.parse_moment(cell, order) == datetime.fromisoformat(moment)


@pytest.mark.parametrize(
    "cell", ["2026-02-30", "31/31/2026", "yesterday", "06:00", "2026-03-11 25:00", "0026-03-11", 12.0]
)
def test_what_is_not_a_date_is_refused(cell):
    with pytest.raises(ValueError, match=r"not a date|year"):
        dates.parse_moment(cell, "day")


def test_one_telling_cell_settles_the_order_of_a_column():
    assert dates.date_order(["01/02/2026", "13/02/2026 06:00"]) == "day"
    assert dates.date_order(["01/02/2026", "02/13/2026"]) == "month"
    assert dates.date_order(["01/02/2026", "2026-02-13"]) == ""
