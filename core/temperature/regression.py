"""One region's quasi-Poisson regression of weekly deaths on temperature and time."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..baselines.history import Floats
from .series import LAGS, Series
from .splines import natural_basis

KNOT_PERCENTILES = (0, 10, 50, 90, 100)
TERMS = len(KNOT_PERCENTILES) - 1
TIME_TERMS_A_YEAR = 8
_MEDIAN = KNOT_PERCENTILES.index(50)
_TOLERANCE, _MOST_STEPS = 1e-6, 50
# Too slight to move an estimate. It pins down the time terms of a stretch that has no deaths.
_RIDGE = 1e-8


class Estimate(NamedTuple):
    """Log relative risks, summed over the lags, at the other knots against the median."""

    coefficients: Floats
    covariance: Floats


@dataclass(frozen=True)
class Problem:
    deaths: Floats
    design: Floats
    """Week x term: `TERMS` for each lag, and then time."""


def knots_of(temperatures: Floats) -> Floats:
    return np.percentile(temperatures, KNOT_PERCENTILES)


def temperature_basis(temperature: Floats, knots: Floats) -> Floats:
    """Zero at the median, so that the coefficients mean the same in every region."""
    return np.delete(natural_basis(temperature, knots), _MEDIAN, axis=-1)


def problem(series: Series, years: tuple[int, ...], knots: Floats) -> Problem:
    in_years = np.isin(series.year, years)
    kept = series.usable & in_years
    lags = temperature_basis(series.lagged[kept], knots).reshape(kept.sum(), -1)
    time = _time_basis(tuple(np.flatnonzero(in_years).tolist()))[kept[in_years]]
    return Problem(series.deaths[kept], np.hstack([lags, time]))


def estimate(problem: Problem) -> Estimate | None:
    """By iteratively reweighted least squares. None if that does not settle."""
    design, deaths = problem.design, problem.deaths
    ridge = _RIDGE * np.eye(design.shape[1])
    fitted = (deaths + deaths.mean()) / 2
    for _ in range(_MOST_STEPS):
        weighted = design.T * fitted
        information = weighted @ design + ridge
        working = np.log(fitted) + deaths / fitted - 1
        coefficients = np.linalg.solve(information, weighted @ working)
        before, fitted = fitted, np.exp(np.clip(design @ coefficients, -30, 30))
        if np.abs(fitted - before).max() < _TOLERANCE * deaths.mean():
            break
    else:
        return None
    inverse = np.linalg.inv(information)
    free = len(deaths) - design.shape[1] + _RIDGE * np.trace(inverse)
    dispersion = ((deaths - fitted) ** 2 / fitted).sum() / free
    over_lags = np.zeros((TERMS, design.shape[1]))
    over_lags[:, : LAGS * TERMS] = np.tile(np.eye(TERMS), LAGS)
    return Estimate(over_lags @ coefficients, dispersion * over_lags @ inverse @ over_lags.T)


@lru_cache(maxsize=2)
def _time_basis(positions: tuple[int, ...]) -> Floats:
    """A spline of its own for each run of weeks, since deaths need not meet across a gap."""
    weeks = np.array(positions, dtype=float)
    blocks = []
    for run in np.split(weeks, np.flatnonzero(np.diff(weeks) > 1) + 1):
        terms = max(round(TIME_TERMS_A_YEAR * len(run) * 7 / 365.25), 1)
        knots = np.linspace(run[0], max(run[-1], run[0] + 1), terms + 1)
        blocks.append(natural_basis(weeks, knots) * np.isin(weeks, run)[:, None])
    return np.hstack(blocks)
