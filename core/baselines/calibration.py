"""How far deaths stray from the seasonal baseline, learnt from its errors in earlier years.

Two variances beyond Poisson noise are estimated from the hindcasts by the method of moments, and
each is shrunk toward an assumed value, so that a short history still has an interval. The settings
were chosen on the backtests of Spanish, European and STMF series in `docs/backtest.md`.
"""

import numpy as np

from .history import WEEKS, Floats, divide
from .uncertainty import running_transient_variance

# What is assumed before any error has been seen, as shares of the expected deaths.
ASSUMED_TRANSIENT_SD = 0.03
ASSUMED_TRANSIENT_SD_PER_WINTER_RISE = 0.45
"""A week that the wave puts 20% above the yearly mean gets a further deviation of 0.45 x 20%."""
ASSUMED_LEVEL_SD = 0.012
ASSUMPTION_WORTH_YEARS = 4
"""The assumed values weigh as much as this many years of errors."""

LEAST_LEVEL_SD = 0.01
"""However well past years were predicted, the next one's level is uncertain by this share."""
SMOOTHING_WEEKS = 3
"""The standard deviation of the kernel over which errors are pooled between neighbouring weeks."""
LEVEL_SD_GROWTH_A_YEAR = 0.5
"""The level's error grows by this share for each further year that is predicted ahead."""
SHORT_HISTORY_YEARS = 2
"""Variances are inflated by this number over that of the reference years."""


def transient_variance(observed: Floats, predicted: Floats, season: Floats, calm: Floats) -> Floats:
    """The relative variance from spells of influenza, cold or heat, as region x week.

    `observed` and `predicted` are region x past year x week, and missing in the same places.
    `season` is the yearly wave, and `calm` is each week's weight in judging a year's level.
    """
    # Each year's own level is taken out first, since its error belongs to `level_variance`.
    level = divide(np.nansum(observed * calm[:, None], 2), np.nansum(predicted * calm[:, None], 2))
    levelled = predicted * level[..., None]
    beyond_poisson = divide((observed - levelled) ** 2 - levelled, predicted**2)
    winter_rise = np.maximum(season - 1, 0)
    assumed = ASSUMED_TRANSIENT_SD**2 + (ASSUMED_TRANSIENT_SD_PER_WINTER_RISE * winter_rise) ** 2
    kernel = circular_week_kernel()
    total = np.nansum(beyond_poisson, 1) @ kernel
    count = np.isfinite(beyond_poisson).sum(1) @ kernel
    # A few calm years can at most halve the assumed deviation.
    return np.maximum(_shrunk_mean(total, count, assumed), assumed / 4)


def level_variance(
    observed: Floats, predicted: Floats, years_ahead: Floats, expected: Floats, transient: Floats
) -> Floats:
    """Each region's relative variance of the level one year ahead.

    It is what remains of the errors of whole years' totals once chance and the `transient` variance
    are accounted for. `years_ahead` says how far ahead each past year was predicted, and `expected`
    is the target year's deaths by week.
    """
    total = expected.sum(1)
    from_spells = running_transient_variance(expected * np.sqrt(transient))[:, -1]
    explained = divide(total + from_spells, total**2)
    errors = divide(np.nansum(observed, 2), np.nansum(predicted, 2)) - 1
    unexplained = (errors**2 - explained[:, None]) / level_sd_growth(years_ahead) ** 2
    count = np.isfinite(unexplained).sum(1)
    variance = _shrunk_mean(np.nansum(unexplained, 1), count, ASSUMED_LEVEL_SD**2)
    return np.maximum(variance, LEAST_LEVEL_SD**2)


def level_sd_growth(years_ahead: Floats) -> Floats:
    """How many times larger the level's error is, that far from the nearest reference year."""
    return 1 + LEVEL_SD_GROWTH_A_YEAR * np.maximum(years_ahead - 1, 0)


def short_history_inflation(reference_years: Floats) -> Floats:
    """The factor on a variance that was estimated from only so many years."""
    return 1 + SHORT_HISTORY_YEARS / np.maximum(reference_years, 1)


def circular_week_kernel() -> Floats:
    """Gaussian smoothing weights as week x week, in which week 52 lies next to week 1."""
    apart = np.abs(np.arange(WEEKS)[:, None] - np.arange(WEEKS))
    kernel: Floats = np.exp(-0.5 * (np.minimum(apart, WEEKS - apart) / SMOOTHING_WEEKS) ** 2)
    return divide(kernel, kernel.sum(0))


def _shrunk_mean(total: Floats, count: Floats, assumed: Floats | float) -> Floats:
    """The mean of `count` years whose sum is `total`, together with the assumed value."""
    return (total + ASSUMPTION_WORTH_YEARS * assumed) / (count + ASSUMPTION_WORTH_YEARS)
