"""ECDC's files were made by hand each day, and a few have a repeated or a shifted row."""

import polars as pl

from ...base.i18n import say
from ..parsing.faults import where
from ..parsing.numbers import look_like_numbers
from ..parsing.table import Table

_COUNTS = ("cases", "deaths")


def leave_out_shifted(table: Table, time: list[str], has_country: pl.Expr) -> None:
    """Rows with text where a number belongs, or without a country.

    If they are most of the table, it is not as ECDC wrote it, and they are left to be refused.
    """
    fits = table.rows.select(has_country).to_series()
    for column in (*_COUNTS, *time):
        labels = table.labels(column)
        is_text = labels.str.contains(r"\pL") & ~look_like_numbers(labels)
        is_odd = ~labels.str.contains(r"^\d+(\.0)?$") if column in time else is_text
        fits &= ~table.spread(column, is_odd)
    if fits.len() <= 2 * fits.sum() < 2 * fits.len():
        table.notes.append(say("file.note.shifted", where=where(table.rows["line"].filter(~fits))))
        table.keep(fits)


def with_repeats_summed(rows: pl.DataFrame, table: Table) -> pl.DataFrame:
    """A second row for a day corrects or completes the first. An exact copy counts once."""
    day = ("country", "date")
    repeated = pl.struct(day).is_duplicated()
    if (lines := rows.filter(repeated)["line"]).is_empty():
        return rows
    table.notes.append(say("file.note.repeats_summed", where=where(lines)))
    sums = (pl.when(pl.col(n).count() > 0).then(pl.sum(n)).over(day).alias(n) for n in _COUNTS)
    distinct = rows.unique([*day, *_COUNTS], keep="first", maintain_order=True)
    return distinct.with_columns(sums).unique(day, keep="first", maintain_order=True)
