from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from core.baselines import Method, total_excess, weekly_excess
from core.baselines.comparison import predict
from core.baselines.history import History
from core.baselines.loading import history_of
from core.baselines.reference import reference_for
from core.baselines.regression import solve
from core.baselines.seasonal import plan_trials, trend_problem, wave_problem
from core.baselines.uncertainty import Distribution
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.indicators.life_table import Z_95
from tests.samples import weekly_table

MADRID = Selection(regions="ES30")
WAVE = 1 + 0.2 * np.cos(2 * np.pi * np.arange(53) / 52)


def bare(deaths, first_year=2010):
    """A history of region x year x week with no ages and no population."""
    no_bands = np.empty((len(deaths), 0, *deaths.shape[1:]))
    names, status = tuple(map(str, range(len(deaths)))), np.zeros(deaths.shape, np.int8)
    south = np.full(len(deaths), False)
    return History(names, first_year, deaths, deaths * np.nan, no_bands, no_bands, status, south)


def test_both_regressions_agree_with_statsmodels(sample):
    from benchmarks.baselines import with_statsmodels

    history = history_of(sample, Selection(regions=["ES30", "ES63"], by_region=True))
    trials = plan_trials(history, 2020, reference_for(history, 2020, Method()))
    wave = wave_problem(trials)
    season = np.exp(solve(wave)[:, 2:] @ wave.design[:, 2:].T)
    for problem in (wave, trend_problem(trials, wave, season)):
        np.testing.assert_allclose(solve(problem), with_statsmodels(problem), atol=1e-6)


def test_neither_the_target_nor_the_pandemic_is_seen(sample):
    history = history_of(sample, MADRID)
    tripled = np.where(np.array(history.years) >= 2020, 3, 1)[:, None]
    worse = replace(
        history, deaths=history.deaths * tripled, band_deaths=history.band_deaths * tripled
    )
    usual, shocked = (predict(one, [2020, 2021], Method()) for one in (history, worse))
    for part in ("expected", "passing", "lasting"):
        np.testing.assert_array_equal(getattr(usual, part), getattr(shocked, part))


def test_expected_deaths_follow_the_ages_of_the_population(load):
    def old_people(year):
        return 100_000 * (2 if year >= 2019 else 1)

    def deaths(region, age, year, week):
        return 50 if age == "0-64" else old_people(year) // 1000

    population = ["region,age,date,population"]
    for year in range(2013, 2021):
        for day in ("01-01", "12-31"):
            population += [f"ES30,0-64,{year}-{day},900000"]
            population += [f"ES30,65+,{year}-{day},{old_people(year)}"]
    table = weekly_table((2013, 1), (2019, 52), deaths, ages=("0-64", "65+"))
    rows = weekly_excess(load(table, "\n".join(population)), MADRID, 2019)
    assert rows["expected"].mean() == pytest.approx(50 + 200, rel=0.015)


@pytest.mark.parametrize("shift", [0, 26], ids=["north", "south"])
@pytest.mark.parametrize("years", [2, 10])
def test_a_plain_series_with_gaps_gives_back_its_wave(shift, years):
    wave = 1000 * np.roll(WAVE[:52], shift)
    deaths = np.tile(np.append(wave, np.nan), (1, years + 1, 1))
    deaths[0, 0, 20:25] = np.nan
    expected = predict(bare(deaths), [2010 + years], Method()).expected
    np.testing.assert_allclose(expected[0, :52], wave, rtol=0.025)


def test_a_dip_is_expected_only_if_it_comes_every_year():
    deaths = np.random.default_rng(5).poisson(5000, (2, 9, 53)).astype(float)
    deaths[0, :, 21] *= 0.8
    deaths[1, 6, 21] *= 0.8
    expected = predict(bare(deaths), [2018], Method()).expected
    assert expected[:, 21] / expected[:, 20] == pytest.approx([0.8, 1], abs=0.02)


@pytest.mark.parametrize("mean", [0, 0.02, 0.5, 10])
def test_tiny_series_raise_few_false_alarms(mean):
    deaths = np.random.default_rng(5).poisson(mean * WAVE, (40, 9, 53)).astype(float)
    weeks = predict(bare(deaths), [2018], Method())
    z = Distribution.of(weeks.expected, weeks.passing**2, weeks.lasting**2).z(weeks.observed)
    assert np.isfinite(z).all()
    assert weeks.expected.mean() == pytest.approx(mean, rel=0.1, abs=0.01)
    assert (z > Z_95).mean() <= 0.035
    assert (z > 3).mean() <= 0.003


def test_scores_agree_with_limits(sample):
    rows = weekly_excess(sample, Selection(by_region=True), [2019, 2020])
    outside = ~rows["observed"].is_between(rows["lower"], rows["upper"])
    assert 20 < outside.sum() < rows.height / 2
    assert outside.equals(rows["z"].abs() > Z_95)


def test_weeks_still_to_come_have_a_baseline_that_says_it_is_projected(sample):
    rows = weekly_excess(sample, MADRID, 2021)
    ahead = rows.filter(pl.col("week") > 30)
    assert ahead["observed"].is_null().all()
    assert ahead["projected"].all()
    last_year = weekly_excess(sample, MADRID, 2020)["expected"][30:52]
    assert (ahead["expected"] / last_year).is_between(0.97, 1.05).all()


def test_the_interval_of_a_total_is_wider_than_independent_weeks_would_give(sample):
    weeks = weekly_excess(sample, MADRID, 2019)
    widths = weeks["upper"] - weeks["lower"]
    year = total_excess(sample, MADRID, Week(2019, 1), Week(2019, 52)).row(0, named=True)
    assert 2 * (widths**2).sum() ** 0.5 < year["upper"] - year["lower"] < widths.sum()
    one = total_excess(sample, MADRID, Week(2019, 7), Week(2019, 7))
    columns = ["observed", "expected", "lower", "upper", "z"]
    assert one.select(columns).row(0) == pytest.approx(weeks.select(columns).row(6))
