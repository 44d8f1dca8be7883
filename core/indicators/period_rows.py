"""Which periods a table has rows for, and why the dates asked for may have none."""

import polars as pl

from ..domain.spans import Dates, Span
from ..domain.weeks import Week
from .reported import ReportedDeaths

PERIOD_KEY = ("region", "start", "end")
_START, _END = pl.col("start"), pl.col("end")


def period_rows(reported: ReportedDeaths, dates: Dates) -> pl.DataFrame:
    """`region, start, end, partial` for each period that the data touch.

    The running period is the one in which the data end. It stops at each region's last day, and is
    `partial`, as is a month, quarter or year that the dates cut short.
    """
    held = reported.days
    asked = dates.asked(held, reported.latest_week)
    wholes = [asked]
    if dates.per and asked.start <= asked.end:
        wholes = asked.calendar_periods(dates.per)
    periods = [
        (*span, span != whole)
        for whole in wholes
        if (span := whole.overlap(asked)) and span.overlap(held)
        if not dates.years or span.start.year in dates.years
    ]
    if not periods or (not dates.per and asked.start < held.start):
        raise reported.why_outside()
    running = (held.end < _END) & (pl.col("last_day") >= _START)
    return reported.region_ends.join(
        pl.DataFrame(periods, ["start", "end", "partial"], orient="row"),
        how="cross",
        maintain_order="left_right",
    ).select(
        "region",
        "start",
        end=pl.when(running).then("last_day").otherwise("end"),
        partial=running | pl.col("partial"),
    )


def closing_week(reported: ReportedDeaths, dates: Dates) -> Week:
    """The week whose life table stands for a single period."""
    span = reported.cut_short(spans_of(period_rows(reported, dates))[-1])
    if reason := reported.why_incomplete(span):
        raise reason
    return span.closing_week


def by_period(rows: pl.DataFrame) -> bool:
    """Whether a table's rows are periods, and not weeks."""
    return rows.schema.get("start") == pl.Date


def spans_of(rows: pl.DataFrame) -> list[Span]:
    """The periods of a table, each once and in order."""
    return sorted(map(Span._make, rows.select("start", "end").unique().rows()))


def iso_years(rows: pl.DataFrame) -> list[int]:
    """The years whose weeks are behind a table of weeks or of periods."""
    if not by_period(rows):
        return rows["year"].unique().sort().to_list()
    return sorted({year for span in spans_of(rows) for year in span.iso_years})


def calendar_years(rows: pl.DataFrame) -> list[int]:
    """The years by which a reader knows a table's weeks or periods."""
    if not by_period(rows):
        return iso_years(rows)
    return sorted({y for start, end in spans_of(rows) for y in range(start.year, end.year + 1)})
