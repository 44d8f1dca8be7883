"""Dips and rebounds that come back in the same weeks each year, which no smooth wave can follow.

They appear where deaths are counted by the day of registration, and offices close for Christmas.
Each week's effect is an empirical Bayes estimate, which is shrunk to nothing unless the pattern as
a whole exceeds chance.
"""

import numpy as np

from .history import WEEKS, Floats, divide, mean_of_known

NEIGHBOURS = 2
"""A week is compared with the mean of itself and so many weeks on either side."""
CHANCE_STANDARD_ERRORS = 2
"""A pattern within so many standard errors of none is taken for chance."""
LARGEST_EFFECT = 0.5
"""A safeguard, so that no holiday moves a week's expected deaths by more than half."""


def holiday_factors(ratio: Floats) -> Floats:
    """A factor for each fit and week, which is 1 unless a pattern repeats.

    `ratio` is the observed over the fitted deaths, as fit x year x week. Each week's mean jump is
    shrunk by the share of all the weeks' jumps that chance explains.
    """
    # Taking out the surrounding weeks leaves little trace of epidemics, which last longer.
    apart = range(-NEIGHBOURS, NEIGHBOURS + 1)
    jumps = ratio - sum(np.roll(ratio, weeks, axis=2) for weeks in apart) / len(apart)
    years = np.isfinite(jumps).sum(axis=1, keepdims=True)
    mean_jump = mean_of_known(jumps, 1)
    between_years = divide(np.nansum((jumps - mean_jump) ** 2, 1, keepdims=True), years - 1)
    noise = divide(mean_of_known(between_years, 2), years)
    chance = mean_of_known(noise, 2) * (1 + CHANCE_STANDARD_ERRORS * np.sqrt(2 / WEEKS))
    signal = np.maximum(mean_of_known(mean_jump**2, 2) - chance, 0)
    effect = np.nan_to_num(mean_jump * divide(signal, signal + noise))[:, 0]
    return 1 + np.clip(effect, -LARGEST_EFFECT, LARGEST_EFFECT)
