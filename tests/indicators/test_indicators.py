"""Small cases worked by hand."""

import datetime as dt

import pytest
from polars.testing import assert_frame_equal

from core.base.errors import MonitorError
from core.domain.periods import Period
from core.domain.selection import Selection
from core.indicators import Options, indicator, weekly_series
from core.store import Store
from tests.samples import steady_population, weekly_table

WEEK = 7 / 365.25


def at(store, name, year, week, selection=None, column="value", **options):
    rows = weekly_series(store, name, selection or Selection(), Options(**options))
    return rows.filter(year=year, week=week)[column].item()


def by_year(region, age, year, week):
    """100 a week in 2010, 110 in 2011, and so on; one more in week 52, and 999 in week 53."""
    return 999 if week == 53 else 100 + 10 * (year - 2010) + (week == 52)


@pytest.fixture
def years(load, in_2030):
    return load(
        weekly_table((2010, 1), (2028, 52), by_year), steady_population({("ES30", "TOTAL"): 10**6})
    )


def test_excess_is_over_the_five_years_before(years):
    assert at(years, "excess", 2015, 7) == 150 - (100 + 110 + 120 + 130 + 140) / 5
    assert at(years, "excess-ratio", 2015, 7) == 150 / 120
    assert at(years, "excess-ratio", 2015, 7, column="percent_over") == pytest.approx(25)
    assert at(years, "excess", 2014, 7) is None


def test_week_53_is_compared_with_week_52_and_is_in_no_baseline(years):
    assert at(years, "excess", 2015, 53) == 999 - 121
    assert at(years, "excess", 2016, 52) == 161 - 131
    assert at(years, "excess", 2026, 53) == 999 - 171


def test_2021_to_2027_use_2015_to_2019(years):
    expected = [at(years, "excess", year, 7, column="expected") for year in range(2020, 2029)]
    assert expected == [170] * 8 + [(230 + 240 + 250 + 260 + 270) / 5]


def test_the_window_and_the_reference_years_can_change(years):
    def expected(year, **options):
        return at(years, "excess", year, 7, column="expected", **options)

    assert expected(2012, window=2) == (100 + 110) / 2
    assert expected(2024, window=2) == (180 + 190) / 2
    assert expected(2025, window=2) == (230 + 240) / 2
    assert expected(2012, reference=(2010, 2019)) == (100 + 190) / 2
    assert expected(2012, reference=(2009, 2019)) is None


def test_cumulative_indicators(years):
    assert at(years, "cmr", 2020, 10) == pytest.approx(10 * 200 / 10**6)
    assert at(years, "cmr", 2020, 53) == pytest.approx((52 * 200 + 1 + 999) / 10**6)
    assert at(years, "crmr", 2020, 10) == pytest.approx((10 * 200 - 10 * 145) / (52 * 145 + 1))
    assert at(years, "crmr", 2020, 10, reference=(2010,)) == pytest.approx(1000 / (52 * 100 + 1))
    assert at(years, "cmif", 2020, 10) == pytest.approx((10 * 190 - 10 * 200) / (52 * 190 + 1))
    assert at(years, "crmr", 2020, 53) is None
    assert at(years, "cmif", 2020, 53) is None


def test_a_gap_in_one_region_is_a_gap_in_the_sum_and_stops_what_builds_on_it(load):
    def deaths(region, age, year, week):
        return None if (region, year, week) == ("ES51", 2012, 3) else 10

    people = {("ES30", "TOTAL"): 1000, ("ES51", "TOTAL"): 1000}
    store = load(
        weekly_table((2010, 1), (2018, 52), deaths, ["ES30", "ES51"]), steady_population(people)
    )
    assert [at(store, "deaths", 2012, week) for week in (2, 3, 4)] == [20, None, 20]
    assert [at(store, "cmr", 2012, week) for week in (2, 3, 4)] == [40 / 2000, None, None]
    assert [at(store, "excess", year, 3) for year in (2017, 2018)] == [None, 0]
    assert [at(store, "cmif", year, 1) for year in (2013, 2014)] == [None, 0]
    assert at(store, "crmr", 2015, 1, reference=(2011, 2012)) is None
    assert at(store, "cmr", 2012, 4, Selection(regions="Madrid")) == 40 / 1000


def test_zero_deaths_are_a_value_but_not_a_divisor(load):
    store = load(
        weekly_table((2010, 1), (2015, 10), lambda *cell: 0),
        steady_population({("ES30", "TOTAL"): 1000}),
    )
    assert [at(store, name, 2015, 1) for name in ("deaths", "rate", "excess", "cmr")] == [0] * 4
    assert at(store, "excess-ratio", 2015, 1) is None
    assert at(store, "cmif", 2015, 1) is None


def test_standardising_weights_each_band_by_the_standard_population(load):
    def deaths(region, age, year, week):
        return {"85-89": 3, "90+": 4}[age] * (2 if year == 2020 else 1)

    people = {(r, "85-89"): 1000 for r in ("ES30", "ES51")}
    people |= {("ES30", "90+"): 100, ("ES51", "90+"): 300}
    store = load(
        weekly_table((2019, 1), (2020, 5), deaths, ["ES30", "ES51"], ["85-89", "90+"]),
        steady_population(people),
    )
    old = Selection(ages="85+")
    a_week = (1500 * 6 / 2000 + 1000 * 8 / 400) / 2500
    assert at(store, "rate", 2019, 5, old) == pytest.approx(14 / (2400 * WEEK) * 100_000)
    assert at(store, "standardised-rate", 2019, 5, old) == pytest.approx(a_week / WEEK * 100_000)
    assert at(store, "standardised-cmr", 2019, 5, old) == pytest.approx(5 * a_week)
    assert at(store, "standardised-cmif", 2020, 5, old) == pytest.approx(-5 / 52)
    assert at(store, "standardised-crmr", 2020, 5, old, reference=(2019,)) == pytest.approx(5 / 52)


