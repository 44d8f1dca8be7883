"""Weekly life tables, each from the 52 weeks that end with its week."""

from collections.abc import Sequence
from dataclasses import replace
from math import nan

import polars as pl

from ..base.errors import NoData
from ..domain.ages import OPEN, Band, finest, merged, within
from ..domain.quality import FLAG_BITS, with_status
from ..domain.selection import Selection
from ..domain.weeks import YEARS_PER_WEEK, Week, is_week
from ..query.age_groups import Grouping, finest_values, groupings
from ..query.counts import band_counts
from ..query.provenance import provenance_of
from ..query.resolution import ResolvedSelection, resolve, why_not_by_age
from ..store import Store, cached

RADIX = 100_000
WINDOW = 52
Z_95 = 1.959963984540054  # the normal distribution's 97.5th percentile
COLUMNS = ("age", "deaths", "exposure", "mx", "qx", "lx", "dx", "Lx", "Tx", "ex", "lower", "upper")

_TABLE = ("place", "year", "week")
# One death rate for all of 15-64 takes over a year off life expectancy at birth.
WIDEST_BAND = 10


def life_tables(bands: pl.DataFrame, by: Sequence[str] = ()) -> pl.DataFrame:
    """One life table for each value of the columns `by`, with the 95% interval of `ex`.

    `bands` has `age, width, deaths, exposure`, with each table's youngest band first. A table with
    no deaths in its open band gets a null `ex`. The interval comes from the delta method.
    """
    n, m, lx, dx, big_l, big_t = map(pl.col, ("width", "mx", "lx", "dx", "Lx", "Tx"))
    is_open = pl.col("age") + n > OPEN
    table = [*map(pl.col, by)] or [pl.lit(0)]

    def from_this_age_on(values: pl.Expr) -> pl.Expr:
        return values.cum_sum(reverse=True).over(table)

    hazard = pl.when(is_open).then(0).otherwise(n * m)
    variance = (
        pl.when(m > 0).then(slope_of_years_lived() ** 2 * m / pl.col("exposure")).otherwise(0)
    )
    return (
        bands.lazy()
        .with_columns(mx=pl.col("deaths") / pl.col("exposure"))
        .with_columns(hazard=hazard)
        .with_columns(
            qx=pl.when(is_open).then(1).otherwise(1 - (-pl.col("hazard")).exp()),
            lx=RADIX * (pl.col("hazard") - pl.col("hazard").cum_sum().over(table)).exp(),
        )
        .with_columns(dx=lx * pl.col("qx"))
        # NaN, unlike null, spreads through the sums to every younger age.
        .with_columns(Lx=pl.when(m > 0).then(dx / m).when(is_open).then(nan).otherwise(n * lx))
        .with_columns(Tx=from_this_age_on(big_l))
        .with_columns(variance=variance)
        .with_columns(ex=big_t / lx, margin=Z_95 * from_this_age_on(pl.col("variance")).sqrt() / lx)
        .with_columns(lower=pl.col("ex") - pl.col("margin"), upper=pl.col("ex") + pl.col("margin"))
        .drop("hazard", "variance", "margin")
        .fill_nan(None)
        .collect(engine="in-memory")
    )


def slope_of_years_lived() -> pl.Expr:
    """How a life table's T changes with a band's death rate.

    The rate acts through the band's own L, and through all who survive it.
    """
    n, m, lx, dx, big_l, big_t = map(pl.col, ("width", "mx", "lx", "dx", "Lx", "Tx"))
    return (n * (lx - dx) - big_l) / m - n * (big_t - big_l)


def starting_ages(bands: tuple[Band, ...]) -> list[int]:
    """The ages from which these bands can carry a life table, youngest first."""
    ages: list[int] = []
    end = OPEN
    for band in reversed(finest(bands)):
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
        raise why_not_by_age(resolved) or NoData("error.bands_differ")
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
        raise NoData(f"error.life_age_{cause}", age=age, ages=", ".join(map(str, ages)))
    resolved = resolve(store, replace(selection, ages=(Band(age, OPEN),)), by_age=True)
    able = zip(resolved.regions, resolved.series, strict=True)
    return replace(resolved, regions=tuple(r for r, one in able if age in starting_ages(one.bands)))


