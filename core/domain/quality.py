"""What a figure must say about itself: provisional, estimated, projected or simulated."""

import polars as pl

# Bits of the `flags` column in the store's `weekly` table.
PROVISIONAL_DEATHS = 1
ESTIMATED_DEATHS = 2
PROJECTED_POPULATION = 4
PROVISIONAL_POPULATION = 8
FLAG_BITS = (PROVISIONAL_DEATHS, ESTIMATED_DEATHS, PROJECTED_POPULATION, PROVISIONAL_POPULATION)

STATUS_COLUMNS = ("provisional", "estimated", "projected", "simulated")
UNSETTLED = pl.any_horizontal("provisional", "estimated", "projected")
"""Whether a row can still change."""


def with_status(
    rows: pl.DataFrame, *, simulated: bool, uses_population: bool = True
) -> pl.DataFrame:
    """The rows with the four status columns in place of `flags`."""
    flags = pl.col("flags").fill_null(0).cast(pl.Int8)
    if not uses_population:
        flags &= PROVISIONAL_DEATHS | ESTIMATED_DEATHS
    return rows.select(
        pl.exclude("flags"),
        provisional=flags & (PROVISIONAL_DEATHS | PROVISIONAL_POPULATION) > 0,
        estimated=flags & ESTIMATED_DEATHS > 0,
        projected=flags & PROJECTED_POPULATION > 0,
        simulated=pl.lit(simulated),
    )


def statuses(rows: pl.DataFrame) -> list[str]:
    """The status columns that are true in any of the rows."""
    return [name for name in STATUS_COLUMNS if name in rows.columns and rows[name].any()]
