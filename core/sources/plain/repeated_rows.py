"""Rows of the same region, sex, age and time: copies of one count, or different deaths."""

import math
from collections.abc import Sequence

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import say
from ...domain.stated_reading import StatedReading
from ..parsing.faults import Unclear, where
from ..parsing.row_checks import may_repeat
from ..parsing.table import Table

_DEATHS = pl.col("deaths")
_LARGEST_BY_CHANCE = 3
"""Different deaths are often listed with the same count if it is this small, and seldom if not."""
_ADD_UP, _KEEP_ONE = (StatedReading(settings={"repeats": how}) for how in ("sum", "once"))


def one_row_each(rows: pl.DataFrame, key: Sequence[str], table: Table) -> tuple[pl.DataFrame, bool]:
    """One row for each `key`, and whether the table turned out to have one for each death."""
    is_list = table.stated.setting("counts") == "rows"
    how = table.stated.setting("repeats")
    if not may_repeat(rows, key):
        return rows, is_list
    if how == "sum" or (is_list and how is None):
        return summed(rows, key), is_list
    counted = rows.drop_nulls("deaths")
    cells = counted.group_by(key).agg("line", times=pl.len(), low=_DEATHS.min(), high=_DEATHS.max())
    repeated = cells.filter(pl.col("times") > 1)
    lines = where(repeated["line"].explode())
    if (differing := repeated.filter(pl.col("low") != pl.col("high"))).height:
        raise BadRequest("file.rows_differ", where=where(differing["line"].explode()))
    is_pasted_again = cells["times"].n_unique() == 1
    if repeated.height and how is None and not is_pasted_again:
        # A list of deaths that was pasted twice would have only even numbers of repeats.
        if (counted["deaths"] == 1).all() and math.gcd(*cells["times"].unique()) == 1:
            table.notes.append(say("file.note.one_row_a_death"))
            return summed(rows, key), True
        if 0 < repeated.select(pl.max("high")).item() <= _LARGEST_BY_CHANCE:
            raise Unclear("file.equal_rows", [_ADD_UP, _KEEP_ONE], where=lines)
    if repeated.height and how is None:
        table.notes.append(say("file.note.copies", where=lines))
    counted_first = rows.sort(_DEATHS.is_null(), maintain_order=True)
    return counted_first.unique(key, keep="first", maintain_order=True), is_list


def summed(rows: pl.DataFrame, key: Sequence[str], **others: pl.Expr) -> pl.DataFrame:
    """The deaths of each `key`, which are missing if those of any of its rows are."""
    marks = [pl.any(name) for name in ("provisional", "estimated") if name in rows.columns]
    total = pl.when(_DEATHS.null_count() == 0).then(_DEATHS.sum())
    firsts = pl.col("line", "^source$").first()
    return rows.group_by(key, maintain_order=True).agg(total, firsts, *marks, **others)
