"""Refusing deaths that are the total so far, and not those of each day or week."""

from collections.abc import Sequence

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import warning
from ...domain.stated_reading import StatedReading
from ..parsing.faults import Unclear
from ..parsing.row_checks import SERIES, UNKNOWN_WEEK
from ..parsing.table import Table
from .column_names import words, words_in

_LARGEST_CORRECTION = 0.02
_FEWEST_VALUES = 12
_FEWEST_UNDER_TOTAL = 8
"""A header such as `total_deaths` is some evidence itself, so fewer values are needed."""


def refuse_running_totals(
    rows: pl.DataFrame, time: Sequence[str], table: Table, column: str
) -> None:
    """Refuse if every series rises in most steps, and never falls but at New Year.

    If only some rise, or if they have small corrections, there is a warning.
    """
    if table.stated.setting("counts") == "new" or rows.is_empty():
        return
    header, title = words_in(table.reference(column)), table.title(column)
    if header & words("cumulative"):
        raise BadRequest("file.said_cumulative", column=title)
    fewest = _FEWEST_UNDER_TOTAL if header & words("total") else _FEWEST_VALUES
    # One series that drops settles it, and the first nearly always does, so the rest is spared.
    first = rows.filter(**rows.select(SERIES).row(0, named=True))
    if _trends(first, time, fewest)["drops"].any():
        return
    trends = _trends(rows, time, fewest)
    if trends.height and trends["rises"].all() and not trends["falls"].any():
        are_new = StatedReading(settings={"counts": "new"})
        raise Unclear("file.running_total", [are_new], column=title)
    if (trends["rises"] & trends["trebles"]).any() and not trends["drops"].any():
        table.notes.append(warning("file.warning.nearly_running", column=title))


def _trends(rows: pl.DataFrame, time: Sequence[str], fewest: int) -> pl.DataFrame:
    """How each series of so many values moves, but for those that are all zeros.

    It `falls` if it ever does within a year, and `drops` if by more than a correction would. It
    `rises` if it does in most steps, and `trebles` if it gets to three times its first value.
    """
    # A dated week can start its count anew by the year of its date, or by its ISO year.
    years = [pl.col("date").dt.year()] if "date" in rows.columns else []
    if "week" in time:
        rows = rows.filter(pl.col("week") != UNKNOWN_WEEK)
        years.append(pl.col("year"))
    count = pl.col("deaths")
    step = count.diff()
    same_year = pl.all_horizontal(year.diff() == 0 for year in years)
    return (
        rows.drop_nulls("deaths")
        .sort(time)
        .group_by(SERIES)
        .agg(
            pl.len(),
            has_deaths=count.max() > 0,
            falls=((step < 0) & same_year).any(),
            drops=((step < -_LARGEST_CORRECTION * count) & same_year).any(),
            rises=(step > 0).mean() > 0.5,
            trebles=count.max() > 3 * count.first(),
        )
        .filter(pl.col("len") >= fewest, "has_deaths")
    )
