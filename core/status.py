"""What a figure must say about itself: provisional, estimated, projected or simulated."""

import polars as pl

# Bits of the `flags` column in the store's `weekly` table.
PROVISIONAL_DEATHS = 1
ESTIMATED_DEATHS = 2
PROJECTED_POPULATION = 4
PROVISIONAL_POPULATION = 8

STATUS_COLUMNS = ("provisional", "estimated", "projected", "simulated")


def with_status(
    rows: pl.DataFrame, *, simulated: bool, uses_population: bool = True
) -> pl.DataFrame:
    """Replace `flags` by the four status columns. numpy does that in a tenth of polars' time."""
    import numpy as np

    flags = np.nan_to_num(rows["flags"].to_numpy()).astype(np.int8)
    status = {
        "provisional": flags & (PROVISIONAL_DEATHS | PROVISIONAL_POPULATION * uses_population) > 0,
        "estimated": flags & ESTIMATED_DEATHS > 0,
        "projected": flags & (PROJECTED_POPULATION * uses_population) > 0,
        "simulated": np.full(rows.height, simulated),
    }
    return pl.DataFrame({one.name: one for one in rows if one.name != "flags"} | status)


def statuses(rows: pl.DataFrame) -> list[str]:
    """The status columns that are true in any of the rows."""
    return [name for name in STATUS_COLUMNS if name in rows.columns and rows[name].any()]
