"""Fitting a dataset's curves: a regression for each region, and then their pooling."""

import zlib
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..base.errors import MonitorError
from ..base.settings import program
from ..baselines.history import Floats
from ..domain.periods import format_numbers
from ..domain.selection import Selection
from ..query.resolution import resolve
from ..store import Store, cached
from .curve import Curve
from .fit_years import fit_years, has_enough_weeks
from .pooling import Pool, pool
from .regression import Estimate, estimate, knots_of, problem
from .series import Series, series_of

DRAWS, SEED = 1000, 2023
FEWEST_POOLED = 10
"""Regions, for three effects on each coefficient to be worth estimating."""
FEWEST_DEATHS, FEWEST_DEATHS_ALONE = 2, 50
"""A week, for a region's regression to join the pool, or to stand without one."""


@dataclass(frozen=True)
class Regression:
    temperatures: Floats
    weekly_deaths: float
    estimate: Estimate | None

    @property
    def climate(self) -> Floats:
        """The mean temperature and its interquartile range."""
        lower, upper = np.percentile(self.temperatures, (25, 75))
        return np.array([self.temperatures.mean(), upper - lower])


def regression(series: Series, years: tuple[int, ...]) -> Regression | None:
    """None if the years lack weeks, or their temperature hardly varies."""
    if not has_enough_weeks(series, years):
        return None
    kept = series.usable & np.isin(series.year, years)
    temperatures, deaths = series.temperature[kept], float(series.deaths[kept].mean())
    knots = knots_of(temperatures)
    if np.diff(knots).min() < 0.01:
        return None
    own = estimate(problem(series, years, knots)) if deaths >= FEWEST_DEATHS else None
    return Regression(temperatures, deaths, own)


@cached
def curves(store: Store, selection: Selection, years: tuple[int, ...] = ()) -> dict[str, Curve]:
    """By the code in the `region` column. A sum's curve is fitted to its summed deaths.

    All of the dataset's regions are pooled, so no curve depends on which others are selected.
    """
    resolved = resolve(store, selection)
    everywhere = replace(selection, regions=None, by_region=True)
    if not any(one.source for one in series_of(store, selection).values()):
        raise MonitorError("temperature.error.none", region=resolved.name, program=program())
    years = fit_years(store, everywhere, years)
    regressions, pooled = _pooled(store, everywhere, years)
    if resolved.summed:
        regressions = _regressions(store, selection, years)
    found = {
        code: curve
        for code in resolved.names
        if code in regressions and (curve := _curve(code, regressions[code], pooled, years))
    }
    if not found:
        lack = "few_deaths" if regressions.keys() & resolved.names.keys() else "few_weeks"
        details = {"years": format_numbers(years), "fewest": FEWEST_DEATHS_ALONE}
        raise MonitorError(f"temperature.error.{lack}", region=resolved.name, **details)
    return found


@cached
def _regressions(
    store: Store, selection: Selection, years: tuple[int, ...]
) -> dict[str, Regression]:
    series = series_of(store, selection)
    return {code: fit for code, one in series.items() if (fit := regression(one, years))}


@cached
def _pooled(
    store: Store, everywhere: Selection, years: tuple[int, ...]
) -> tuple[dict[str, Regression], Pool | None]:
    regressions = _regressions(store, everywhere, years)
    apart = resolve(store, everywhere).dataset.declared.summable(regressions)
    members = [regressions[code] for code in apart if regressions[code].estimate]
    climates = [one.climate for one in members]
    # Copies of one temperature series give no climates to compare.
    if (
        len(members) < FEWEST_POOLED
        or np.linalg.matrix_rank(np.cov(climates, rowvar=False), 1e-4) < 2
    ):
        return regressions, None
    return regressions, pool([one.estimate for one in members if one.estimate], climates)


def _curve(code: str, own: Regression, pooled: Pool | None, years: tuple[int, ...]) -> Curve | None:
    seed = zlib.crc32(code.encode())
    if pooled is None:
        if own.estimate is None or own.weekly_deaths < FEWEST_DEATHS_ALONE:
            return None
        coefficients, covariance = own.estimate
        draws = coefficients + _noise(covariance, seed)
        return Curve(years, own.temperatures, coefficients, draws, "unpooled")
    # All regions get the same draws of the pool's effects: that error does not cancel in a sum.
    effects = pooled.effects + _noise(pooled.effects_covariance, 0)
    centres, covariance = pooled.predict(own.climate, own.estimate, effects)
    coefficients = pooled.predict(own.climate, own.estimate, pooled.effects).coefficients
    draws = centres + _noise(covariance, seed)
    kind: Literal["pooled", "borrowed"] = "pooled" if own.estimate else "borrowed"
    return Curve(years, own.temperatures, coefficients, draws, kind)


def _noise(covariance: Floats, seed: int) -> Floats:
    """Through the symmetric square root, which is the same on every machine."""
    values, vectors = np.linalg.eigh(covariance)
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    chance = np.random.default_rng([SEED, seed])
    return np.asarray(chance.standard_normal((DRAWS, len(root))) @ root)
