"""Stepping from a period to the next, and the periods of the small maps."""

import pytest

from core.domain.span_steps import neighbour, panel_dates
from core.domain.spans import parse_span
from core.domain.weeks import Week

HELD = parse_span("2015-W02..2021-W30")


@pytest.mark.parametrize(
    ("kind", "code", "before", "after"),
    [
        ("week", "2020-W53", "2020-W52", "2021-W01"),
        ("week", "2021-W30", "2021-W29", None),
        ("month", "2020-01", "2019-12", "2020-02"),
        ("month", "2020-03..2020-05", "2019-12..2020-02", "2020-06..2020-08"),
        ("month", "2021-06..2021-06", "2021-05", "2021-07"),
        ("quarter", "2020-Q4", "2020-Q3", "2021-Q1"),
        ("year", "2016", None, "2017"),
        ("winter", "winter-2019", "winter-2018", "winter-2020"),
        ("dates", "2020-03-11..2020-03-20", "2020-03-01..2020-03-10", "2020-03-21..2020-03-30"),
        ("dates", "2020-03-01..2020-03-31", "2020-02-01..2020-02-29", "2020-04-01..2020-04-30"),
        ("year-so-far", "year-so-far", "2020-01-01..2020-08-01", None),
    ],
)
def test_the_periods_before_and_after(kind, code, before, after):
    days = parse_span(code, Week(2021, 30))
    assert [neighbour(kind, days, step, HELD) for step in (-1, 1)] == [before, after]


@pytest.mark.parametrize(
    ("per", "code", "shown"),
    [
        ("month", "2020-W14", "2020"),
        ("month", "2020-W01", "2020"),
        ("month", "2020-W53", "2020"),
        ("month", "winter-2019", "2019-03..2020-02"),
        ("month", "2019-01..2020-06", "2019-01..2020-06"),
        ("month", "2015..2020", "2019..2020"),
        ("year", "2020-04", "2009..2020"),
    ],
)
def test_the_small_maps_surround_the_period(per, code, shown):
    dates = panel_dates(per, parse_span(code))
    assert (dates.start, dates.end) == parse_span(shown)
