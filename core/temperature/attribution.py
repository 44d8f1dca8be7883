"""Deaths attributed to heat and to cold, summed over any groups of weeks.

A week's attributable deaths are its attributable fraction, 1 - 1/RR, times the mean deaths of that
week and the next three. This is the forward perspective of Gasparrini and Leone (2014), which
Ballester and others (2023) use.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..baselines.history import Floats, mean_of_known
from ..domain.columns import SOURCES, YEAR_LIST
from ..domain.selection import Selection
from ..domain.weeks import Week
from ..query.resolution import resolve
from ..store import Store
from .curve import Curve
from .fitting import NoTemperatures, curves, why_no_curve
from .series import LAGS, Series, series_of

PARTS = ("heat", "cold", "extreme_heat", "extreme_cold")
_WEEK = {"year": pl.Int16(), "week": pl.Int16()}
RegionCurve = tuple[Series, Curve]


@dataclass(frozen=True)
class Sums:
    """Some regions' figures for each group of weeks. NaN where a week is missing."""

    parts: Floats
    """The attributed deaths as part x group x draw, where draw 0 is the estimate itself."""
    deaths: Floats
    population: Floats
    flags: NDArray[np.int8]
    later_weeks_missing: NDArray[np.bool_]
    extrapolated: NDArray[np.bool_]
    """Whether any week was hotter or colder than all those that the curve was fitted to."""

    def __add__(self, other: "Sums") -> "Sums":
        return Sums(
            self.parts + other.parts,
            self.deaths + other.deaths,
            self.population + other.population,
            self.flags | other.flags,
            self.later_weeks_missing | other.later_weeks_missing,
            self.extrapolated | other.extrapolated,
        )


def attributed(
    store: Store, selection: Selection, groups: Sequence[Sequence[Week]], years: tuple[int, ...]
) -> pl.DataFrame:
    """A row for each region and group of weeks, named by its last week. `flags` is its status."""
    ends = pl.DataFrame([group[-1] for group in groups], _WEEK, orient="row")
    tables = []
    for code, regions in curves_with_series(store, selection, years):
        sums = reduce(Sums.__add__, (sums_of(*region, groups) for region in regions))
        figures = pl.DataFrame(_figure_columns(sums), nan_to_null=True)
        kinds = {curve.kind for _, curve in regions}
        sources = {source for series, _ in regions for source in series.sources}
        tables.append(
            ends.select(pl.lit(code).alias("region"), pl.all())
            .hstack(figures)
            .with_columns(
                curve=pl.lit("pooled" if len(kinds) > 1 else kinds.pop()),
                fit_years=pl.lit(list(regions[0][1].years), YEAR_LIST),
                temperature_source=pl.lit(sorted(sources), SOURCES),
            )
        )
    return pl.concat(tables)


def curves_with_series(
    store: Store, selection: Selection, years: tuple[int, ...]
) -> Iterator[tuple[str, list[RegionCurve]]]:
    """Each code of the `region` column that has curves, with the regions that it sums."""
    resolved = resolve(store, selection)
    apart = replace(selection, regions=tuple(r.code for r in resolved.regions), by_region=True)
    series = series_of(store, apart)
    without_temperature = [
        region.name for region in resolved.regions if not series[region.code].sources
    ]
    if without_temperature and (resolved.summed or len(without_temperature) == len(series)):
        raise NoTemperatures(
            resolved.name if len(without_temperature) == len(series) else without_temperature
        )
    fitted = curves(store, apart, years)
    if not resolved.summed:
        yield from ((code, [(series[code], curve)]) for code, curve in fitted.items())
        return
    if lacking := [code for code in series if code not in fitted]:
        raise why_no_curve(store, apart, lacking[0], years)
    yield resolved.code, [(series[code], curve) for code, curve in fitted.items()]


def positions(series: Series, weeks: Iterable[Week]) -> NDArray[np.intp]:
    """Where in the series each of the weeks is."""
    numbers = series.year.astype(int) * 100 + series.week
    return np.searchsorted(numbers, [week.number for week in weeks])


def exposed_deaths(series: Series, at: NDArray[np.intp]) -> Floats:
    """The mean deaths of each week and of those of the next three that are reported."""
    mean = mean_of_known(series.deaths_ahead[at], axis=1)[:, 0]
    return np.where(np.isfinite(series.deaths[at]), mean, np.nan)


def with_limits(name: str, draws: Floats) -> dict[str, Floats]:
    """Three columns: the estimate, which is first on the last axis, and the draws' 95% limits."""
    lower, upper = np.percentile(draws[..., 1:], (2.5, 97.5), axis=-1)
    return {name: draws[..., 0], f"{name}_lower": lower, f"{name}_upper": upper}


def sums_of(series: Series, curve: Curve, groups: Sequence[Sequence[Week]]) -> Sums:
    """One region's figures for each group of weeks."""
    at = positions(series, (week for group in groups for week in group))
    lengths = np.array([len(group) for group in groups])
    starts = lengths.cumsum() - lengths
    temperature, deaths = series.temperature[at], series.deaths[at]
    exposed = exposed_deaths(series, at)[:, None]
    heat = (1 - 1 / curve.heat_risk(temperature)) * exposed
    cold = (1 - 1 / curve.cold_risk(temperature)) * exposed
    coldest, hottest = curve.extremes
    parts = (
        heat,
        cold,
        heat * (temperature > hottest)[:, None],
        cold * (temperature < coldest)[:, None],
    )
    beyond = (temperature < curve.temperatures.min()) | (temperature > curve.temperatures.max())
    # An estimate has the status of every reported week whose deaths it reads.
    ahead = np.column_stack([np.roll(series.flags, -lag) for lag in range(LAGS)])
    reported = np.isfinite(series.deaths_ahead)
    flags = np.bitwise_or.reduce(ahead * reported, axis=1)[at]
    return Sums(
        # Adding 0 turns the negative zeros into plain ones.
        np.array([np.add.reduceat(part, starts) for part in parts]) + 0,
        np.add.reduceat(deaths, starts),
        np.add.reduceat(series.population[at], starts) / lengths,
        np.bitwise_or.reduceat(flags, starts),
        np.logical_or.reduceat(~reported[at].all(axis=1), starts),
        np.logical_or.reduceat(beyond, starts),
    )


def _figure_columns(sums: Sums) -> dict[str, NDArray[np.generic]]:
    columns: dict[str, NDArray[np.generic]] = {}
    for name, draws in zip(PARTS, sums.parts, strict=True):
        columns |= with_limits(name, draws)
    return columns | {
        "deaths": sums.deaths,
        "population": sums.population,
        "later_weeks_missing": sums.later_weeks_missing,
        "extrapolated": sums.extrapolated,
        "flags": sums.flags,
    }
