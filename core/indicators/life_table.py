"""Weekly life tables, each from the 52 weeks that end with its week."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from math import nan
from typing import TYPE_CHECKING, Any

import polars as pl

from ..base.errors import MonitorError
from ..domain.ages import OPEN, Band, merged, within
from ..domain.quality import with_status
from ..domain.selection import Selection
from ..domain.weeks import YEARS_PER_WEEK, Week, calendar, is_week
from ..query.counts import band_counts
from ..query.resolution import ResolvedSelection, placed, resolve, stacked
from ..store import Store, cached
from ..store.queries import Arrays

if TYPE_CHECKING:
    from numpy.typing import NDArray

RADIX = 100_000
WINDOW = 52
Z_95 = 1.959963984540054  # the normal distribution's 97.5th percentile
COLUMNS = ("age", "deaths", "exposure", "mx", "qx", "lx", "dx", "Lx", "Tx", "ex", "lower", "upper")

# One death rate for all of 15-64 takes over a year off life expectancy at birth.
WIDEST_BAND = 10


def life_tables(bands: pl.DataFrame) -> pl.DataFrame:
    """Any number of life tables at once, with the 95% interval of `ex` by the delta method.

    `bands` has `age, width, deaths, exposure`: a block of rows for each age, youngest first, with
    the tables in the same order in every block. A table with no deaths in its open band, or with a
    missing figure (NaN, which is cheaper than null), gets a null `ex`.
    """
    n, m, lx, big_l = pl.col("width"), pl.col("mx"), pl.col("lx"), pl.col("Lx")
    is_open = pl.col("age") + n > OPEN
    tables = bands.height // bands["age"].n_unique()

    def running(values: pl.Series, step: int) -> pl.Series:
        """Sums over the ages up to each one (step 1), or from it on (step -1)."""
        sums = values.to_numpy(writable=True)
        for before, block in pairwise(sums.reshape(-1, tables)[::step]):
            block += before
        return pl.Series(sums)

    rows = bands.with_columns(mx=pl.col("deaths") / pl.col("exposure"))
    hazard = rows.select(pl.when(is_open).then(0).otherwise(n * m)).to_series()
    rows = rows.with_columns(
        qx=pl.when(is_open).then(1).otherwise(1 - (-hazard).exp()),
        lx=RADIX * (hazard - running(hazard, 1)).exp(),
    ).with_columns(dx=lx * pl.col("qx"))
    rows = rows.with_columns(
        Lx=pl.when(m != 0).then(pl.col("dx") / m).when(is_open).then(nan).otherwise(n * lx)
    )
    rows = rows.with_columns(Tx=running(rows["Lx"], -1))
    # How T changes with the band's death rate: through its own L, and through all who survive it.
    slope = (n * (lx - pl.col("dx")) - big_l) / m - n * (pl.col("Tx") - big_l)
    variance = pl.when(m != 0).then(slope * slope * m / pl.col("exposure")).otherwise(0)
    margin = Z_95 * running(rows.select(variance).to_series(), -1).sqrt() / rows["lx"]
    expectancy = (rows["Tx"] / rows["lx"]).fill_nan(None)
    return rows.with_columns(ex=expectancy, lower=expectancy - margin, upper=expectancy + margin)


def starting_ages(bands: tuple[Band, ...]) -> list[int]:
    """The ages from which these bands can carry a life table, youngest first."""
    ages: list[int] = []
    end = OPEN
    for band in reversed(bands):
        if band.age_to != end or (end != OPEN and band.width > WIDEST_BAND):
            break
        ages.insert(0, band.age_from)
        end = band.age_from - 1
    return ages


def life_ages(store: Store, selection: Selection) -> list[int]:
    """The ages at which the selection has a life expectancy."""
    resolved = resolve(store, replace(selection, ages=()))
    each = [set(starting_ages(series.bands)) for series in resolved.series]
    ages = set.intersection(*each) if resolved.summed else set.union(*each)
    if not ages:
        resolve(store, replace(selection, ages=()), by_age=True)  # names the region and its lack
        raise MonitorError("error.bands_differ")
    return sorted(ages)


def resolve_for_life_table(
    store: Store, selection: Selection, age: int | None = None
) -> ResolvedSelection:
    """The selection from `age` on, or from its youngest possible age. Its own ages play no part."""
    ages = life_ages(store, selection)
    age = ages[0] if age is None else age
    if age not in ages:
        bands = resolve(store, replace(selection, ages=())).bands
        cause = "wide" if age < ages[0] and merged(bands)[-1].age_from <= age else "start"
        raise MonitorError(f"error.life_age_{cause}", age=age, ages=", ".join(map(str, ages)))
    resolved = resolve(store, replace(selection, ages=(Band(age, OPEN),)), by_age=True)
    able = zip(resolved.regions, resolved.series, strict=True)
    return replace(resolved, regions=tuple(r for r, one in able if age in starting_ages(one.bands)))


def life_expectancies(store: Store, resolved: ResolvedSelection, exposure: str) -> Arrays:
    """`place, year, week, value, lower, upper, flags` at the scope's first age."""
    parts = []
    for alike in _by_bands(resolved):
        weeks, bands = _windows(store, alike, exposure)
        tables = life_tables(bands).head(weeks.height)
        figures = [tables["ex"].alias("value"), tables["lower"], tables["upper"], weeks["flags"]]
        rows = weeks.select("place", "year", "week").hstack(figures).drop_nulls("value")
        parts.append({column.name: column.to_numpy() for column in rows})
    return stacked(parts)


