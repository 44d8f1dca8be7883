import datetime as dt

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.base.errors import MonitorError
from core.domain.ages import ALL_AGES, OPEN, Band, format_ages, merged, parse_ages, standard_weight
from core.domain.periods import format_numbers, parse_years
from core.domain.selection import Selection
from core.domain.weeks import Week, thursday_of


@given(st.sets(st.integers(1990, 2030), min_size=1))
def test_years_survive_being_written(years):
    assert parse_years(format_numbers(years)) == tuple(sorted(years))


@given(st.lists(st.tuples(st.integers(0, 90), st.integers(0, 20)), min_size=1))
def test_merged_ages_hold_the_same_people_and_survive_being_written(spans):
    bands = [Band(start, start + length) for start, length in spans]
    ages = {age for start, end in bands for age in range(start, end + 1)}
    assert sum(band.width for band in merged(bands)) == len(ages)
    assert parse_ages(format_ages(bands)) == merged(bands)


@given(st.dates(dt.date(1990, 1, 1), dt.date(2040, 1, 1)))
def test_polars_finds_the_same_thursday_as_python(day):
    week = Week.of(day)
    assert pl.DataFrame([week._asdict()]).select(thursday_of()).item() == week.thursday


def test_the_standard_population():
    assert standard_weight(ALL_AGES) == 100_000
    assert standard_weight(Band(85, OPEN)) == 1500 + 1000


def test_ages_that_make_up_everyone_are_all_ages():
    assert Selection(ages="0-64,65+") == Selection()


@pytest.mark.parametrize("text", ["65-20", "old", "5,", "-3"])
def test_nonsense_ages_are_refused(text):
    with pytest.raises(MonitorError, match="not a set of ages"):
        parse_ages(text)