def test_population_is_interpolated_then_projected_for_thirty_months(load):
    store = load(
        weekly_table((2016, 1), (2021, 52), lambda *cell: 1),
        """region,date,population
        ES30,2017-01-01,1000
        ES30,2018-01-01,1365""",
    )

    def population(year, week):
        return at(store, "rate", year, week, column="population")

    assert population(2016, 52) is None
    assert at(store, "deaths", 2016, 52) == 1
    assert population(2017, 2) == pytest.approx(1000 + 11)  # Thursday 12 January
    days = (dt.date(2020, 6, 25) - dt.date(2018, 1, 1)).days
    assert population(2020, 26) == pytest.approx(1365 * 1.365 ** (days / 365))
    assert population(2020, 27) is None  # 2 July, a day past thirty months
    assert not at(store, "rate", 2017, 52, column="projected")
    assert at(store, "rate", 2018, 1, column="projected")
    assert not at(store, "deaths", 2018, 1, column="projected")


def test_one_reference_date_is_projected_flat(load):
    store = load(
        weekly_table((2020, 1), (2020, 9), lambda *cell: 1),
        "region,date,population\nES30,2020-01-01,1000",
    )
    assert at(store, "rate", 2020, 9, column="population") == 1000


def test_totals_come_from_complete_parts_only(load):
    store = load(
        """region,sex,age,year,week,deaths
        ES30,M,0-64,2020,1,1
        ES30,M,65+,2020,1,2
        ES30,M,UNK,2020,1,4
        ES30,F,0-64,2020,1,8
        ES30,F,65+,2020,1,16
        ES30,F,TOTAL,2020,1,32
        ES30,M,0-64,2020,2,1
        ES30,M,65+,2020,2,2
        ES30,F,65+,2020,2,16"""
    )
    assert at(store, "deaths", 2020, 1) == (1 + 2 + 4) + 32
    assert at(store, "deaths", 2020, 1, Selection(ages="65+")) == 2 + 16
    assert at(store, "deaths", 2020, 2) is None


@pytest.mark.parametrize(
    ("name", "selection", "period", "why"),
    [
        ("deaths", Selection(regions=[]), Period(), "No region is selected"),
        ("deaths", Selection(regions="Atlantis"), Period(), "no region “Atlantis”"),
        ("deaths", Selection(dataset="stmf"), Period(), "no deaths for the dataset"),
        ("deaths", Selection(ages="18-64"), Period(), "cut through an age group"),
        ("deaths", Selection(), Period((1999,)), "from 2010-W01 to 2021-W30"),
        ("excess", Selection(), Period((2012,)), "reference years"),
        ("cmif", Selection(), Period((2010,)), "the year before"),
        ("life-expectancy", Selection(), Period((2010,), (1,)), "52 unbroken weeks"),
    ],
)
def test_what_cannot_be_computed_says_why(sample, name, selection, period, why):
    with pytest.raises(MonitorError, match=why):
        indicator(sample, name, selection, period)


def test_no_population_says_so(load):
    store = load(weekly_table((2020, 1), (2020, 2), lambda *cell: 1))
    with pytest.raises(MonitorError, match="no population for Madrid"):
        indicator(store, "rate", Selection())


@pytest.mark.parametrize("name", ["excess", "crmr", "standardised-cmif", "life-expectancy"])
def test_side_by_side_equals_one_at_a_time(sample, name):
    apart = indicator(sample, name, Selection(by_region=True)).filter(region="ES63")
    alone = indicator(sample, name, Selection(regions="ES63"))
    assert apart["value"].fill_null(-1).to_list() == pytest.approx(
        alone["value"].fill_null(-1).to_list()
    )


def test_many_regions_side_by_side_keep_their_own_values(load):
    names = [f"Area {number}" for number in range(100, 360)]
    store = load(weekly_table((2020, 1), (2020, 1), lambda name, *_: name[-3:], names))
    rows = indicator(store, "deaths", Selection("own", by_region=True))
    assert rows.select("region", "value").rows() == [(name, int(name[-3:])) for name in names]


@pytest.mark.parametrize("name", ["standardised-cmif", "life-expectancy"])
def test_regions_taken_a_few_at_a_time_give_the_same(sample, name, monkeypatch):
    together = indicator(sample, name, Selection(by_region=True))
    monkeypatch.setattr("core.query.age_groups._REGIONS_AT_ONCE", 3)
    assert_frame_equal(indicator(Store(sample.path), name, Selection(by_region=True)), together)


def test_a_provisional_week_marks_the_rest_of_its_years_cumulative_rates(load):
    rows = [
        "ES30,2019,1,1,false",
        "ES30,2019,2,2,true",
        "ES30,2019,3,4,false",
        "ES30,2020,1,8,false",
    ]
    deaths = "\n".join(["region,year,week,deaths,provisional", *rows])
    store = load(deaths, steady_population({("ES30", "TOTAL"): 1000}))
    rates = indicator(store, "cmr", Selection()).drop_nulls("value")
    assert rates.select("value", "provisional").rows() == [
        (1 / 1000, False),
        (3 / 1000, True),
        (7 / 1000, True),
        (8 / 1000, False),
    ]