@cached
def life_table(
    store: Store, selection: Selection, week: Week, exposure: str = "person-years"
) -> pl.DataFrame:
    """The full table of one week: `COLUMNS`, then `region, year, week` and the status columns."""
    resolved = resolve_for_life_table(store, selection)
    if not resolved.first <= week <= resolved.last:
        raise MonitorError("error.outside_data", first=resolved.first, last=resolved.last)
    parts = []
    for alike in _by_bands(resolved):
        weeks, bands = _windows(store, alike, exposure)
        bands = bands.hstack(pl.concat([weeks] * len(alike.bands))).filter(is_week(week))
        bands = bands.filter(
            (pl.col("deaths") + pl.col("exposure")).is_not_nan().all().over("region")
        )
        if bands.height:
            parts.append(life_tables(bands))
    if not parts:
        raise MonitorError("error.life_window", week=week)
    tables = pl.concat(parts).fill_nan(None)
    if tables["ex"].is_null().all():
        raise MonitorError("error.life_open_band", week=week, band=resolved.bands[-1])
    rows = (
        tables.sort("region", "age")
        .cast({"age": pl.Int64})
        .select(*COLUMNS, "region", "year", "week", "flags")
    )
    return with_status(rows, simulated=store.simulated)


def _by_bands(resolved: ResolvedSelection) -> list[ResolvedSelection]:
    """The scope in parts of a few regions, which share their age bands."""
    parts = defaultdict(list)
    for region, series in zip(resolved.regions, resolved.series, strict=True):
        parts[within(series.bands, resolved.ages)].append(region)
    return [
        some
        for alike in parts.values()
        for some in replace(resolved, regions=tuple(alike)).in_parts()
    ]


def _windows(
    store: Store, resolved: ResolvedSelection, exposure: str
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Every region's weeks with the flags of their windows, and their input to `life_tables`."""
    import numpy as np

    counts, weeks, bands = band_counts(store, resolved), resolved.weeks(), resolved.bands
    at = (
        resolved.positions(counts)
        + np.searchsorted(resolved.band_starts, counts["band"]) * weeks.height
    )
    shape = len(bands), len(resolved.places), calendar(resolved.first, resolved.last).height
    deaths, population = (
        placed(counts[name], at, len(bands) * weeks.height).reshape(shape)
        for name in ("deaths", "population")
    )
    people = population if exposure == "end-week" else _window_sums(population) * YEARS_PER_WEEK
    rows = {
        "age": np.array(resolved.band_starts, np.int16).repeat(weeks.height),
        "width": np.array([band.width for band in bands], np.int16).repeat(weeks.height),
        "deaths": _window_sums(deaths).round(7).ravel(),  # fractional counts leave dust
        "exposure": np.where(people > 0, people, np.nan).ravel(),
    }
    flags = np.zeros(deaths.size, np.int8)
    flags[at] = counts["flags"]
    weekly = np.bitwise_or.reduce(flags.reshape(shape))
    marks = sum(bit * (_window_sums(weekly & bit) > 0) for bit in (1, 2, 4, 8))
    return weeks.with_columns(flags=np.ravel(marks)), pl.DataFrame(rows)


def _window_sums(values: "NDArray[Any]") -> "NDArray[Any]":
    """Along the last axis. NaN where the window has a gap, or starts before the series."""
    import numpy as np

    def sums(terms: "NDArray[Any]") -> "NDArray[Any]":
        running = terms.cumsum(axis=-1, out=terms)
        running[..., WINDOW:] -= running[..., :-WINDOW]
        return running

    known = ~np.isnan(values)
    totals = sums(np.where(known, values, 0.0))
    totals[sums(known.astype(np.int16)) < WINDOW] = np.nan
    return totals