def life_expectancies(store: Store, resolved: ResolvedSelection, exposure: str) -> pl.DataFrame:
    """`place, year, week, value, lower, upper, flags` at the selection's first age."""
    age, each = resolved.ages[0].age_from, []
    for grouping in groupings(store, resolved):
        if age in starting_ages(grouping.groups):
            tables = life_tables(_windows(store, grouping, exposure), _TABLE).filter(age=age)
            rows = tables.select(*_TABLE, pl.col("ex").alias("value"), "lower", "upper", "flags")
            each.append(grouping.described(rows))
    if not each:
        raise NoData("error.bands_differ")
    return finest_values(each, _TABLE).drop_nulls("value")


@cached
def life_table(
    store: Store, selection: Selection, week: Week, exposure: str = "person-years"
) -> pl.DataFrame:
    """The full table of one week: `COLUMNS`, then `region, year, week` and the status columns."""
    resolved = resolve_for_life_table(store, selection)
    if not resolved.first <= week <= resolved.last:
        raise NoData("error.outside_data", first=resolved.first, last=resolved.last)
    by_place: dict[int, pl.DataFrame] = {}
    for regions, groups in groupings(store, resolved):
        if ages := starting_ages(groups):
            usable = Grouping(regions, within(groups, [Band(ages[0], OPEN)]))
            windows = _windows(store, usable, exposure).filter(is_week(week))
            for (place,), bands in life_tables(windows, _TABLE).group_by("place"):
                if place not in by_place or by_place[place]["ex"].is_null().all():
                    by_place[place] = bands
    if not by_place:
        raise NoData("error.life_window", week=week)
    tables = pl.concat(by_place.values())
    if tables["ex"].is_null().all():
        raise NoData("error.life_open_band", week=week, band=Band(tables["age"][-1], OPEN))
    codes = dict(zip(resolved.places, resolved.names, strict=True))
    rows = (
        tables.with_columns(region=pl.col("place").replace_strict(codes))
        .sort("region", "age")
        .cast({"age": pl.Int64})
        .select(*COLUMNS, "region", "year", "week", "flags")
    )
    rows = with_status(rows, simulated=store.simulated)
    return provenance_of(store, resolved, by_age=True).with_population(rows)


def _windows(store: Store, grouping: Grouping, exposure: str) -> pl.DataFrame:
    return window_sums(band_counts(store, *grouping), grouping, exposure)


def window_sums(
    counts: pl.DataFrame, grouping: Grouping, exposure: str = "person-years"
) -> pl.DataFrame:
    """From `band_counts`, the input of `life_tables` for the weeks that can have one."""
    counts = counts.sort("place", "band", "year", "week")
    deaths, people = pl.col("deaths"), pl.col("population")
    if exposure == "person-years":
        people = people.rolling_sum(WINDOW) * YEARS_PER_WEEK
    # Sums that reach back into another band, or over a gap, are of weeks that the join leaves out.
    windows = counts.select(
        *_TABLE,
        age="band",
        width=pl.col("band").replace_strict(
            {band.age_from: band.width for band in grouping.groups}
        ),
        deaths=deaths.rolling_sum(WINDOW).round(7),  # fractional counts leave dust
        exposure=people,
    )
    weeks = _unbroken_weeks(counts.with_columns(exposure=windows["exposure"]), grouping)
    return windows.join(weeks, on=_TABLE, maintain_order="left")


def _unbroken_weeks(counts: pl.DataFrame, grouping: Grouping) -> pl.DataFrame:
    """The weeks whose window has every age group throughout, with the `flags` of that window."""
    resolved, groups = grouping
    weeks = counts.group_by(_TABLE).agg(
        pl.col("flags").bitwise_or(), bands=pl.len(), exposed=(pl.col("exposure") > 0).sum()
    )

    def in_window(which: pl.Expr) -> pl.Expr:
        return which.cast(pl.Int32).rolling_sum(WINDOW).over("place")

    marks = [pl.when(in_window(pl.col("flags") & bit) > 0).then(bit) for bit in FLAG_BITS]
    return (
        resolved.weeks()
        .join(weeks, on=_TABLE, how="left", maintain_order="left")
        .with_columns(
            flags=pl.sum_horizontal(marks), whole=in_window(pl.col("bands") == len(groups))
        )
        .filter(whole=WINDOW, exposed=len(groups))
        .select(*_TABLE, "flags")
    )
