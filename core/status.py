"""What a figure must say about itself: provisional, estimated, projected or simulated."""

import polars as pl

# Bits of the `flags` column in the store's `weekly` table.
PROVISIONAL_DEATHS = 1
ESTIMATED_DEATHS = 2
PROJECTED_POPULATION = 4
PROVISIONAL_POPULATION = 8

STATUS_COLUMNS = ("provisional", "estimated", "projected", "simulated")


def status_columns(*, uses_population: bool, simulated: bool) -> list[pl.Expr]:
    """The four status columns, from a frame's `flags`."""
    flags = pl.col("flags").fill_null(0)
    if not uses_population:
        flags &= PROVISIONAL_DEATHS | ESTIMATED_DEATHS
    return [
        (flags & (PROVISIONAL_DEATHS | PROVISIONAL_POPULATION) > 0).alias("provisional"),
        (flags & ESTIMATED_DEATHS > 0).alias("estimated"),
        (flags & PROJECTED_POPULATION > 0).alias("projected"),
        pl.lit(simulated).alias("simulated"),
    ]


def statuses(rows: pl.DataFrame) -> list[str]:
    """The status columns that are true in any of the rows."""
    return [name for name in STATUS_COLUMNS if name in rows.columns and rows[name].any()]
