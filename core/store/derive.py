"""Rebuilding the `weekly` table, which lets every indicator be one cheap sum."""

from collections.abc import Collection

import numpy as np
import polars as pl

from ..domain.ages import ALL_AGES, Band, standard_weight
from ..domain.datasets import DATASETS
from ..domain.selection import SEXES
from ..domain.weeks import Week, calendar, weeks_in
from .cell_grid import CellGrid, People
from .early_weeks import early_slots, with_priority
from .measures import DEATHS, POPULATION, Measure, stored_cells
from .queries import Connection, fetch, run, sql, visible
from .schema import memory_limit
from .stored_bands import bands_by_place

_BYTES_A_CELL = 195
"""About how much of DuckDB's memory each cell takes while its region is merged and derived."""
_BYTES_KEPT = 35_000_000
"""The memory that is set aside for the stored cells that a batch meets."""


def cells_per_batch(connection: Connection) -> int:
    """How many cells can be worked on at once within the connection's memory limit."""
    return max((memory_limit(connection) - _BYTES_KEPT) // _BYTES_A_CELL, 1)


def batches_of_regions(regions: pl.DataFrame, cells: int) -> list[pl.DataFrame]:
    """Split regions by their number of `cells`, so that work on one group needs bounded memory."""
    group = pl.col("cells").cum_sum() // cells
    return regions.with_columns(group=group).partition_by("group", include_key=False)


def derive(connection: Connection, places: Collection[int]) -> None:
    """Rebuild the derived tables for these places of the `regions` table, and their borrowers."""
    if not places:
        return
    loans = _loans(connection)
    places = {*places, *loans.filter(pl.col("lender").is_in(list(places)))["place"]}
    for table in ("weekly", "coverage"):
        where = "place in (select unnest($places))"
        run(connection, f"delete from {table} where {where}", places=list(places))
    with visible(connection, loans=loans):
        run(connection, f"delete from sources; insert into sources {sql('store/sources')}")
    sizes = fetch(connection, sql("store/cells_by_place"), places=list(places))
    # A place with few cells of its own can borrow a population of many, which counts too.
    borrowed = pl.col("place").replace_strict(loans["place"], loans["cells"], default=0)
    sizes = sizes.with_columns(pl.col("cells") + borrowed)
    for some in batches_of_regions(sizes, cells_per_batch(connection)):
        _rebuild(connection, some["place"].to_list(), loans)


def _loans(connection: Connection) -> pl.DataFrame:
    """Each `place` whose population is that of a `lender`, the same region in another dataset."""
    pairs = {name: one.population_from for name, one in DATASETS.items() if one.population_from}
    return fetch(connection, sql("store/loans"), borrowers=[*pairs], lenders=[*pairs.values()])


def _rebuild(connection: Connection, places: list[int], loans: pl.DataFrame) -> None:
    """Write the rows of `weekly` and `coverage` for one batch of places."""
    early = early_slots(connection)
    deaths = _grid(with_priority(stored_cells(connection, DEATHS, places), early), DEATHS)
    population = _grid(_population_cells(connection, places, loans), POPULATION)
    series = _numbered_series(bands_by_place(deaths, population))
    first, last = deaths.slots.select(pl.min("year"), last=pl.max("year")).row(0)
    tables = {
        "series": series,
        "calendar": calendar(Week(first, 1), Week(last, weeks_in(last))),
        "deaths_cells": _counts_by_series(deaths, series).drop_nans("amount"),
        "population_cells": _counts_by_series(population, series),
    }
    del deaths, population
    # They become tables, because DuckDB's planner knows nothing about the size of a frame.
    for name in list(tables):
        with visible(connection, frame=tables.pop(name)):
            run(connection, f"create or replace temp table {name} as from frame")
    run(
        connection,
        f"""create temp table weekly_population as {sql("store/weekly_population")};
        insert into weekly by name {sql("store/weekly")};
        insert into coverage {sql("store/coverage")};
        drop table deaths_cells;
        drop table population_cells;
        drop table weekly_population""",
    )


def _population_cells(
    connection: Connection, places: list[int], loans: pl.DataFrame
) -> pl.DataFrame:
    """These places' cells, their own or borrowed, with their `priority`."""
    lenders = dict(loans.select("place", "lender").iter_rows())
    wanted = pl.DataFrame({"user": places, "place": [lenders.get(p, p) for p in places]})
    cells = stored_cells(connection, POPULATION, set(wanted["place"]))
    cells = cells.with_columns(priority=POPULATION.priority)
    return cells.join(wanted.cast(pl.Int32), on="place").drop("place").rename({"user": "place"})


def _grid(cells: pl.DataFrame, measure: Measure) -> CellGrid:
    return CellGrid(cells, cells.select(measure.slot).unique().sort(measure.slot), measure)


def _numbered_series(bands: dict[int, set[Band]]) -> pl.DataFrame:
    """Every place, sex and band, numbered in the order in which a selection can skip the rest."""
    rows = [
        (place, sex, *band, -1 if band == ALL_AGES else band.age_from, band.width, weight)
        for place, its_bands in bands.items()
        for band, weight in ((band, standard_weight(band)) for band in its_bands)
        for sex in SEXES
    ]
    columns = ["place", "sex", "age_from", "age_to", "band", "width", "weight"]
    series = pl.DataFrame(rows, columns, orient="row").cast({"place": pl.Int32})
    return series.sort("sex", "band", "width", "place").with_row_index("series")


def _counts_by_series(grid: CellGrid, series: pl.DataFrame) -> pl.DataFrame:
    """Each series' `amount` and `flags` by slot.

    It is NaN where the slot has these ages only within other bands, so that a population is never
    interpolated across a date that knows better.
    """
    bands = {Band(*ages) for ages in series.select("age_from", "age_to").rows()} - {ALL_AGES}
    parts = []
    for (sex, *ages), its_places in series.group_by("sex", "age_from", "age_to"):
        band = Band(*ages)
        count = grid.count(People(sex, band))
        crossing = (other for other in bands if other.overlaps(band) and not band.holds(other))
        wanted = np.any(
            [count.known, *(grid.count(People(sex, b)).known for b in crossing)], axis=0
        )
        rows = grid.slots.with_columns(amount=count.amount, flags=count.flags).filter(wanted)
        parts.append(rows.join(its_places.select("place", "series"), on="place").drop("place"))
    return pl.concat(parts)
