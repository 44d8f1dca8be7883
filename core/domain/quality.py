"""What a figure must say about itself: provisional, estimated, projected or simulated."""

from collections.abc import Mapping
from typing import Any

import polars as pl

# Bits of the `flags` column in the store's `weekly` table.
PROVISIONAL_DEATHS = 1
ESTIMATED_DEATHS = 2
PROJECTED_POPULATION = 4
PROVISIONAL_POPULATION = 8

STATUS_COLUMNS = ("provisional", "estimated", "projected", "simulated")
UNSETTLED = pl.any_horizontal("provisional", "estimated", "projected")
"""Whether a row can still change."""


def with_status(
    rows: pl.DataFrame | Mapping[str, Any], *, simulated: bool, uses_population: bool = True
) -> pl.DataFrame:
    """A frame of these columns, with the four of the status in place of `flags`. NaN is null."""
    import numpy as np

    columns = rows.to_dict() if isinstance(rows, pl.DataFrame) else dict(rows)
    flags = np.nan_to_num(np.asarray(columns.pop("flags"))).astype(np.int8)
    columns |= {
        "provisional": flags & (PROVISIONAL_DEATHS | PROVISIONAL_POPULATION * uses_population) > 0,
        "estimated": flags & ESTIMATED_DEATHS > 0,
        "projected": flags & (PROJECTED_POPULATION * uses_population) > 0,
        "simulated": np.full(len(flags), simulated),
    }
    return pl.DataFrame([pl.Series(*column, nan_to_null=True) for column in columns.items()])


def statuses(rows: pl.DataFrame) -> list[str]:
    """The status columns that are true in any of the rows."""
    return [name for name in STATUS_COLUMNS if name in rows.columns and rows[name].any()]
