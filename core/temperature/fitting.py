"""Fitting a dataset's curves: a regression for each region, and then their pooling."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..base.errors import NoData
from ..base.i18n import Text
from ..base.settings import program
from ..baselines.history import Floats
from ..domain.periods import format_numbers
from ..domain.selection import Selection
from ..query.resolution import resolve
from ..store import Store, cached
from .curve import Curve
from .draws import regional_errors, shared_errors
from .fit_years import fit_years, has_enough_weeks
from .pooling import Pool, pool
from .regression import Estimate, estimate, knots_of, problem
from .series import Series, series_of

FEWEST_POOLED_REGIONS = 10
"""The pool estimates three effects on each coefficient, which fewer regions cannot support."""
FEWEST_DEATHS, FEWEST_DEATHS_ALONE = 2, 50
"""The mean weekly deaths that a region's regression needs to join the pool, or to stand alone."""


class NoTemperatures(NoData):
    """No temperatures are stored for these regions. A page answers it by offering to get some."""

    def __init__(self, regions: Text | list[Text]) -> None:
        super().__init__("temperature.error.none", region=regions, program=program())


@dataclass(frozen=True)
class Regression:
    """One region's first stage. It has no `estimate` if its deaths are too few."""

    temperatures: Floats
    weekly_deaths: float
    estimate: Estimate | None

    @property
    def climate(self) -> Floats:
        """The mean temperature and its interquartile range."""
        lower, upper = np.percentile(self.temperatures, (25, 75))
        return np.array([self.temperatures.mean(), upper - lower])


def regression(series: Series, years: tuple[int, ...]) -> Regression | None:
    """One region's own regression. None if the years lack weeks, or temperature hardly varies."""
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
    """Each region's curve, by the code in the `region` column.

    A sum's curve is fitted to its summed deaths. All of the dataset's regions are pooled, so no
    curve depends on which others are selected.
    """
    resolved = resolve(store, selection)
    everywhere = replace(selection, regions=None, by_region=True)
    if not any(one.sources for one in series_of(store, selection).values()):
        raise NoTemperatures(resolved.name)
    years = fit_years(store, everywhere, years)
    regressions, pooled = _pooled(store, everywhere, years)
    if resolved.summed:
        regressions = _regressions(store, selection, years)
    found = {
        code: curve
        for code in resolved.names
        if code in regressions and (curve := curve_of(code, regressions[code], pooled, years))
    }
    if not found:
        raise _why_no_curve(resolved.name, regressions.keys() & resolved.names.keys(), years)
    return found


def why_no_curve(store: Store, selection: Selection, code: str, years: tuple[int, ...]) -> NoData:
    """The reason why one of the regions side by side is missing from their `curves`."""
    everywhere = replace(selection, regions=None, by_region=True)
    years = fit_years(store, everywhere, years)
    regressions, _ = _pooled(store, everywhere, years)
    return _why_no_curve(resolve(store, selection).names[code], regressions.keys() & {code}, years)


def _why_no_curve(name: Text, regressed: set[str], years: tuple[int, ...]) -> NoData:
    """A region that could be `regressed` has enough weeks, so what it lacks is deaths."""
    lack = "few_deaths" if regressed else "few_weeks"
    details = {"years": format_numbers(years), "fewest": FEWEST_DEATHS_ALONE}
    return NoData(f"temperature.error.{lack}", region=name, **details)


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
    """Every region's regression, and the pool of those regions that do not overlap."""
    regressions = _regressions(store, everywhere, years)
    data = resolve(store, everywhere).dataset
    apart = data.declared.summable(data.without_wholes(regressions))
    return regressions, pool_of([regressions[code] for code in apart])


def pool_of(regressions: list[Regression]) -> Pool | None:
    """The regions' pool. None if too few have an estimate, or their climates do not differ."""
    members = [one for one in regressions if one.estimate]
    climates = [one.climate for one in members]
    # Copies of one temperature series give no climates to compare.
    if (
        len(members) < FEWEST_POOLED_REGIONS
        or np.linalg.matrix_rank(np.cov(climates, rowvar=False), 1e-4) < 2
    ):
        return None
    return pool([one.estimate for one in members if one.estimate], climates)


def curve_of(
    code: str, own: Regression, pooled: Pool | None, years: tuple[int, ...]
) -> Curve | None:
    """A region's curve with its draws. None if it has neither a pool nor enough deaths."""
    if pooled is None:
        if own.estimate is None or own.weekly_deaths < FEWEST_DEATHS_ALONE:
            return None
        coefficients, _, influences = own.estimate
        draws = coefficients + shared_errors(influences)
        return Curve(years, own.temperatures, coefficients, draws, "unpooled")
    coefficients, covariance, influences = pooled.predict(own.climate, own.estimate)
    draws = coefficients + shared_errors(influences) + regional_errors(covariance, code)
    kind: Literal["pooled", "borrowed"] = "pooled" if own.estimate else "borrowed"
    return Curve(years, own.temperatures, coefficients, draws, kind)
