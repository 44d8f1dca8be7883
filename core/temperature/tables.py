"""Heat and cold as tables. `years` are those to fit; empty means the usual ones."""

import numpy as np
import polars as pl

from ..base.errors import NoData
from ..baselines.history import RATE_PERSON_YEARS
from ..domain.columns import SOURCES, YEAR_LIST, week_literal
from ..domain.periods import Period
from ..domain.quality import with_status
from ..domain.selection import Selection
from ..domain.weeks import Week, calendar, weeks_in
from ..query.provenance import provenance_of
from ..query.resolution import resolve
from ..query.temperatures import weekly_temperatures
from ..store import Store, cached
from .attribution import attributed, curves_with_series, with_limits
from .curve import STEPS_A_DEGREE, Curve
from .fitting import curves
from .series import series_of


@cached
def risk_curve(store: Store, selection: Selection, years: tuple[int, ...] = ()) -> pl.DataFrame:
    """`region, temperature, relative_risk, lower, upper` over the fitted range, and the optimum.

    `weeks` counts the fitted weeks nearest to each temperature.
    """
    series = series_of(store, selection)
    rows = pl.concat(
        _curve_rows(code, curve, series[code].sources)
        for code, curve in curves(store, selection, years).items()
    )
    return as_estimates(rows, simulated=store.simulated)


@cached
def weekly_deaths(
    store: Store, selection: Selection, period: Period, years: tuple[int, ...] = ()
) -> pl.DataFrame:
    """`region, year, week`, each of `PARTS` with its limits, all `deaths`, and the `temperature`.

    The rows end with the last week that has deaths and a temperature.
    """
    groups = [[week] for week in _known_weeks_within(store, selection, period, years)]
    # A year at a time, since every week has its thousand draws.
    parts = (
        attributed(store, selection, groups[n : n + 53], years) for n in range(0, len(groups), 53)
    )
    degrees = weekly_temperatures(store, selection).select("region", "year", "week", "temperature")
    rows = pl.concat(parts).join(degrees, on=["region", "year", "week"], how="left")
    rows = rows.sort("region", "year", "week").drop("population")
    return as_estimates(rows, simulated=store.simulated)


@cached
def total_deaths(
    store: Store, selection: Selection, weeks: tuple[Week, ...], years: tuple[int, ...] = ()
) -> pl.DataFrame:
    """One row a region, for all the weeks together, also per 100,000 people.

    `partial` says that the last of the weeks are not there yet. Any other gap leaves no value.
    """
    first, last = known_weeks(store, selection, years)
    known = [week for week in weeks if week <= last]
    if not known or known[0] < first:
        raise NoData("temperature.error.outside", first=first, last=last)
    rows = attributed(store, selection, [known], years).with_columns(
        (
            RATE_PERSON_YEARS * pl.col(name) / pl.when(pl.col("population") > 0).then("population")
        ).alias(name.replace(side, f"{side}_rate"))
        for side in ("heat", "cold")
        for name in (side, f"{side}_lower", f"{side}_upper")
    )
    rows = rows.with_columns(
        first_week=week_literal(known[0]), weeks=len(known), partial=len(known) < len(weeks)
    )
    rows = as_estimates(rows, simulated=store.simulated, uses_population=True)
    used = rows["population"].is_not_null()
    return provenance_of(store, resolve(store, selection), by_age=False).with_population(rows, used)


def period_total(
    store: Store, selection: Selection, period: Period, years: tuple[int, ...] = ()
) -> pl.DataFrame:
    """`total_deaths` for a period's weeks. Without years, it has those of all the data."""
    weeks = _known_weeks_within(store, selection, period, years)
    if period.years:
        last = period.years[-1]
        asked = period.of(calendar(Week(period.years[0], 1), Week(last, weeks_in(last))))
        weeks = [Week(year, week) for year, week, _ in asked.rows()]
    return total_deaths(store, selection, tuple(weeks), years)


def _known_weeks_within(
    store: Store, selection: Selection, period: Period, years: tuple[int, ...]
) -> list[Week]:
    """The period's weeks between the first and the last of the `known_weeks`."""
    first, last = known_weeks(store, selection, years)
    weeks = [Week(*row[:2]) for row in period.of(calendar(first, last)).rows()]
    if not weeks:
        raise NoData("temperature.error.outside", first=first, last=last)
    return weeks


@cached
def known_weeks(store: Store, selection: Selection, years: tuple[int, ...]) -> tuple[Week, Week]:
    """The first and the last week with both deaths and a temperature."""
    ends = []
    for _, regions in curves_with_series(store, selection, years):
        known = np.all([np.isfinite(one.deaths + one.temperature) for one, _ in regions], axis=0)
        weeks = np.column_stack([regions[0][0].year, regions[0][0].week])[known]
        ends += [Week(*row) for row in (*weeks[:1], *weeks[-1:])]
    if not ends:
        raise NoData("error.gap")
    return min(ends), max(ends)


def as_estimates(
    rows: pl.DataFrame, *, simulated: bool, uses_population: bool = False
) -> pl.DataFrame:
    """Say in every row that these are a model's estimates, before what they rest on."""
    basis = ("curve", "fit_years", "temperature_source", "flags")
    rows = rows.select(pl.exclude(basis), pl.lit(True).alias("modelled"), *basis)
    return with_status(rows, simulated=simulated, uses_population=uses_population)


def _curve_rows(code: str, curve: Curve, sources: tuple[str, ...]) -> pl.DataFrame:
    fitted = curve.temperatures
    steps = np.arange(np.ceil(fitted.min() * STEPS_A_DEGREE), fitted.max() * STEPS_A_DEGREE)
    grid = np.unique(np.append(steps / STEPS_A_DEGREE, [fitted.min(), fitted.max()]).round(6))
    risk, lower, upper = with_limits("risk", curve.risk(grid)).values()
    nearest = np.abs(fitted[:, None] - grid).argmin(axis=1)
    coldest, hottest = curve.extremes
    figures = {"temperature": grid, "relative_risk": risk, "lower": lower, "upper": upper}
    return pl.DataFrame({"region": code} | figures).with_columns(
        weeks=np.bincount(nearest, minlength=len(grid)),
        optimum=curve.optimum,
        heat_from=curve.optimum,
        extreme_cold_below=coldest,
        extreme_heat_above=hottest,
        curve=pl.lit(curve.kind),
        fit_years=pl.lit(list(curve.years), YEAR_LIST),
        temperature_source=pl.lit(list(sources), SOURCES),
        flags=0,
    )
