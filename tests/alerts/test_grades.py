import numpy as np
import polars as pl
import pytest

from benchmarks.alerts import QUIET_WEEKS, communities
from core.alerts import for_download, graded_weeks
from core.alerts.ordinary import ordinary_weeks
from core.alerts.scores import RAISED_Z
from core.baselines import weekly_excess
from core.baselines.comparison import compare
from core.baselines.loading import history_of
from core.domain.baselines import DEFAULT_METHOD
from core.domain.selection import Selection
from tests.samples import weekly_table

HIGH = pl.col("grade").is_in(["above", "far-above"])
LOW = pl.col("grade").is_in(["below", "incomplete"])


def epidemics(peak):
    """1,000 deaths a week, and 30% more for five weeks around the `peak` of every third year."""
    return lambda _, __, year, week: 1300 if year % 3 == 0 and abs(week - peak) <= 2 else 1000


@pytest.mark.parametrize("peak", [4, 30])
def test_past_epidemics_do_not_hide_the_next(load, peak):
    store = load(weekly_table((2009, 1), (2019, 52), epidemics(peak)))
    week = graded_weeks(store, Selection(), range(2019, 2020)).row(peak - 1, named=True)
    assert week["upper"] < 1200 < week["prediction_upper"]
    assert week["grade"] == "far-above"


def test_later_weeks_never_change_a_score(load):
    then = load(weekly_table((2012, 1), (2019, 4), epidemics(4)))
    before = graded_weeks(then, Selection(), range(2019, 2020))["z"].head(4).to_list()
    now = load(weekly_table((2019, 5), (2020, 30), lambda *_: 3000))
    assert graded_weeks(now, Selection(), range(2019, 2020))["z"].head(4).to_list() == before


@pytest.mark.parametrize("ages", ["", "0-14"])
def test_the_grade_agrees_with_the_range_and_the_score(sample, ages):
    rows = graded_weeks(sample, Selection(ages=ages, by_region=True), range(2012, 2021))
    observed, z = pl.col("observed"), pl.col("z")
    assert rows["grade"].null_count() == 0
    for graded, by_range, by_score in (
        (HIGH, observed > pl.col("upper"), z > 2),
        (LOW, observed < pl.col("lower"), z < -2),
    ):
        assert rows.filter(graded).height > 0
        assert rows.filter((graded != by_range) | (graded != by_score)).is_empty()
    assert (rows["upper"] % 1 == 0).all()  # so that it also holds once rounded


def test_fractional_counts_are_graded_by_their_score(load):
    def rising(_, __, year, week):
        return 100 if year < 2019 else 121.05 + week / 10

    store = load(weekly_table((2012, 1), (2019, 52), rising))
    rows = graded_weeks(store, Selection(), range(2019, 2020))
    assert set(rows["grade"]) == {"within", "above"}
    assert rows.filter((pl.col("z") > 2) != HIGH).is_empty()


def test_a_download_keeps_the_columns_of_excess(sample):
    graded = graded_weeks(sample, Selection(), range(2019, 2020))
    rows, excess = for_download(graded), weekly_excess(sample, Selection(), 2019)
    added = ["recent", "grade", "alarm_lower", "alarm_upper", "alarm_z"]
    assert rows.columns == [*excess.columns[:-2], *added, "population_source", "population_date"]
    assert rows.drop(added).equals(excess)
    assert rows.select(added[2:]).rows() == graded.select("lower", "upper", "z").rows()


@pytest.mark.filterwarnings("error")
def test_no_deaths_a_gap_and_too_short_a_history(load):
    chance = np.random.default_rng(1)

    def deaths(region, _, year, week):
        if region == "ES30":
            return None if week == 10 else chance.poisson(900)
        return 0 if region == "ES63" or year == 2019 else None

    store = load(weekly_table((2017, 1), (2019, 52), deaths, ["ES30", "ES63", "ES64"]))
    rows = graded_weeks(store, Selection(by_region=True), range(2019, 2020))
    assert rows.filter(pl.col("grade").is_null(), region="ES30")["week"].to_list() == [10]
    assert set(rows.filter(region="ES63")["grade"]) == {"within"}
    assert set(rows.filter(region="ES64")["grade"]) == {None}


def test_few_quiet_weeks_are_flagged(spain):
    rows = graded_weeks(spain, communities(spain), range(2012, 2020))
    assert rows.filter(pl.col("week").is_in(QUIET_WEEKS)).select(HIGH.mean()).item() <= 0.015


def test_a_week_with_the_expected_deaths_is_never_raised(spain):
    oldest = Selection(ages="85+")
    predicted = compare(spain, oldest, range(2002, 2021), DEFAULT_METHOD)
    ordinary = ordinary_weeks(history_of(spain, oldest), predicted)
    assert ordinary.z(predicted.expected).max() < RAISED_Z
