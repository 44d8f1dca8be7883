"""Which periods a table has rows for, and why the dates asked for may have none."""

import polars as pl

from ..base.errors import MonitorError
from ..domain.selection import Selection
from ..domain.spans import Dates, Span
from ..domain.weeks import Week, is_between, thursday_of
from ..store import Store, cached
from .compute import latest_week, weekly_series
from .declarations import DEFAULT_OPTIONS

PERIOD_KEY = ("region", "start", "end")
_START, _END = pl.col("start"), pl.col("end")


@cached
def period_rows(store: Store, selection: Selection, dates: Dates) -> pl.DataFrame:
    """`region, start, end, partial` for each period that the data touch.

    The running period is the one in which the data end. It stops at each region's last day, and is
    `partial`, as is a month, quarter or year that the dates cut short.
    """
    held = held_days(store, selection)
    asked = dates.asked(held, latest_deaths(store, selection))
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
        raise outside_data(held)
    running = (held.end < _END) & (pl.col("last_day") >= _START)
    return (
        _ends(store, selection)
        .join(
            pl.DataFrame(periods, ["start", "end", "partial"], orient="row"),
            how="cross",
            maintain_order="left_right",
        )
        .select(
            "region",
            "start",
            end=pl.when(running).then("last_day").otherwise("end"),
            partial=running | pl.col("partial"),
        )
    )


def held_days(store: Store, selection: Selection) -> Span:
    """From the first day with deaths to the last."""
    ends = _ends(store, selection).select(pl.min("first_day"), pl.max("last_day"))
    if ends["first_day"].has_nulls():
        raise MonitorError("error.no_deaths")
    return Span(*ends.row(0))


def latest_deaths(store: Store, selection: Selection) -> Week | None:
    """Where the year so far and the last 52 weeks end: nearly all the regions have that week."""
    return latest_week(store, "deaths", selection, DEFAULT_OPTIONS)


def closing_week(store: Store, selection: Selection, dates: Dates) -> Week:
    """The week whose life table stands for a single period."""
    span = spans_of(period_rows(store, selection, dates))[-1]
    span = Span(span.start, min(span.end, held_days(store, selection).end))
    check_deaths(store, selection, span)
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


def outside_data(held: Span) -> MonitorError:
    return MonitorError("period.error.outside_data", start=held.start, end=held.end)


def check_deaths(store: Store, selection: Selection, span: Span) -> None:
    """Raise unless some region has deaths for every day of the span, naming what is missing."""
    held = held_days(store, selection)
    if span.start < held.start:
        raise outside_data(held)
    weeks = weekly_series(store, "deaths", selection)
    lacking = weeks.filter(is_between(span.first_week, span.last_week), pl.col("value").is_null())
    if lacking["region"].n_unique() == weeks["region"].n_unique():
        week = Week(*lacking.select("year", "week").row(0))
        raise MonitorError("period.error.gap", week=week, days=Span.of_weeks(week, week))


@cached
def _ends(store: Store, selection: Selection) -> pl.DataFrame:
    known = thursday_of().filter(pl.col("value").is_not_null())
    return (
        weekly_series(store, "deaths", selection)
        .group_by("region", maintain_order=True)
        .agg(first_day=known.min().dt.offset_by("-3d"), last_day=known.max().dt.offset_by("3d"))
    )
