"""Indicators by month, quarter, year and between dates."""

import datetime as dt

import polars as pl
import pytest

from core.api import Dates, MonitorError, Options, Selection, import_files, indicator
from core.indicators import metrics
from tests.samples import steady_population, weekly_table

ALL, EACH = Selection(), Selection(by_region=True)
MARCH = Dates(span="2020-03")  # one day of week 9, weeks 10-13, and two days of week 14


def seven_a_week_number(region, age, year, week):
    """Every day of week 9 has 9 deaths, and so on."""
    return 7 * week


@pytest.fixture
def small(load):
    load(weekly_table((2019, 1), (2020, 20), seven_a_week_number), counts="new")
    return load(steady_population({("ES30", "TOTAL"): 10**5}))


def test_spain_has_the_published_checks(spain):
    april = indicator(spain, "deaths", ALL, Dates("2020-04-01", "2020-04-30"))
    assert april.columns[:4] == ["region", "start", "end", "value"]
    assert april["value"].item() == pytest.approx(60_679.43, abs=0.005)
    assert indicator(spain, "deaths", ALL, Dates(years=2019))["value"].item() == 416_083


def test_july_2022_lies_above_the_mean_july(shared, built_once):
    store = built_once("europe", lambda path: import_files(shared / "data/europe", store=path))
    months = Dates(per="month", years="2016-2019,2022")
    rows = indicator(store, "deaths", Selection("europe", "ES"), months)
    *earlier, hot = rows.filter(pl.col("start").dt.month() == 7)["value"]
    assert round(100 * (hot / (sum(earlier) / 4) - 1), 1) == 36.6


def test_weeks_are_shared_out_before_any_dividing(small):
    deaths = 9 + 7 * (10 + 11 + 12 + 13) + 2 * 14
    assert indicator(small, "deaths", ALL, MARCH)["value"].item() == deaths
    assert indicator(small, "rate", ALL, MARCH)["value"].item() == pytest.approx(
        deaths / (31 / 365.25)
    )
    ratio = indicator(small, "excess-ratio", ALL, MARCH, Options(window=1))
    assert ratio.select("value", "expected", "reference").row(0) == (1, deaths, "2019")


def test_a_rate_is_unreliable_by_the_deaths_of_its_whole_period(small):
    one_day, two_days = Dates(span="2020-03-01"), Dates("2020-03-01", "2020-03-02")
    rows = pl.concat(indicator(small, "rate", ALL, dates) for dates in (one_day, two_days))
    assert rows.select("deaths", "unreliable").rows() == [(9, True), (19, False)]


def test_the_running_period_is_partial_and_compared_with_the_same_days(small):
    rows = indicator(small, "excess", ALL, Dates(per="month", years=2020), Options(window=1))
    assert rows["partial"].to_list() == [False] * 4 + [True]
    deaths = 3 * 18 + 7 * (19 + 20)
    assert rows.select("end", "deaths", "expected").row(-1) == (
        dt.date(2020, 5, 17),
        deaths,
        deaths,
    )


def test_dates_cut_the_months_at_their_ends(small):
    rows = indicator(small, "deaths", ALL, Dates("2020-01-31", "2020-03-01", "month"))
    february = 2 * 5 + 7 * (6 + 7 + 8) + 6 * 9
    assert rows.select("value", "partial").rows() == [(5, True), (february, False), (9, True)]


@pytest.mark.parametrize("name", [*metrics(), "baseline-excess", "baseline-excess-share"])
def test_one_week_between_dates_is_that_week(sample, name):
    whom = Selection(regions=["Ceuta", "Madrid"], ages="65+", by_region=name != "rate")
    week = indicator(sample, name, whom, 2021).filter(week=14)
    span = indicator(sample, name, whom, Dates(span="2021-W14"))
    for column in set(week.columns) - {"year", "week"}:
        values = week[column].to_list()
        close = pytest.approx(values) if week[column].dtype.is_float() else values
        assert span[column].to_list() == close, column


@pytest.mark.parametrize(
    ("name", "span", "week"),
    [
        ("cmr", "2020-03", 13),
        ("life-expectancy", "2020-04", 18),
        ("cmr", "2020", 53),
        ("crmr", "2020", 52),
    ],
)
def test_some_take_the_last_week_whose_thursday_is_in_the_period(sample, name, span, week):
    weekly = indicator(sample, name, ALL, 2020).filter(week=week)["value"].item()
    assert indicator(sample, name, ALL, Dates(span=span)).select("value", "week").row(0) == (
        weekly,
        week,
    )


def test_a_period_is_standardised_on_the_bands_common_to_its_weeks(load):
    store = load(
        weekly_table((2020, 1), (2020, 11), lambda *_: 7, ages=("0-64", "65-84", "85+")),
        weekly_table(
            (2020, 12), (2020, 20), lambda *cell: 7 + 7 * (cell[1] == "65+"), ages=("0-64", "65+")
        ),
        steady_population({("ES30", "0-64"): 8000, ("ES30", "65-84"): 1500, ("ES30", "85+"): 500}),
    )
    rows = indicator(store, "standardised-rate", ALL, Dates("2020-02", "2020-03", "month"))
    fine = 80_500 / 8000 + 17_000 / 1500 + 2500 / 500
    joined = 80_500 / 8000 + 19_500 * 2 / 2000
    assert rows["value"].to_list() == pytest.approx([365.25 * fine, 365.25 * joined])
    assert rows["age_groups"].to_list() == [3, 2]


@pytest.fixture
def patchy(load):
    """Catalonia lacks week 14, and ends a week before Madrid."""

    def deaths(region, age, year, week):
        return None if region == "ES51" and week in (14, 20) else 7

    return load(weekly_table((2020, 2), (2020, 20), deaths, ("ES30", "ES51")))


def test_a_period_that_lacks_a_day_has_no_value(patchy):
    def values(selection):
        return indicator(patchy, "deaths", selection, Dates(per="month"))["value"].to_list()

    assert values(EACH) == [None, 29, 31, 30, 17, None, 29, None, None, 10]
    assert values(ALL) == [None, 58, None, None, 20]


def test_the_year_so_far_ends_where_the_regions_can_be_compared(load):
    store = load(
        weekly_table((2020, 1), (2020, 20), lambda *_: 7),
        weekly_table((2020, 1), (2020, 19), lambda *_: 7, ["ES51"]),
    )
    rows = indicator(store, "deaths", EACH, Dates(span="year-so-far"))
    assert rows["value"].to_list() == [19 * 7 - 2] * 2


@pytest.mark.parametrize(
    ("name", "span", "says"),
    [
        ("deaths", "2020-03", r"missing for 2020-W14 \(30 Mar 2020 to 5 Apr 2020\)"),
        ("baseline-excess", "2020-03", "missing for 2020-W14"),
        ("deaths", "2020-01", "outside the data.* from 6 Jan 2020 to 10 May 2020"),
        ("deaths", "2021", "outside the data"),
        ("rate", "2020-02", "population"),
        ("excess", "2020-02", "reference years"),
        ("baseline-excess", "2020-02", "2010-2019"),
        ("cmr", "2020-02-01..2020-02-02", "no Thursday"),
    ],
)
def test_a_span_without_a_value_says_why(patchy, name, span, says):
    with pytest.raises(MonitorError, match=says):
        indicator(patchy, name, ALL, Dates(span=span))
