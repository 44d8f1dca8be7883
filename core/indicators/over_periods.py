"""An indicator by month, quarter or year, or between two dates."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from ..base.errors import NoData
from ..domain.columns import Years, reference_column
from ..domain.periods import Period
from ..domain.quality import MARKS
from ..domain.selection import Selection
from ..domain.spans import Dates, Span
from ..domain.weeks import is_between
from ..store import Store, cached
from .compute import (
    indicator_provenance,
    query_values,
    resolve_for,
    weekly_series,
    why_no_value,
    with_status_and_basis,
)
from .declarations import DEFAULT_OPTIONS, Options, metric
from .period_rows import PERIOD_KEY, period_rows, spans_of
from .reported import reported_deaths


@cached
def period_indicator(
    store: Store, name: str, selection: Selection, dates: Dates, options: Options = DEFAULT_OPTIONS
) -> pl.DataFrame:
    """`region, start, end, value`, the other columns of `indicator`, and `partial`.

    Every period has a row, null where it has no value. If none has one, the error says why.
    """
    resolved = resolve_for(store, metric(name), selection, options)
    if "age" in metric(name).needs:  # which ignores the selection's ages
        selection = replace(selection, ages=())
    periods = period_rows(reported_deaths(store, selection), dates)
    periods = periods.filter(pl.col("region").is_in(list(resolved.names)))
    values = _of_last_week if metric(name).takes_last_week else _summed
    rows = values(store, name, selection, periods, options)
    if not rows["value"].count():
        raise _why_empty(store, name, selection, spans_of(periods)[-1], options)
    return rows.select(pl.exclude("partial"), "partial")


def indicator_beside_periods(
    store: Store, name: str, selection: Selection, periods: pl.DataFrame
) -> pl.DataFrame:
    """Rows of `region, start, end`, each with a summed indicator's columns, which may be null."""
    return _summed(store, name, selection, periods, DEFAULT_OPTIONS)


def _summed(
    store: Store, name: str, selection: Selection, periods: pl.DataFrame, options: Options
) -> pl.DataFrame:
    """The indicator's own query, on counts summed over each period's days."""
    declared, spans = metric(name), spans_of(periods)
    resolved = resolve_for(store, declared, selection, options)
    numbered = pl.DataFrame(spans, ["start", "end"], orient="row").with_row_index("period")
    places = dict(zip(resolved.names, resolved.places, strict=True))
    values = query_values(store, declared, resolved, options, _shares(spans))
    rows = (
        periods.with_columns(place=pl.col("region").replace_strict(places))
        .join(numbered, on=["start", "end"], maintain_order="left")
        .join(values, on=["place", "period"], how="left", maintain_order="left")
    )
    if declared.is_excess:
        references = reference_column(_averaged_years(span, options) for span in spans)
        rows = rows.with_columns(references.gather(rows["period"]))
    provenance = indicator_provenance(store, declared, resolved)
    return with_status_and_basis(rows, declared, provenance).drop("place", "period")


def _averaged_years(span: Span, options: Options) -> tuple[Years, ...]:
    """The distinct sets of years whose means a period's weeks are measured against."""
    return tuple(dict.fromkeys(frozenset(options.averaged_years(y)) for y in span.iso_years))


def _shares(spans: Sequence[Span]) -> dict[str, list[int]]:
    """The days that each week gives to each period, as `selection/period_shares.sql` takes them."""
    rows = [
        (number, *span.first_week.plus(later), days)
        for number, span in enumerate(spans)
        for later, days in enumerate(span.days_by_week())
    ]
    columns = map(list, zip(*rows, strict=True))
    return dict(zip(("periods", "years", "weeks", "days"), columns, strict=True))


def _of_last_week(
    store: Store, name: str, selection: Selection, periods: pl.DataFrame, options: Options
) -> pl.DataFrame:
    """The value in the last week whose Thursday is in each period, named by `year` and `week`."""
    weeks = weekly_series(store, name, selection, options)
    whole = _summed(store, "deaths", selection, periods, DEFAULT_OPTIONS).drop_nulls("value")
    thursday = pl.col("end") - pl.duration(days=(pl.col("end").dt.weekday() + 3) % 7)
    # Some indicators end at week 52, even in a year that has another.
    if not weeks.filter(week=53)["value"].count() and "age" not in metric(name).needs:
        thursday -= pl.duration(days=(thursday.dt.week() == 53) * 7)
    values = (
        whole.filter(thursday >= pl.col("start"))
        .select(*PERIOD_KEY, year=thursday.dt.iso_year(), week=thursday.dt.week())
        .join(weeks, on=["region", "year", "week"])
    )
    rows = periods.join(values, on=PERIOD_KEY, how="left", maintain_order="left")
    rows = rows.with_columns(pl.col(mark for mark in MARKS if mark in rows).fill_null(False))
    rows = rows.with_columns(simulated=pl.lit(store.simulated))
    return rows.select(pl.exclude("year", "week"), "year", "week")


def _why_empty(
    store: Store, name: str, selection: Selection, span: Span, options: Options
) -> NoData:
    """What one period lacks: deaths, a Thursday, or whatever its weeks without a value lack."""
    if reason := reported_deaths(store, selection).why_incomplete(span):
        return reason
    first, last = span.first_week, span.last_week
    if metric(name).takes_last_week:
        first = last = span.closing_week
    weeks = weekly_series(store, name, selection, options).filter(is_between(first, last))
    lacking = weeks.group_by("year", "week", maintain_order=True).agg(pl.count("value"))
    for year, week, _ in lacking.filter(value=0).head(1).rows():
        if reason := why_no_value(store, name, selection, Period((year,), (week,)), options):
            return reason
    return NoData("period.error.no_value", days=span)
