"""One region's quasi-Poisson regression of weekly deaths on temperature and time.

It is the distributed lag non-linear model of Ballester and others (2023), with another term for
time: a slow spline and a yearly wave. Their spline alone cannot follow the winter peak, which then
leaks into the temperature terms as a false trough near 10 degrees.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..baselines.history import Floats, Mask
from .series import LAGS, Series
from .splines import natural_basis

KNOT_PERCENTILES = (0, 10, 50, 90, 100)
"""The knots of the temperature's spline: the paper's three, and boundaries at the extremes."""
TERMS = len(KNOT_PERCENTILES) - 1
"""The coefficients of one lag. The median's is left out, as the reference."""
TIME_TERMS_A_YEAR = 2
"""The degrees of freedom of the slow spline of time, where the paper has 8."""
HARMONICS = 4
"""The yearly wave has the sine and cosine of one to this many cycles a year."""
_WEEKS_A_YEAR = 365.25 / 7
_MEDIAN = KNOT_PERCENTILES.index(50)
_TOLERANCE, _MOST_STEPS = 1e-6, 50
# This is too slight to move an estimate. It pins down the time terms of a stretch without deaths.
_RIDGE = 1e-8


class Estimate(NamedTuple):
    """Log relative risks, summed over the lags, at the other knots against the median."""

    coefficients: Floats
    covariance: Floats
    influences: Floats
    """How far each fitted year's residuals move the coefficients, as year x term."""


@dataclass(frozen=True)
class Problem:
    """The response and the design matrix of one regression."""

    deaths: Floats
    design: Floats
    """As week x term, with `TERMS` columns for each lag and then those of time."""
    in_year: Mask
    """Whether each week belongs to each fitted year, as year x week."""


def knots_of(temperatures: Floats) -> Floats:
    return np.percentile(temperatures, KNOT_PERCENTILES)


def temperature_basis(temperature: Floats, knots: Floats) -> Floats:
    """The spline's basis, which is 0 at the median so that all regions' coefficients compare."""
    return np.delete(natural_basis(temperature, knots), _MEDIAN, axis=-1)


def problem(series: Series, years: tuple[int, ...], knots: Floats) -> Problem:
    in_years = np.isin(series.year, years)
    kept = series.usable & in_years
    lags = temperature_basis(series.lagged[kept], knots).reshape(kept.sum(), -1)
    time = _time_basis(tuple(np.flatnonzero(in_years).tolist()))[kept[in_years]]
    in_year = series.year[kept] == np.array(years)[:, None]
    return Problem(series.deaths[kept], np.hstack([lags, time]), in_year)


def estimate(problem: Problem) -> Estimate | None:
    """Fit by iteratively reweighted least squares. None if that does not converge."""
    design, deaths = problem.design, problem.deaths
    ridge = _RIDGE * np.eye(design.shape[1])
    fitted = (deaths + deaths.mean()) / 2
    for _ in range(_MOST_STEPS):
        weighted = design.T * fitted
        information = weighted @ design + ridge
        working_response = np.log(fitted) + deaths / fitted - 1
        coefficients = np.linalg.solve(information, weighted @ working_response)
        before, fitted = fitted, np.exp(np.clip(design @ coefficients, -30, 30))
        if np.abs(fitted - before).max() < _TOLERANCE * deaths.mean():
            break
    else:
        return None
    inverse = np.linalg.inv(information)
    degrees_of_freedom = len(deaths) - design.shape[1] + _RIDGE * np.trace(inverse)
    dispersion = ((deaths - fitted) ** 2 / fitted).sum() / degrees_of_freedom
    over_lags = np.zeros((TERMS, design.shape[1]))
    over_lags[:, : LAGS * TERMS] = np.tile(np.eye(TERMS), LAGS)
    yearly_scores = (problem.in_year * (deaths - fitted)) @ design
    return Estimate(
        coefficients=over_lags @ coefficients,
        covariance=dispersion * over_lags @ inverse @ over_lags.T,
        influences=yearly_scores @ inverse @ over_lags.T,
    )


@lru_cache(maxsize=2)
def _time_basis(positions: tuple[int, ...]) -> Floats:
    """One yearly wave, and a spline for each run of weeks: deaths need not meet across a gap."""
    weeks = np.array(positions, dtype=float)
    angles = 2 * np.pi * np.outer(weeks / _WEEKS_A_YEAR, np.arange(1, HARMONICS + 1))
    blocks = [np.sin(angles), np.cos(angles)]
    for run in np.split(weeks, np.flatnonzero(np.diff(weeks) > 1) + 1):
        terms = max(round(TIME_TERMS_A_YEAR * len(run) / _WEEKS_A_YEAR), 1)
        knots = np.linspace(run[0], max(run[-1], run[0] + 1), terms + 1)
        blocks.append(natural_basis(weeks, knots) * np.isin(weeks, run)[:, None])
    return np.hstack(blocks)
