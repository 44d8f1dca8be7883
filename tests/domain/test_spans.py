"""How spans of days are written, and cut into weeks."""

import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.base.errors import MonitorError
from core.domain.spans import Dates, Span, parse_span
from core.domain.weeks import Week


@pytest.mark.parametrize(
    ("code", "start", "end"),
    [
        ("2020-02", "2020-02-01", "2020-02-29"),
        ("2020-q4", "2020-10-01", "2020-12-31"),
        ("2020", "2020-01-01", "2020-12-31"),
        ("2020-W53", "2020-12-28", "2021-01-03"),
        ("2020-03..2020-05", "2020-03-01", "2020-05-31"),
        ("2020-3-1..2020-05-10", "2020-03-01", "2020-05-10"),
        ("summer-2022", "2022-06-01", "2022-08-31"),
        ("winter-2019", "2019-12-01", "2020-02-29"),
        ("year-so-far", "2021-01-01", "2021-08-01"),
        ("last-52-weeks", "2020-08-03", "2021-08-01"),
    ],
)
def test_a_code_names_its_days(code, start, end):
    assert [*map(str, parse_span(code, Week(2021, 30)))] == [start, end]


@given(st.dates(dt.date(2014, 1, 1), dt.date(2022, 1, 1)), st.integers(0, 400))
def test_every_day_belongs_to_its_iso_week(start, length):
    days = [start + dt.timedelta(number) for number in range(length + 1)]
    weeks = [Week.of(day) for day in days]
    assert Span(start, days[-1]).days_by_week() == [*map(weeks.count, dict.fromkeys(weeks))]


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ({"start": "2020-05-31", "end": "2020-03-01"}, "wrong way round"),
        ({"span": "2020-05..2020-03"}, "wrong way round"),
        ({"start": "2021-02-29"}, "is not a date"),
        ({"start": "01/03/2020"}, "Write a day as 2020-03-01"),
        ({"end": "2020-13"}, "is not a date"),
        ({"end": "2020-00"}, "is not a date"),
        ({"end": dt.date.max}, "is not a date"),
        ({"span": "spring"}, "is not a date"),
        ({"start": 20200301}, "`start` must be a date"),
        ({"span": 2020}, "`span` must be"),
        ({"per": "decade"}, "month, quarter, year"),
        ({"start": "2020-03-01", "years": 2020}, "one way only"),
    ],
)
def test_wrong_dates_are_refused(arguments, says):
    with pytest.raises(MonitorError, match=says):
        Dates(**arguments)


def test_dates_are_taken_in_any_usual_form():
    typed = Dates(dt.datetime(2020, 3, 1, 9), "2020-05", "Month")
    assert (typed.start, typed.end, typed.per) == (
        dt.date(2020, 3, 1),
        dt.date(2020, 5, 31),
        "month",
    )
