from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from core.baselines import total_excess, weekly_excess
from core.baselines.comparison import predict
from core.baselines.history import History
from core.baselines.loading import history_of
from core.baselines.reference import reference_for
from core.baselines.regression import solve
from core.baselines.seasonal import plan_fits, trend_regressions, wave_regressions
from core.baselines.uncertainty import Distribution
from core.domain.baselines import Method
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
    trials = plan_fits(history, 2020, reference_for(history, 2020, Method()))
    wave = wave_regressions(trials)
    season = np.exp(solve(wave)[:, 2:] @ wave.design[:, 2:].T)
    for problem in (wave, trend_regressions(trials, wave, season)):
        np.testing.assert_allclose(solve(problem), with_statsmodels(problem), atol=1e-6)


def test_neither_the_target_nor_the_pandemic_is_seen(sample):
    history = history_of(sample, MADRID)
    tripled = np.where(np.array(history.years) >= 2020, 3, 1)[:, None]
    worse = replace(
        history, deaths=history.deaths * tripled, band_deaths=history.band_deaths * tripled
    )
    usual, shocked = (predict(one, [2020, 2021], Method()) for one in (history, worse))
    for part in ("expected", "transient_sd", "level_sd"):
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
    z = Distribution.of(weeks.expected, weeks.transient_sd**2, weeks.level_sd**2).z(weeks.observed)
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


def test_years_before_the_pandemic_weigh_a_quarter_in_the_wave_alone():
    history = bare(np.full((1, 8, 53), 1000.0), first_year=2018)
    trials = plan_fits(
        history, 2025, reference_for(history, 2025, Method(reference="2018-2020,2024"))
    )
    wave = wave_regressions(trials)
    # A row for each fit, and a column for 2018, 2019, 2020, 2024 and the target.
    assert wave.weight[:, ::52] == pytest.approx(
        np.array(
            [
                [1, 1, 0, 0, 0],
                np.array([0.25, 0.25, 1, 0, 0]) * 3 / 1.5,
                np.array([0.25, 0.25, 1, 1, 0]) * 4 / 2.5,
            ]
        )
    )
    trend = trend_regressions(trials, wave, np.ones_like(wave.weight))
    assert trend.weight[-1, ::52] == pytest.approx([*0.5 ** (np.array([3, 2, 1, 0]) / 2.5), 0])


def test_a_holiday_of_the_years_before_the_pandemic_keeps_its_weight():
    deaths = np.full((1, 16, 53), 50_000.0)
    deaths[:, :, 21] *= 0.8
    expected = predict(bare(deaths), [2025], Method()).expected[0]
    assert expected[21] / expected[20] == pytest.approx(0.8, abs=0.01)


def test_week_53_has_its_own_thursday_and_the_relative_errors_of_week_52():
    def true_deaths(year, week):
        """Rising by 2% a week at New Year."""
        day = (Week(year, 1).thursday - Week(2010, 1).thursday).days + 7 * (week - 1)
        return 50_000 * np.exp(0.17 * np.sin(2 * np.pi * day / 365.2425))

    deaths = np.array([[true_deaths(year, np.arange(1, 54)) for year in range(2010, 2021)]])
    found = predict(bare(deaths), [2020], Method())
    assert true_deaths(2020, 53) / true_deaths(2020, 52) > 1.02
    assert found.expected[0, 51:] == pytest.approx(true_deaths(2020, np.array([52, 53])), rel=0.002)
    for errors in (found.transient_sd, found.level_sd):
        relative = (errors / found.expected)[0]
        assert relative[52] == pytest.approx(relative[51])


@pytest.mark.parametrize("last", [(2020, 50), (2020, 53)], ids=["to come", "reported"])
def test_week_53_has_its_own_population(load, last):
    def people(year, week):
        return 1e6 * 1.002 ** ((Week(year, week).thursday - Week(2015, 1).thursday).days / 7)

    table = weekly_table((2015, 1), last, lambda _, __, *week: people(*week) / 1000)
    dates = (
        f"ES30,{Week(y, w).thursday},{people(y, w):.0f}" for y in range(2014, 2022) for w in (1, 26)
    )
    load(table, counts="new")
    store = load("\n".join(["region,date,population", *dates]))
    expected = weekly_excess(store, MADRID, 2020)["expected"]
    assert expected[52] / expected[51] == pytest.approx(1.002, abs=0.0003)


@pytest.mark.parametrize(("population_from", "first"), [(2014, 2014), (2015, 2010)])
def test_five_years_with_a_population_are_preferred_to_more_without(population_from, first):
    history = bare(np.full((1, 10, 53), 1000.0))
    history.person_years[:, population_from - 2010 :] = 100_000
    assert reference_for(history, 2019, Method()).of(0) == tuple(range(first, 2019))
