"""A case on either side of each of the alarm's thresholds, and its range worked out by hand."""

import numpy as np
import pytest
from scipy.optimize import brentq

from core.alerts import graded_weeks
from core.alerts.episodes import alarming_runs
from core.alerts.ordinary import ordinary_weeks
from core.alerts.scores import calm_weeks
from core.alerts.watch import watch, weeks_ending
from core.api import episodes
from core.baselines.comparison import compare
from core.baselines.loading import totals_history
from core.domain.baselines import DEFAULT_METHOD
from core.domain.periods import Period
from core.domain.selection import Selection
from core.domain.weeks import Week
from tests.samples import weekly_table

YEAR = range(2019, 2020)


def steady(load, usual, weeks_of_2019, last=40):
    def deaths(_, __, year, week):
        return weeks_of_2019.get(week, usual) if year == 2019 else usual

    return load(weekly_table((2014, 1), (2019, last), deaths))


def count_with_score(z, store):
    """For 1,000 deaths a week in five reference years, none of which had an outbreak."""
    level_error = compare(store, Selection(), YEAR, DEFAULT_METHOD).level_sd[0, 0]
    weather = (1 + 2 / 5) * (0.02 * 1000) ** 2  # the least spread, widened for a short history
    extra = weather + level_error**2 + 0.2 * 1000
    deviation = (1000.25 + extra) ** 0.5
    skewness = (1000.25 + 3 * extra) / deviation**3

    def score(count):
        root = np.cbrt(1 + skewness * (count - 1000) / deviation / 2)
        return 6 / skewness * (root - 1) + skewness / 6

    return brentq(lambda count: score(count) - z, 500, 1500)


def test_the_range_and_the_grades_on_either_side_of_each_score(load):
    usual = steady(load, 1000, {})
    grades = {
        -2.01: "below",
        -1.99: "within",
        1.99: "within",
        2.01: "above",
        3.29: "above",
        3.31: "far-above",
    }
    counts = {week: round(count_with_score(z, usual), 2) for week, z in enumerate(grades, 1)}
    rows = graded_weeks(steady(load, 1000, counts), Selection(), YEAR)
    assert rows["z"].head(6).to_list() == pytest.approx(list(grades), abs=0.002)
    assert rows["grade"].head(6).to_list() == list(grades.values())
    assert rows.select("lower", "upper").row(10) == (
        np.ceil(count_with_score(-2, usual)),
        np.floor(count_with_score(2, usual)),
    )


def test_a_low_week_is_incomplete_among_the_last_eight_counts(load):
    store = steady(load, 1000, {31: 500, 32: 500, 35: None})
    assert graded_weeks(store, Selection(), YEAR)["grade"][30:32].to_list() == [
        "below",
        "incomplete",
    ]


@pytest.mark.parametrize(
    ("z", "runs"),
    [
        ([3.29], []),
        ([3.31], [(0, 0)]),
        ([1.64, 4], [(1, 1)]),
        ([1.65, 4], [(0, 1)]),
        ([1.99, 1.99, 1.99], []),
        ([1.99, 2.01, 1.99], [(0, 2)]),
    ],
)
def test_the_scores_that_make_an_episode(z, runs):
    assert list(alarming_runs(z)) == runs


def test_which_weeks_are_calm():
    z = np.array([1.64, 1.65, np.nan, -3, -3, 0, 0, 0, np.nan])
    incomplete = np.arange(len(z)) == 4
    assert np.flatnonzero(calm_weeks(z, incomplete)).tolist() == [0, 3, 5]


@pytest.mark.parametrize(("count", "found"), [(16.8, 0), (17.2, 1)])
def test_an_episode_needs_15_excess_deaths(load, count, found):
    assert episodes(steady(load, 2, {20: count}), Selection()).height == found


def test_false_episodes_are_expected_only_of_weeks_that_were_judged(load):
    found = watch(steady(load, 1000, {35: None}), Selection(), weeks_ending(Week(2019, 40), 13))
    assert found.false_episodes == pytest.approx(12 * 7 / 365.25 / 100)
    assert found.has_gaps and not found.unjudged


def test_a_period_has_the_episodes_that_touch_its_weeks_and_none_from_its_holes(load):
    store = steady(load, 1000, {10: 2000, 20: 2000})

    def starts(weeks):
        return episodes(store, Selection(), Period(2019, weeks))["start"].to_list()

    assert starts("10-30") == ["2019-W20", "2019-W10"]
    assert starts("11-30") == ["2019-W20"]
    assert starts("1-10,21-30") == ["2019-W10"]


def test_past_outbreaks_lower_the_ordinary_week_by_one_and_a_half_deviations_at_most(load):
    def deaths(_, __, year, week):
        return 3000 if year % 2 and year < 2019 and week < 12 else 1000

    store = load(weekly_table((2010, 1), (2019, 40), deaths))
    predicted = compare(store, Selection(), YEAR, DEFAULT_METHOD)
    ordinary = ordinary_weeks(totals_history(store, Selection()), predicted)
    expected, mean, deviation = (
        one[0, 5] for one in (predicted.expected, ordinary.mean, ordinary.deviation)
    )
    deviation_at_expected = (deviation**2 - 0.25 - mean + expected) ** 0.5
    assert mean == pytest.approx(expected - 1.5 * deviation_at_expected)
