"""dN_i/dt = (P_i − N_i) · Σ_j K_ij N_j, on arrays of days by countries."""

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
    totals, counts = np.ascontiguousarray(cumulative.T), np.ascontiguousarray(new.T)
    # A country with no count yet has a column of zeros, and so a coefficient of exactly zero.
    usable = linked & totals.any(axis=1)
    sizes = usable.sum(axis=1) * counts.any(axis=1)
    # Rows with as many terms are solved together, which matters when a backtest fits many times.
    for size in np.unique(sizes[sizes > 0]):
        (rows,) = (sizes == size).nonzero()
        sources = usable[rows].nonzero()[1].reshape(len(rows), size)
        terms = totals[sources] * (population[rows, None] - totals[rows])[:, None]
        k[rows[:, None], sources], settled[rows] = _least_squares(terms, counts[rows])
    return k + 0.0, settled  # adding zero turns −0 into 0


def _least_squares(terms: Array, counts: Array) -> tuple[Array, Mask]:
    """`numpy.linalg.lstsq` for a stack of problems, each with its terms by day.

    The terms are not rescaled: that would change which solution has the least norm.
    """
    _, size, days = terms.shape
    both = np.concatenate([terms, counts[:, None]], axis=1).mT
    triangle = np.asarray(np.linalg.qr(both, mode="r"))
    small, target = triangle[..., :size], triangle[..., size:]
    left, singular, right = np.linalg.svd(small, full_matrices=False)
    kept = singular > singular[:, :1] * np.finfo(float).eps * max(size, days)
    scaled = (left.mT @ target) / np.where(kept, singular, np.inf)[..., None]
    solution = (right.mT @ scaled)[..., 0]
    shares = abs(solution) * np.linalg.norm(small, axis=1)
    real = shares > _ROUNDING * shares.sum(axis=1, keepdims=True)
    return solution * real, kept.sum(axis=1) == size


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
