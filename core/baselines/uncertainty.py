"""The distribution of deaths around an expectation: limits and z-scores, for a week or a run.

It is a gamma distribution matched to a mean, variance and skewness. Wilson and Hilferty's cube
root turns that into a normal score in closed form, both ways, so limits and scores always agree.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..domain.columns import Years
from .history import Floats, YearSets

# These settings were chosen with those of the seasonal model, on the backtests in docs/backtest.md.
TRANSIENT_AUTOCORRELATION = 0.8
"""The correlation of the transient error between one week and the next."""
TRANSIENT_SKEWNESS = 0.8
"""Epidemics and heat add more deaths than mild spells take away."""
SMALL_COUNT_VARIANCE = 0.25
"""Without this addition, the approximation calls a single death extreme where 0.01 are expected."""
CORRELATION_BETWEEN_FITS = 0.5
"""Years that were predicted from different reference years share this much of the level's error."""


@dataclass(frozen=True)
class Distribution:
    """A count's distribution, by its mean, its standard deviation and its skewness."""

    mean: Floats
    deviation: Floats
    skewness: Floats

    @classmethod
    def of(cls, mean: Floats, transient_variance: Floats, level_variance: Floats) -> Self:
        """Poisson counts whose mean is itself uncertain by the two variances."""
        poisson = mean + SMALL_COUNT_VARIANCE
        extra = transient_variance + level_variance
        third_moment = poisson + 3 * extra + TRANSIENT_SKEWNESS * transient_variance**1.5
        return cls(mean, np.sqrt(poisson + extra), third_moment / (poisson + extra) ** 1.5)

    def z(self, observed: Floats) -> Floats:
        """The standard normal score of an observed count."""
        root: Floats = np.cbrt(1 + self.skewness * (observed - self.mean) / self.deviation / 2)
        return 6 / self.skewness * (root - 1) + self.skewness / 6

    def at(self, z: float) -> Floats:
        """The count that has a given score, and no less than zero."""
        root = 1 + self.skewness * (z - self.skewness / 6) / 6
        return np.maximum(self.mean + 2 * self.deviation / self.skewness * (root**3 - 1), 0)


def running_transient_variance(transient_sd: Floats) -> Floats:
    """The variance of the transient error, summed over the first 1, 2, ... weeks of the last axis.

    The error is a first-order autoregression, so its correlation fades with each week apart.
    """
    # For each week, the earlier weeks' deviations, each times its correlation with that week.
    earlier = np.zeros_like(transient_sd)
    for week in range(1, transient_sd.shape[-1]):
        carried = earlier[..., week - 1] + transient_sd[..., week - 1]
        earlier[..., week] = TRANSIENT_AUTOCORRELATION * carried
    return np.cumsum(transient_sd * (transient_sd + 2 * earlier), axis=-1)


def running_level_variance(level_sd: Floats, reference: YearSets) -> Floats:
    """The variance of the level's error, summed over the first 1, 2, ... weeks of the last axis.

    Weeks that were predicted from the same `reference` years share all of that error, even if they
    lie in different years. Other weeks share a part of it.
    """
    fit_numbers: dict[Years, int] = {}
    numbers = [fit_numbers.setdefault(years, len(fit_numbers)) for years in reference.flat]
    fit = np.reshape(numbers, reference.shape)
    if_independent = sum(
        np.cumsum(level_sd * (fit == number), axis=-1) ** 2 for number in fit_numbers.values()
    )
    if_shared: Floats = np.cumsum(level_sd, axis=-1) ** 2
    return CORRELATION_BETWEEN_FITS * if_shared + (1 - CORRELATION_BETWEEN_FITS) * if_independent


def poisson_quantile(probability: float, mean: Floats) -> Floats:
    """The smallest count whose cumulative Poisson probability reaches `probability`."""
    from scipy.special import pdtr, pdtrik

    count = np.ceil(pdtrik(probability, mean))
    below = np.maximum(count - 1, 0)
    return np.where(mean == 0, 0, np.where(pdtr(below, mean) >= probability, below, count))
