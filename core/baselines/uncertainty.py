"""The distribution of deaths around an expectation: limits and z-scores, for a week or a run.

It is a gamma distribution matched to a mean, variance and skewness. Wilson and Hilferty's cube
root turns that into a normal score in closed form, both ways, so limits and scores always agree.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..domain.columns import Years
from .history import Floats, YearSets

PERSISTENCE = 0.8  # correlation of the passing error between one week and the next
PASSING_SKEWNESS = 0.8  # epidemics and heat add more deaths than mild spells take away
# Without this the approximation calls a single death extreme where 0.01 are expected.
SMALL_COUNT_VARIANCE = 0.25
# Years predicted from different reference years still share this much of their level's error.
CORRELATION_BETWEEN_FITS = 0.5


@dataclass(frozen=True)
class Distribution:
    mean: Floats
    deviation: Floats
    skewness: Floats

    @classmethod
    def of(cls, mean: Floats, transient_variance: Floats, level_variance: Floats) -> Self:
        poisson = mean + SMALL_COUNT_VARIANCE
        extra = transient_variance + level_variance
        third_moment = poisson + 3 * extra + PASSING_SKEWNESS * transient_variance**1.5
        return cls(mean, np.sqrt(poisson + extra), third_moment / (poisson + extra) ** 1.5)

    def z(self, observed: Floats) -> Floats:
        """The standard normal score of an observed count."""
        root: Floats = np.cbrt(1 + self.skewness * (observed - self.mean) / self.deviation / 2)
        return 6 / self.skewness * (root - 1) + self.skewness / 6

    def at(self, z: float) -> Floats:
        """The count that has a given score, and no less than zero."""
        root = 1 + self.skewness * (z - self.skewness / 6) / 6
        return np.maximum(self.mean + 2 * self.deviation / self.skewness * (root**3 - 1), 0)


def running_transient_variance(passing: Floats) -> Floats:
    """The variance of the passing error summed over the first 1, 2, ... weeks of the last axis."""
    carried = np.zeros_like(passing)
    for week in range(1, passing.shape[-1]):
        carried[..., week] = PERSISTENCE * (carried[..., week - 1] + passing[..., week - 1])
    return np.cumsum(passing * (passing + 2 * carried), axis=-1)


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
