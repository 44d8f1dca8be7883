"""The rows that a page's answer quotes, and how far a table reaches."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from ..domain.columns import Row
from ..domain.periods import Period
from ..domain.spans import Span
from ..indicators import Metric
from ..indicators.period_rows import by_period, spans_of
from .doubts import with_doubts


def latest_rows(rows: pl.DataFrame, column: str) -> pl.DataFrame:
    """The rows of the last week or period in which the most regions have a value in `column`.

    A whole period is preferred to a later one that is partial.
    """
    rows = rows.drop_nulls(column)
    time = ["start"] if "start" in rows.columns else ["year", "week"]
    whole = [~pl.col("partial").any().over(time)] if "partial" in rows.columns else []
    last = rows.sort(*whole, pl.len().over(time), *time).tail(1)
    return rows.join(last, on=time, how="semi")


def latest_values(rows: pl.DataFrame, indicator: Metric) -> Sequence[Row]:
    """An indicator's `latest_rows` with their `doubt`, from the lowest value to the highest."""
    return with_doubts(latest_rows(rows, "value"), indicator).sort("value", "region").to_dicts()


def latest_excess(totals: pl.DataFrame) -> Row | None:
    """The latest of one region's totals that has an excess."""
    return next(latest_rows(totals, "excess").iter_rows(named=True), None)


def extent_of(rows: pl.DataFrame) -> Span | Period:
    """From the first day of a table's periods to the last; or else its years and weeks."""
    if by_period(rows):
        return Span(*rows.select(pl.min("start"), pl.max("end")).row(0))
    return Period(tuple(rows["year"].unique()), tuple(rows["week"].unique()))


class LackingPeriods(NamedTuple):
    """How many rows of a table have no value, and the last of their periods."""

    rows: int
    last: Span


def lacking_periods(rows: pl.DataFrame, column: str) -> LackingPeriods | None:
    """None if the table is by week, or if every row has a value in `column`."""
    lacking = rows.filter(pl.col(column).is_null())
    if not by_period(rows) or lacking.is_empty():
        return None
    return LackingPeriods(lacking.height, spans_of(lacking)[-1])


def periods_with_values(rows: pl.DataFrame) -> pl.DataFrame:
    """The rows of the periods in which any region has a value, in order of time."""
    return rows.filter(pl.col("value").is_not_null().any().over("start")).sort("start", "region")
