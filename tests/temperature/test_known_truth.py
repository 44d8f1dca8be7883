"""The model on made-up regions that share their weather, their winter peak and their epidemics."""

import numpy as np
import pytest

from core.temperature.fitting import curve_of, pool_of, regression
from core.temperature.series import Series

YEARS = tuple(range(2010, 2020))
POSITION = np.arange(-3, 52 * len(YEARS))
ANGLE = 2 * np.pi * POSITION * 7 / 365.25
OPTIMUM = 20


def no_effect(degrees):
    return np.zeros_like(degrees)


def known_effect(degrees):
    """A log relative risk that rises faster with heat than with cold."""
    return np.where(degrees > OPTIMUM, 0.002, 0.0005) * (degrees - OPTIMUM) ** 2


def spells(chance, persistence):
    """A standard normal series whose weeks resemble their neighbours."""
    fading = persistence ** np.arange(30)
    shocks = chance.normal(size=len(POSITION) + 29)
    return np.convolve(shocks, fading, "valid") / np.linalg.norm(fading)


def regions(seed, effect, epidemics, count=12, weekly_deaths=800):
    chance = np.random.default_rng(seed)
    weather = spells(chance, 0.4)
    winter_peak = 0.3 * np.exp(4 * (np.cos(ANGLE - 0.25) - 1))
    outbreaks = epidemics * spells(chance, 0.8)
    made = {}
    for number in range(count):
        mean, swing = chance.uniform((14, 6), (18, 10))
        degrees = mean - swing * np.cos(ANGLE - 0.3) + 1.8 * weather + 0.8 * spells(chance, 0.4)
        deaths = chance.poisson(weekly_deaths * np.exp(winter_peak + outbreaks + effect(degrees)))
        year, week = 2010 + POSITION // 52, POSITION % 52 + 1
        flags = np.zeros(len(year), np.int8)
        made[str(number)] = Series(
            year, week, deaths * 1.0, year * np.nan, degrees, flags, ("file",)
        )
    return made


def fitted_curves(series):
    fits = {code: regression(one, YEARS) for code, one in series.items()}
    pool = pool_of(list(fits.values()))
    return [curve_of(code, fit, pool, YEARS) for code, fit in fits.items()]


def test_a_winter_peak_alone_shows_no_effect_of_temperature():
    """The regions are so large that chance hides nothing. The peak adds a third to the deaths."""
    for curve in fitted_curves(regions(1, no_effect, epidemics=0, weekly_deaths=50_000)):
        usual = np.linspace(*curve.extremes, 30)
        assert curve.risk(usual)[:, 0].max() < 1.015


def test_intervals_cover_a_known_effect_although_regions_share_their_epidemics():
    """The regions' mean log risk at 27 and at 7 degrees, whose errors would cancel if apart."""
    degrees = np.array([27.0, 7, OPTIMUM])
    truth, covered, errors = known_effect(degrees)[:2], [], []
    for seed in range(40):
        curves = fitted_curves(regions(seed, known_effect, epidemics=0.04))
        log_risk = np.mean([np.log(curve.risk(degrees)) for curve in curves], axis=0)
        draws = log_risk[:2] - log_risk[2]
        lower, upper = np.percentile(draws[:, 1:], (2.5, 97.5), axis=1)
        covered.append((lower < truth) & (truth < upper))
        errors.append(draws[:, 0] - truth)
    assert np.mean(covered, axis=0).min() >= 0.875  # 35 of 40, where 38 are expected
    assert np.abs(np.mean(errors, axis=0)).max() < 0.015  # of about 0.09


def test_the_interval_of_a_region_without_a_pool_covers_too():
    degrees, covered = np.array([27.0, OPTIMUM]), 0
    for seed in range(100):
        (curve,) = fitted_curves(regions(seed, known_effect, epidemics=0.04, count=1))
        hot, usual = np.log(curve.risk(degrees))
        lower, upper = np.percentile((hot - usual)[1:], (2.5, 97.5))
        covered += lower < known_effect(degrees)[0] < upper
    assert 89 <= covered <= 99


@pytest.mark.parametrize(
    ("count", "weekly_deaths", "kind"),
    [(10, 60, "pooled"), (9, 60, "unpooled"), (1, 49, "unpooled"), (1, 45, None)],
)
def test_a_pool_takes_ten_regions_and_a_curve_alone_50_deaths_a_week(count, weekly_deaths, kind):
    """The winter peak adds 6.6% to the weekly deaths, so 45 are 48 and 49 are 52."""
    curve = fitted_curves(regions(1, no_effect, 0, count, weekly_deaths))[0]
    assert (curve and curve.kind) == kind


@pytest.mark.parametrize(("weekly_deaths", "has_its_own"), [(1.7, False), (2.1, True)])
def test_a_regression_takes_two_deaths_a_week(weekly_deaths, has_its_own):
    series = regions(1, no_effect, 0, 1, weekly_deaths)["0"]
    assert (regression(series, YEARS).estimate is not None) == has_its_own
