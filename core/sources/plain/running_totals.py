"""Refusing deaths that are the total so far, and not those of each day or week."""

from collections.abc import Sequence

import polars as pl

from ...domain.stated_reading import StatedReading
from ..parsing.faults import Unclear
from ..parsing.row_checks import SERIES, UNKNOWN_WEEK
from ..parsing.table import Table
from .column_names import words, words_in

_FEWEST_VALUES = 12
_FEWEST_UNDER_TOTAL = 8
"""A header such as `total_deaths` is some evidence itself, so fewer values are needed."""


def refuse_running_totals(
    rows: pl.DataFrame, time: Sequence[str], table: Table, column: str
) -> None:
    """They never fall, but perhaps at New Year, and rise in most steps.

    A series that is constant or nearly so, such as the deaths of children, says nothing either way.
    """
    if table.stated.setting("counts") == "new" or rows.is_empty():
        return
    says_total = words_in(table.reference(column)) & words("running")
    fewest = _FEWEST_UNDER_TOTAL if says_total else _FEWEST_VALUES
    # One series that falls settles it, and the first nearly always does, so the rest is spared.
    first = rows.filter(**rows.select(SERIES).row(0, named=True))
    if _trends(first, time, fewest)["falls"].any():
        return
    trends = _trends(rows, time, fewest)
    if trends["rises"].any() and not trends["falls"].any():
        are_new = StatedReading(settings={"counts": "new"})
        raise Unclear("file.running_total", [are_new], column=table.title(column))


def _trends(rows: pl.DataFrame, time: Sequence[str], fewest: int) -> pl.DataFrame:
    """For each series of so many values: if it `falls` within a year, and if it mostly `rises`."""
    # A dated week can start its count anew by the year of its date, or by its ISO year.
    years = [pl.col("date").dt.year()] if "date" in rows.columns else []
    if "week" in time:
        rows = rows.filter(pl.col("week") != UNKNOWN_WEEK)
        years.append(pl.col("year"))
    step = pl.col("deaths").diff()
    same_year = pl.all_horizontal(year.diff() == 0 for year in years)
    return (
        rows.drop_nulls("deaths")
        .sort(time)
        .group_by(SERIES)
        .agg(pl.len(), falls=((step < 0) & same_year).any(), rises=(step > 0).mean() > 0.5)
        .filter(pl.col("len") >= fewest)
    )
