"""Heider's (2020) model of spread across borders, on arrays of days by countries.

The model is dN_i/dt = (P_i − N_i) · Σ_j K_ij N_j, for cumulative counts N and populations P.
"""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

HORIZONS = range(1, 15)
NAIVE_DAYS = 7

# A term that explains less than this share of the counts is the solver's rounding, not a rate.
_ROUNDING = 1e-11


def fit(new: Array, cumulative: Array, population: Array, linked: Mask) -> tuple[Array, Mask]:
    """K by least squares, row by row, and whether the days settle each row.

    `linked[i, j]` says that j is i or its neighbour. An unsettled row is the minimum-norm solution.
    """
    k = np.zeros(linked.shape)
    settled = np.ones(len(population), bool)
    # A country with no count yet has a column of zeros, and so a coefficient of exactly zero.
    usable = linked & cumulative.any(axis=0)
    for country in np.flatnonzero(usable.any(axis=1) & new.any(axis=0)):
        (sources,) = usable[country].nonzero()
        not_yet_counted = population[country] - cumulative[:, country]
        # The terms are not rescaled, since that would change which solution has the least norm.
        terms = cumulative[:, sources] * not_yet_counted[:, None]
        solution, _, rank, _ = np.linalg.lstsq(terms, new[:, country])
        explained = abs(solution) * np.linalg.norm(terms, axis=0)
        k[country, sources] = np.where(explained > _ROUNDING * explained.sum(), solution, 0)
        settled[country] = rank == len(sources)
    return k, settled


def forecast(k: Array, start: Array, population: Array, days: int) -> Array:
    """Cumulative counts on each of the next days, by Euler steps that never fall or pass P."""
    path = [start]
    for _ in range(days):
        now = path[-1]
        step = (population - now) * (k @ now)
        path.append(np.maximum(now, np.minimum(now + step, population)))
    return np.array(path[1:])


def naive(new: Array, population: Array, days: int) -> Array:
    """Cumulative counts if the last week's daily mean went on, within the same limits."""
    daily = np.maximum(new[-NAIVE_DAYS:].mean(axis=0), 0)
    ahead = np.arange(1, days + 1)[:, None]
    return np.asarray(np.minimum(new.sum(axis=0) + ahead * daily, population))


def signed_log(k: Array) -> Array:
    """sign(K) · log(|K| / the smallest non-zero |K|), and NaN where K is zero."""
    size = np.where(k == 0, np.nan, abs(k))
    return np.asarray(np.sign(k) * np.log(size / np.nanmin(size, initial=np.inf)) + 0.0)
