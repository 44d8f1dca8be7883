"""Rebuilding the `weekly` table, which lets every indicator be one cheap sum."""

from collections.abc import Collection

import numpy as np
import polars as pl

from ..domain.ages import ALL_AGES, UNKNOWN_AGE, Band, standard_weight, working_bands
from ..domain.quality import ESTIMATED_DEATHS, PROVISIONAL_DEATHS
from ..domain.selection import SEXES
from ..domain.weeks import Week, calendar, weeks_in
from .queries import Connection, fetch, run, sql, visible
from .schema import memory_limit

_BYTES_A_CELL = 195
_SCATTERED_BELOW = 1_000_000


def cells_at_once(connection: Connection) -> int:
    return memory_limit(connection) // _BYTES_A_CELL


def in_groups(regions: pl.DataFrame, cells: int) -> list[pl.DataFrame]:
    """Split regions by their number of `cells`, so that work on one group needs bounded memory."""
    group = pl.col("cells").cum_sum() // cells
    return regions.with_columns(group=group).partition_by("group", include_key=False)


def derive(connection: Connection, places: Collection[int]) -> None:
    """Rebuild the derived tables for these places of the `regions` table."""
    if not places:
        return
    for table in ("weekly", "coverage"):
        where = "place in (select unnest($places))"
        run(connection, f"delete from {table} where {where}", places=list(places))
    bands = fetch(connection, sql("store/published_bands"))
    run(connection, "delete from sources")
    with visible(connection, bands=bands):
        run(connection, "insert into sources select distinct dataset, source from bands")
    bands = bands.filter(pl.col("place").is_in(list(places)))
    sizes = bands.group_by("place").agg(pl.sum("cells")).filter(pl.col("cells") > 0).sort("place")
    at_once = cells_at_once(connection)
    groups = in_groups(sizes, at_once)
    for some in groups:
        _rebuild(connection, bands.join(some, on="place", how="semi"))
    if len(groups) > 1 and at_once < _SCATTERED_BELOW:
        _put_in_order(connection, list(places))


def _put_in_order(connection: Connection, places: list[int]) -> None:
    """Small groups scatter each sex and band over the table, which slows every query by a third."""
    rebuilt = "from weekly where place in (select unnest($places))"
    run(connection, "create table ordered as from weekly limit 0")
    for sex in sorted(SEXES):
        in_order = f"{rebuilt} and sex = '{sex}' order by band, place, year, week"
        run(connection, f"insert into ordered {in_order}", places=places)
    run(connection, f"delete {rebuilt}", places=places)
    run(connection, "checkpoint store; insert into weekly from ordered; drop table ordered")


def _rebuild(connection: Connection, published: pl.DataFrame) -> None:
    first, last = published.select(pl.min("first_year"), pl.max("last_year")).row(0)
    series, feeds = _lay_out(published)
    weeks = calendar(Week(first, 1), Week(last, weeks_in(last)))
    # As tables, because the planner knows nothing about the size of a frame.
    for name, rows in {"series": series, "feeds": feeds, "calendar": weeks}.items():
        with visible(connection, frame=rows):
            run(connection, f"create or replace temp table {name} as from frame")
    for measure in ("deaths", "population"):
        run(
            connection,
            f"""create or replace temp view published as {sql(f"store/published_{measure}")};
            create temp table cells as {sql("store/exact_cells")};
            create or replace temp table lacking as {sql("store/lacking_series")};
            insert into cells {sql("store/summed_ages")};
            insert into cells {sql("store/summed_sexes")};
            alter table cells rename to {measure}_cells""",
        )
    with visible(connection, ordered=_in_order(connection, series)):
        run(
            connection,
            f"""insert into weekly by name from ordered;
            insert into coverage {sql("store/coverage")};
            drop table deaths_cells;
            drop table population_cells""",
        )


def _in_order(connection: Connection, series: pl.DataFrame) -> pl.DataFrame:
    """The rows of `weekly`, sorted so that a selection can skip the rest. polars is faster here."""
    cell = "series::bigint * 1000000 + period as cell"
    deaths = fetch(connection, f"select {cell}, series, period, amount, flags from deaths_cells")
    population = f"select {cell}, population, flags from ({sql('store/weekly_population')})"
    rows = deaths.sort("cell").join(
        fetch(connection, population), on="cell", how="left", maintain_order="left"
    )
    facts = series.select(
        pl.col("place").cast(pl.Int32),
        pl.col("sex").cast(pl.Enum(sorted(SEXES))),
        pl.col("band", "width").cast(pl.Int16),
        "weight",
    )
    return (
        rows.select(
            year=(pl.col("period") // 100).cast(pl.Int16),
            week=(pl.col("period") % 100).cast(pl.Int16),
            deaths="amount",
            population=pl.col("population").fill_null(float("nan")),
            flags=(pl.col("flags") | pl.col("flags_right").fill_null(0)).cast(pl.Int8),
        )
        .pipe(_with_running_totals, rows["cell"])
        .hstack(facts[rows["series"]])
    )


def _with_running_totals(rows: pl.DataFrame, cells: pl.Series) -> pl.DataFrame:
    """Sum along a grid with a row for each series and year, where a missing week is NaN."""
    years = (cells // 100).rle_id().to_numpy()
    at, shape = (years, rows["week"].to_numpy() - 1), (years.max(initial=0) + 1, 53)
    deaths, flags = np.full(shape, np.nan), np.zeros(shape, np.int8)
    deaths[at] = rows["deaths"].to_numpy()
    flags[at] = rows["flags"].to_numpy() & (PROVISIONAL_DEATHS | ESTIMATED_DEATHS)
    return rows.with_columns(
        deaths_so_far=deaths.cumsum(axis=1, out=deaths)[at],
        flags_so_far=np.bitwise_or.accumulate(flags, axis=1)[at] | rows["flags"].to_numpy(),
    )


def _lay_out(published: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Number the series to build, in the order of `weekly`, and list the bands that feed each."""
    bands, feeds = [], []
    for (dataset, region, place), rows in published.group_by("dataset", "region", "place"):
        totals = rows.group_by("age_from", "age_to").agg(pl.sum("cells")).rows()
        cells = {Band(age_from, age_to): count for age_from, age_to, count in totals}
        for band in (ALL_AGES, *working_bands({band: n for band, n in cells.items() if n})):
            start = -1 if band == ALL_AGES else band.age_from
            bands.append((place, start, band.width, standard_weight(band)))
            feeds += [
                (place, start, dataset, region, *part, part == band)
                for part in cells
                if band.holds(part) or (part, band) == (UNKNOWN_AGE, ALL_AGES)
            ]
    series = (
        pl.DataFrame(bands, ["place", "band", "width", "weight"], orient="row")
        .join(pl.DataFrame({"sex": SEXES}), how="cross")
        .sort("sex", "band", "place")
        .with_row_index("series")
        .with_columns(both_sexes=pl.max("series").over("place", "band"))  # T sorts last
    )
    columns = ["place", "band", "dataset", "region", "age_from", "age_to", "exact"]
    fed = pl.DataFrame(feeds, columns, orient="row").join(series, on=["place", "band"])
    return series, fed.cast({"age_from": pl.Int16, "age_to": pl.Int16})
