"""Dips and rebounds that come back in the same weeks each year, which no smooth wave can follow.

They appear where deaths are counted by the day of registration, and offices close for Christmas.
"""

import numpy as np

from .history import WEEKS, Floats, divide, mean_of_known

NEIGHBOURS = 2
CHANCE_ERRORS = 2  # a pattern within so many standard errors of none is taken for chance
LARGEST_EFFECT = 0.5


def holiday_factors(ratio: Floats) -> Floats:
    """From observed over fitted as fit x year x week, a factor a week: 1 unless a pattern repeats.

    Each week's mean jump is shrunk by the share of all the weeks' jumps that chance explains.
    """
    # Taking out the surrounding weeks leaves little trace of epidemics, which last longer.
    apart = range(-NEIGHBOURS, NEIGHBOURS + 1)
    jumps = ratio - sum(np.roll(ratio, weeks, axis=2) for weeks in apart) / len(apart)
    years = np.isfinite(jumps).sum(axis=1, keepdims=True)
    usual = mean_of_known(jumps, 1)
    scatter = divide(np.nansum((jumps - usual) ** 2, 1, keepdims=True), years - 1)
    noise = divide(mean_of_known(scatter, 2), years)
    chance = mean_of_known(noise, 2) * (1 + CHANCE_ERRORS * np.sqrt(2 / WEEKS))
    signal = np.maximum(mean_of_known(usual**2, 2) - chance, 0)
    effect = np.nan_to_num(usual * divide(signal, signal + noise))[:, 0]
    return 1 + np.clip(effect, -LARGEST_EFFECT, LARGEST_EFFECT)
