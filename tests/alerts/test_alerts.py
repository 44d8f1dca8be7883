import io
import math
import statistics

import polars as pl
import pytest

from benchmarks.alerts import MILD_WINTERS, Trial, communities, delays
from core.alerts import graded_weeks
from core.alerts.episodes import alarming_runs
from core.api import episodes
from core.baselines import total_excess
from core.domain.periods import Period
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.ingest.files import import_files
from tests.samples import weekly_table


@pytest.mark.parametrize(
    ("z", "runs"),
    [
        ([0, 3.0, 0], []),
        ([0, 3.4, 0], [(1, 1)]),
        ([2.3, 2.3], []),  # 4.6 / √2 = 3.25
        ([2.3, 2.4], [(0, 1)]),
        ([1.7, 2.1, 1.7], []),  # 5.5 / √3 = 3.18
        ([1.9, 2.1, 1.9], [(0, 2)]),
        ([1.9, 1.9, 1.9, 1.9], []),  # no week is above the range
        ([4, 0, 2, 0, 0, 4], [(0, 2), (5, 5)]),
        ([4, math.nan, 4], [(0, 0), (2, 2)]),
    ],
)
def test_which_runs_are_episodes(z, runs):
    assert list(alarming_runs(z)) == runs


def steady(load, usual, unusual, region="ES30", last=(2019, 30)):
    """The same count every week from 2012 on, but for the weeks in `unusual`."""
    return load(
        weekly_table((2012, 1), last, lambda _, __, *week: unusual.get(week, usual), [region])
    )


def test_an_episode_has_its_start_end_peak_and_excess(load, command):
    store = steady(load, 1000, {(2019, 20): 1400, (2019, 21): 1900, (2019, 22): 1400})
    (row,) = episodes(store, Selection()).to_dicts()
    assert (row["start"], row["peak"], row["end"]) == ("2019-W20", "2019-W21", "2019-W22")
    assert row["excess"] == pytest.approx(400 + 900 + 400, abs=5)
    total = total_excess(store, Selection(), Week(2019, 20), Week(2019, 22)).row(0, named=True)
    assert (row["excess_lower"], row["excess_upper"]) == (
        total["excess_lower"],
        total["excess_upper"],
    )
    assert command("alerts").exit_code == 0
    then = command("alerts", "--years", 2019, "--weeks", "1-21")
    assert then.exit_code == 3
    assert pl.read_csv(io.StringIO(then.stdout))["end"].to_list() == ["2019-W21"]


def test_a_short_period_finds_the_start_of_a_long_episode(load):
    long = {Week(2018, 40).plus(n): 2500 for n in range(40)}
    rows = episodes(steady(load, 1000, long), Selection(), Period((2019,), (25,)))
    assert rows["start"].to_list() == ["2018-W40"]


def test_a_handful_of_deaths_in_ceuta_raises_no_alarm(load):
    store = steady(load, 2, {(2019, 30): 14}, "ES63")
    assert graded_weeks(store, Selection(), range(2019, 2020)).filter(week=30)["z"].item() > 3.3
    assert episodes(store, Selection()).is_empty()


def test_an_incomplete_last_week_is_not_good_news(load, command):
    unusual = {(2019, 5): 400, (2019, 27): 2000, (2019, 28): 2000, (2019, 29): 600, (2019, 30): 300}
    grades = graded_weeks(steady(load, 1000, unusual), Selection(), range(2019, 2020))["grade"]
    assert grades.gather([4, 27, 28, 29]).to_list() == ["below", "far-above", *["incomplete"] * 2]
    assert command("alerts").exit_code == 3


@pytest.mark.parametrize(
    "week", ["2012-W08", "2015-W04", "2017-W02", "2018-W02", "2015-W28", "2020-W14", "2020-W44"]
)
def test_spains_known_episodes_are_found(spain, week):
    year = Week.parse(week).year
    rows = episodes(spain, Selection(), Period((year,))).filter(region="all", ages="all")
    assert rows.filter(pl.col("start") <= week, pl.col("end") >= week).height == 1


def test_madrid_is_flagged_by_week_11_of_2020(spain):
    rows = episodes(spain, Selection(), Period((2020,), (11,)))
    assert rows.filter(region="ES30")["ongoing"].to_list() == [True]


def test_most_events_are_found_as_they_happen(spain):
    national = delays(spain, Trial(Selection()))
    assert len(national) >= 7
    assert statistics.fmean(national) <= 2
    assert len(delays(spain, Trial(communities(spain)))) >= 85


def test_mild_winters_raise_no_episode_for_spain(spain):
    assert episodes(spain, Selection(), MILD_WINTERS).filter(region="all", ages="all").is_empty()


def test_the_influenza_of_january_2024_is_an_episode(shared, built_once):
    store = built_once("europe", lambda path: import_files(shared / "data/europe", store=path))
    rows = episodes(store, Selection("europe", "ES"), Period((2024,), (1,))).filter(ages="all")
    assert rows.select("peak", "ongoing").rows() == [("2024-W01", True)]
    assert rows["peak_z"].item() > 3.3
