"""What incoming cells change in the weeks of Eurostat's early count.

The early count gives way to INE's estimates wherever those count the same people. Neither ever
contradicts the other, since the early count is known to be short: INE's totals leave its ages.
Towards any other source both keep their usual rank.
"""

from math import inf

import polars as pl

from .cell_changes import Changes, changes
from .contradictions import cells_giving_way
from .early_weeks import IS_INE_ESTIMATE, IS_PROVISIONAL_COUNT
from .measures import DEATHS

_NEVER_CONTRADICTED = DEATHS._replace(allowance=(inf, 0))
"""Deaths with a boundless allowance, under which a cell gives way only if it is covered."""


def estimates_arriving(
    estimates: pl.DataFrame, stored: pl.DataFrame, *, is_update: bool
) -> Changes:
    """The changes that INE's estimates make among the `stored` cells of early weeks."""
    made = changes(estimates, stored.filter(~IS_PROVISIONAL_COUNT), DEATHS, is_update=is_update)
    leaving = pl.concat([made.withdrawn, made.written.select("id")])
    staying = stored.filter(IS_INE_ESTIMATE).join(leaving, on="id", how="anti")
    standing = pl.concat(rows.select(estimates.columns) for rows in (staying, made.written))
    covered = _covered(stored.filter(IS_PROVISIONAL_COUNT), standing)
    formers = covered.select(*DEATHS.cell, "id", former="deaths", former_source="source")
    written = made.written.update(formers, on=DEATHS.cell).with_columns(
        changed=pl.col("changed") & pl.col("deaths").ne_missing(pl.col("former"))
    )
    without_successor = covered.select("id").join(written, on="id", how="anti")
    return Changes(written, pl.concat([made.withdrawn, without_successor]), made.left_out)


def not_covered(counts: pl.DataFrame, stored: pl.DataFrame) -> pl.DataFrame:
    """Those of Eurostat's early `counts` that no estimate among the `stored` cells covers."""
    covered = _covered(counts, stored.filter(IS_INE_ESTIMATE))
    return counts.join(covered, on=DEATHS.cell, how="anti", maintain_order="left")


def _covered(counts: pl.DataFrame, estimates: pl.DataFrame) -> pl.DataFrame:
    """The counts of people whom the estimates count too, in one cell or by its parts."""
    strong, weak = estimates.with_columns(changed=True), counts.with_columns(outranked=True)
    return cells_giving_way(strong, weak, _NEVER_CONTRADICTED)
