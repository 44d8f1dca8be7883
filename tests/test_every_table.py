"""What holds for every table of figures, whichever model made it."""

from dataclasses import replace

import polars as pl
import pytest

from core import api
from core.alerts import for_download, graded_weeks
from core.api import Dates, Method, Period, Selection, Week
from core.baselines import cumulative_excess
from core.baselines.over_periods import accumulated_excess
from core.baselines.summaries import by_sex
from core.domain.baselines import BASELINES
from core.domain.batch import DEATHS, Batch, conform
from core.domain.weeks import calendar
from core.indicators import metrics
from core.indicators.modelled import MODELLED
from core.store import open_store
from core.store.merge import save
from core.temperature.seasons import season_deaths

EACH = Selection(regions=["ES30", "ES63"], by_region=True)
SELECTIONS = {
    "a sum": Selection(),
    "large and small": EACH,
    "hardly any deaths": replace(EACH, sex="F", ages="5-14"),
}
MONTHS, SPRING = Dates(per="month", years=2020), Dates("2020-03-01", "2020-05-31")
WITH_LIMITS = [name for name, baseline in BASELINES.items() if baseline.level]


def assert_in_order(rows):
    """Every figure that has limits lies between them, and some figure has."""
    middle = ("value", "relative_risk", "ex", "expected")
    checked = 0
    for lower in (name for name in rows.columns if name.endswith("lower")):
        prefix = lower.removesuffix("lower")
        value = prefix[:-1] or next(name for name in middle if name in rows.columns)
        known = rows.drop_nulls([lower, value])
        wrong = known.filter(~pl.col(value).is_between(lower, f"{prefix}upper").fill_null(False))
        assert wrong.is_empty(), wrong.select(lower, value, f"{prefix}upper")
        checked += known.height
    assert checked
    if "excess_lower" in rows.columns and "expected" in rows.columns:
        assert not (rows["excess_lower"] < -rows["expected"]).any()


@pytest.fixture(params=SELECTIONS)
def selection(request):
    return SELECTIONS[request.param]


@pytest.mark.parametrize("measure", ["deaths", "rate"])
@pytest.mark.parametrize("baseline", WITH_LIMITS)
def test_an_excess_lies_within_its_limits(sample, selection, baseline, measure):
    method, ends = Method(baseline, measure=measure), (Week(2019, 50), Week(2020, 53))
    assert_in_order(api.weekly_excess(sample, selection, [2020, 2021], method))
    assert_in_order(cumulative_excess(sample, selection, *ends, method))
    assert_in_order(api.total_excess(sample, selection, *ends, method))
    assert_in_order(api.period_excess(sample, selection, MONTHS, method))
    assert_in_order(accumulated_excess(sample, selection, SPRING, method))


@pytest.mark.parametrize("period", [2020, MONTHS], ids=["weeks", "months"])
def test_an_indicator_lies_within_its_limits(sample, selection, period):
    names = [name for name in (*metrics(), *MODELLED) if not selection.ages or "life" not in name]
    tables = [api.indicator(sample, name, selection, period) for name in names]
    with_limits = [rows for rows in tables if "lower" in rows.columns]
    assert len(with_limits) >= 4
    for rows in with_limits:
        assert_in_order(rows)


def test_life_tables_episodes_and_outlooks_lie_within_their_limits(sample, selection):
    assert_in_order(api.life_table(sample, replace(selection, ages=()), "2020-W20"))
    assert_in_order(api.episodes(sample, replace(selection, ages=()), 2020))
    for as_of in ("2019-W30", "2020-W14", "2021-W30"):
        assert_in_order(api.outlook(sample, selection, as_of))
    graded = for_download(graded_weeks(sample, selection, range(2020, 2021)))
    assert (graded["alarm_lower"] <= graded["alarm_upper"]).all()


@pytest.mark.parametrize("selection", [Selection(), EACH], ids=["a sum", "large and small"])
def test_deaths_from_heat_and_cold_lie_within_their_limits(with_weather, selection):
    assert_in_order(api.temperature_curve(with_weather, selection))
    assert_in_order(api.temperature_deaths(with_weather, selection, 2018))
    assert_in_order(api.temperature_deaths(with_weather, selection, 2018, total=True))
    assert_in_order(season_deaths(with_weather, selection, "summer", only=(2018,)))


@pytest.fixture(scope="module")
def mixed(built_once):
    """Madrid's 2019-W11 is provisional and Catalonia's W12 is estimated. All else is final."""

    def build(path):
        regions = pl.DataFrame({"region": ["ES30", "ES51"]})
        week, in_2019, madrid = pl.col("week"), pl.col("year") == 2019, pl.col("region") == "ES30"
        cells = regions.join(calendar(Week(2014, 1), Week(2019, 30)), how="cross").with_columns(
            dataset=pl.lit("spain"),
            sex=pl.lit("T"),
            age_from=0,
            age_to=999,
            deaths=pl.when(in_2019 & week.is_between(10, 13)).then(2000).otherwise(1000),
            provisional=in_2019 & madrid & (week == 11),
            estimated=in_2019 & ~madrid & (week == 12),
        )
        save(path, [Batch("mixed", conform(cells, DEATHS, source="file"))], origin="test")

    return open_store(built_once("mixed statuses", build).path)


def statuses(rows):
    return rows.select("provisional", "estimated").rows()


def test_a_sum_of_regions_has_the_status_of_each(mixed):
    by_week = [(False, False), (True, False), (False, True), (False, False)]
    assert statuses(api.indicator(mixed, "deaths", Selection(), Period(2019, "10-13"))) == by_week
    assert statuses(api.weekly_excess(mixed, Selection(), 2019)[9:13]) == by_week


def test_a_sum_of_weeks_has_the_status_of_each_although_its_ends_are_final(mixed):
    ends, both = (Week(2019, 10), Week(2019, 13)), [(True, True)]
    running = cumulative_excess(mixed, Selection(), *ends)
    assert statuses(running) == [(False, False), (True, False), *both, *both]
    apart = api.total_excess(mixed, Selection(by_region=True), *ends)
    assert statuses(apart) == [(True, False), (False, True)]
    march = Dates("2019-03-01", "2019-03-31")
    assert statuses(api.period_excess(mixed, Selection(), march)) == both
    assert statuses(api.indicator(mixed, "deaths", Selection(), march)) == both
    assert statuses(by_sex(mixed, Selection(), 2019, range(10, 14), Method())[-1]) == both
    episodes = api.episodes(mixed, Selection(), 2019).sort("region")
    assert statuses(episodes) == [(True, False), (False, True), *both]
