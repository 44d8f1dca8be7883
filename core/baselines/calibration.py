"""How far deaths stray from the seasonal baseline, learnt from its errors in earlier years."""

import numpy as np

from .history import WEEKS, Floats, divide
from .uncertainty import running_transient_variance

# What is assumed before any error has been seen, as shares of the expected deaths.
PASSING_FLOOR = 0.03
PASSING_PER_WINTER_RISE = 0.45
LASTING = 0.012
LASTING_FLOOR = 0.01
ASSUMPTION_WORTH_YEARS = 4

SMOOTHING_WEEKS = 3
GROWTH_PER_YEAR_AHEAD = 0.5
SHORT_HISTORY_YEARS = 2  # variances grow by this over the number of reference years


def transient_variance(observed: Floats, predicted: Floats, season: Floats, calm: Floats) -> Floats:
    """The relative variance of passing spells, as region x week.

    `observed` and `predicted` are region x past year x week, and missing in the same places.
    """
    level = divide(np.nansum(observed * calm[:, None], 2), np.nansum(predicted * calm[:, None], 2))
    levelled = predicted * level[..., None]
    beyond_poisson = divide((observed - levelled) ** 2 - levelled, predicted**2)
    assumed = PASSING_FLOOR**2 + (PASSING_PER_WINTER_RISE * np.maximum(season - 1, 0)) ** 2
    kernel = around_the_year()
    seen = np.nansum(beyond_poisson, 1) @ kernel
    count = np.isfinite(beyond_poisson).sum(1) @ kernel
    return np.maximum(_blend(seen, count, assumed), assumed / 4)


def level_variance(
    observed: Floats, predicted: Floats, ahead: Floats, expected: Floats, passing: Floats
) -> Floats:
    """The relative variance of the level one year ahead: whole years' errors, less other causes."""
    total = expected.sum(1)
    spells = running_transient_variance(expected * np.sqrt(passing))[:, -1]
    explained = divide(total + spells, total**2)
    errors = divide(np.nansum(observed, 2), np.nansum(predicted, 2)) - 1
    unexplained = (errors**2 - explained[:, None]) / growth(ahead) ** 2
    seen = _blend(np.nansum(unexplained, 1), np.isfinite(unexplained).sum(1), LASTING**2)
    return np.maximum(seen, LASTING_FLOOR**2)


def growth(years_ahead: Floats) -> Floats:
    """How many times larger the level's error is, that far from the nearest reference year."""
    return 1 + GROWTH_PER_YEAR_AHEAD * np.maximum(years_ahead - 1, 0)


def short_history_factor(reference_years: Floats) -> Floats:
    return 1 + SHORT_HISTORY_YEARS / np.maximum(reference_years, 1)


def _blend(total: Floats, count: Floats, assumed: Floats | float) -> Floats:
    return (total + ASSUMPTION_WORTH_YEARS * assumed) / (count + ASSUMPTION_WORTH_YEARS)


def around_the_year() -> Floats:
    """Gaussian weights between weeks, with week 52 next to week 1."""
    apart = np.abs(np.arange(WEEKS)[:, None] - np.arange(WEEKS))
    kernel: Floats = np.exp(-0.5 * (np.minimum(apart, WEEKS - apart) / SMOOTHING_WEEKS) ** 2)
    return divide(kernel, kernel.sum(0))
