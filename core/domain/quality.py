"""What a figure must say about itself: provisional, estimated, projected or simulated."""

import polars as pl

# Bits of the `flags` column in the store's `weekly` table.
PROVISIONAL_DEATHS = 1
ESTIMATED_DEATHS = 2
PROJECTED_POPULATION = 4
PROVISIONAL_POPULATION = 8
FLAG_BITS = (PROVISIONAL_DEATHS, ESTIMATED_DEATHS, PROJECTED_POPULATION, PROVISIONAL_POPULATION)

FILLING_WEEKS = 8
"""How long late registrations keep raising a count noticeably."""

STATUS_COLUMNS = ("provisional", "estimated", "projected", "simulated")
MARKS = (*STATUS_COLUMNS, "unreliable")
"""Rates have the last, where they come from fewer than 10 deaths."""
UNSETTLED = pl.any_horizontal("provisional", "estimated", "projected")
"""Whether a row can still change."""


def with_status(
    rows: pl.DataFrame, *, simulated: bool, uses_population: bool = True
) -> pl.DataFrame:
    """The rows with the four status columns in place of `flags`."""
    flags = pl.col("flags").fill_null(0).cast(pl.Int8)
    if not uses_population:
        flags &= PROVISIONAL_DEATHS | ESTIMATED_DEATHS
    at = rows.get_column_index("flags")
    return rows.select(
        *rows.columns[:at],
        (flags & (PROVISIONAL_DEATHS | PROVISIONAL_POPULATION) > 0).alias("provisional"),
        (flags & ESTIMATED_DEATHS > 0).alias("estimated"),
        (flags & PROJECTED_POPULATION > 0).alias("projected"),
        pl.lit(simulated).alias("simulated"),
        *rows.columns[at + 1 :],
    )


def statuses(rows: pl.DataFrame) -> list[str]:
    """The marks that are true in any of the rows."""
    return [name for name in MARKS if name in rows.columns and rows[name].any()]
