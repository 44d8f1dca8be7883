"""Weekly life tables, each from the 52 weeks that end with its week."""

from dataclasses import replace
from statistics import NormalDist

import polars as pl

from .ages import OPEN, Band, merged
from .counts import band_counts
from .errors import MonitorError
from .scope import Scope, resolve
from .selection import Selection
from .status import with_status
from .store import Store, cached
from .weeks import YEARS_PER_WEEK, Week, calendar, is_week

RADIX = 100_000
WINDOW = 52
Z_95 = NormalDist().inv_cdf(0.975)
COLUMNS = ("age", "deaths", "exposure", "mx", "qx", "lx", "dx", "Lx", "Tx", "ex", "lower", "upper")

# One death rate for all of 15-64 takes over a year off life expectancy at birth.
WIDEST_BAND = 10


def life_tables(bands: pl.LazyFrame) -> pl.LazyFrame:
    """Any number of life tables at once, with the 95% interval of `ex` by the delta method.

    `bands` has `table, age, width, deaths, exposure`, sorted by table and age. A table with no
    deaths in its open band gets a null `ex`.
    """
    n, m, lx, big_l = pl.col("width"), pl.col("mx"), pl.col("lx"), pl.col("Lx")
    is_open = pl.col("age") + n > OPEN

    def from_here_on(values: pl.Expr) -> pl.Expr:
        return values.cum_sum(reverse=True).over("table")

    hazard = pl.when(is_open).then(0).otherwise(n * m)
    # How T changes with the band's death rate: through its own L, and through all who survive it.
    slope = (n * (lx - pl.col("dx")) - big_l) / m - n * (pl.col("Tx") - big_l)
    variance = pl.when(m > 0).then(slope**2 * m / pl.col("exposure")).otherwise(0)
    margin = Z_95 * from_here_on(pl.col("variance")).sqrt() / lx
    return (
        bands.with_columns(mx=pl.col("deaths") / pl.col("exposure"))
        .with_columns(hazard=hazard)
        .with_columns(
            qx=pl.when(is_open).then(1).otherwise(1 - (-pl.col("hazard")).exp()),
            lx=RADIX * (pl.col("hazard") - pl.col("hazard").cum_sum().over("table")).exp(),
        )
        .with_columns(dx=lx * pl.col("qx"))
        # NaN, unlike null, spreads through the sums to every age of the table.
        .with_columns(
            Lx=pl.when(m > 0)
            .then(pl.col("dx") / m)
            .when(~is_open)
            .then(n * lx)
            .otherwise(float("nan"))
        )
        .with_columns(Tx=from_here_on(big_l))
        .with_columns(ex=pl.col("Tx") / lx, variance=variance)
        .with_columns(margin=margin)
        .with_columns(lower=pl.col("ex") - pl.col("margin"), upper=pl.col("ex") + pl.col("margin"))
        .with_columns(pl.col("Lx", "Tx", "ex", "lower", "upper").fill_nan(None))
    )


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
    scope = resolve(store, replace(selection, ages=()))
    each = [set(starting_ages(series.bands)) for series in scope.series]
    ages = set.intersection(*each) if scope.summed else set.union(*each)
    if not ages:
        resolve(store, replace(selection, ages=()), by_age=True)  # names the region and its lack
        raise MonitorError("error.bands_differ")
    return sorted(ages)


def life_scope(store: Store, selection: Selection, age: int | None = None) -> Scope:
    """The selection from `age` on, or from its youngest possible age. Its own ages play no part."""
    ages = life_ages(store, selection)
    age = ages[0] if age is None else age
    if age not in ages:
        bands = resolve(store, replace(selection, ages=())).bands
        cause = "wide" if age < ages[0] and merged(bands)[-1].age_from <= age else "start"
        raise MonitorError(f"error.life_age_{cause}", age=age, ages=", ".join(map(str, ages)))
    scope = resolve(store, replace(selection, ages=(Band(age, OPEN),)), by_age=True)
    able = zip(scope.regions, scope.series, strict=True)
    return replace(scope, regions=tuple(r for r, one in able if age in starting_ages(one.bands)))


def life_expectancies(store: Store, scope: Scope, exposure: str) -> pl.DataFrame:
    """`place, year, week, value, lower, upper, flags` at the scope's first age."""
    return (
        life_tables(_windows(band_counts(store, scope), scope, exposure))
        .filter(pl.col("age") == scope.ages[0].age_from)
        .select("place", "year", "week", pl.col("ex").alias("value"), "lower", "upper", "flags")
        .collect()
    )


@cached
def life_table(
    store: Store, selection: Selection, week: Week, exposure: str = "person-years"
) -> pl.DataFrame:
    """The full table of one week: `COLUMNS`, then `region, year, week` and the status columns."""
    scope = life_scope(store, selection)
    if not scope.first <= week <= scope.last:
        raise MonitorError("error.outside_data", first=scope.first, last=scope.last)
    counts = band_counts(store, scope).filter(pl.col("year").is_between(week.year - 1, week.year))
    tables = life_tables(_windows(counts, scope, exposure).filter(is_week(week))).collect()
    if tables.is_empty():
        raise MonitorError("error.life_window", week=week)
    if tables["ex"].is_null().all():
        raise MonitorError("error.life_open_band", week=week, band=scope.bands[-1])
    regions = scope.weeks().filter(is_week(week)).select("place", "region")
    return (
        tables.join(regions, on="place", maintain_order="left")
        .select(
            *COLUMNS,
            "region",
            "year",
            "week",
            "flags",
        )
        .pipe(with_status, simulated=store.simulated)
    )


def _windows(counts: pl.DataFrame, scope: Scope, exposure: str) -> pl.LazyFrame:
    """Each band's deaths and exposure over 52 unbroken weeks, for tables that have all bands."""
    weeks = calendar(scope.first, scope.last).drop("date").with_row_index("index")
    # One number that orders the rows by series and week, and jumps between series.
    place = pl.col("place").cast(pl.Int64)
    position = (place * 1000 + pl.col("band")) * 100_000 + pl.col("index")
    unbroken = pl.col("position").diff(WINDOW - 1) == WINDOW - 1
    population = pl.col("population")
    person_years = population.rolling_sum(WINDOW) * YEARS_PER_WEEK
    # A sliding sum of fractional deaths leaves rounding dust where it should return to zero.
    deaths = pl.col("deaths").rolling_sum(WINDOW).round(9)
    flags = [(pl.col("flags") & bit).cast(pl.Int32).rolling_max(WINDOW) for bit in (1, 2, 4, 8)]
    return (
        counts.lazy()
        .join(weeks.lazy(), on=["year", "week"])
        .with_columns(position=position)
        .sort("position")
        .select(
            "place",
            "year",
            "week",
            "width",
            table=place * 100_000 + pl.col("index"),
            age="band",
            deaths=deaths,
            exposure=population if exposure == "end-week" else person_years,
            flags=pl.sum_horizontal(flags),
            unbroken=unbroken,
        )
        .filter(pl.col("unbroken") & (pl.col("exposure") > 0))
        .sort(pl.col("table") * 1000 + pl.col("age"))
        .filter(pl.col("width").sum().over("table") == scope.ages[0].width)
        .with_columns(pl.col("flags").bitwise_or().over("table"))
    )
