"""The excess by month, quarter or year, or between two dates, with its interval."""

from dataclasses import replace
from functools import cache

import numpy as np
import polars as pl

from ..base.errors import MonitorError
from ..domain.selection import Selection
from ..domain.spans import Dates, Span
from ..domain.weeks import thursday_of
from ..indicators.period_rows import PERIOD_KEY, check_deaths, held_days, period_rows, spans_of
from ..store import Store, cached
from .comparison import Comparison, compare, compare_unchecked
from .declarations import DEFAULT_METHOD, Method
from .excess import Columns, as_table, running_columns, total_columns
from .history import PER, divide
from .summaries import whole_total

_AMOUNTS = ("observed", "expected", "lower", "upper", "excess", "excess_lower", "excess_upper")


@cached
def period_excess(
    store: Store,
    selection: Selection,
    dates: Dates,
    method: Method = DEFAULT_METHOD,
    *,
    in_deaths: bool = False,
) -> pl.DataFrame:
    """`region, start, end`, the columns of `total_excess` from `observed` on, and `partial`.

    Under the measure `rate` the figures are rates, unless wanted `in_deaths`. Every period has a
    row. If none has an excess, the error says why.
    """
    periods = period_rows(store, selection, dates)
    rows = excess_of_periods(store, selection, periods, method, in_deaths=in_deaths)
    if not rows["excess"].count():
        span = spans_of(periods)[-1]
        check_deaths(store, selection, span)
        whole_total(store, selection, span.first_week, span.last_week, method)  # names the week
        raise MonitorError("period.error.no_value", days=span)
    return rows.select(pl.exclude("partial"), "partial")


def excess_of_periods(
    store: Store,
    selection: Selection,
    periods: pl.DataFrame,
    method: Method = DEFAULT_METHOD,
    *,
    in_deaths: bool = False,
) -> pl.DataFrame:
    """Rows of `region, start, end`, each with its excess beside it."""
    years = cache(lambda some: compare_unchecked(store, selection, some, method))
    as_rates = method.measure == "rate" and not in_deaths
    spans = spans_of(periods)
    each = [_total(_shared_out(years(s.iso_years), s), method, as_rates) for s in spans]
    columns = {name: np.stack([one[name] for one in each], axis=1) for name in each[0]}
    ends = pl.DataFrame(spans * len(columns["region"]), ["start", "end"], orient="row")
    totals = as_table(store, selection, columns, method).drop("year", "week").hstack(ends)
    return periods.join(totals, on=PERIOD_KEY, how="left", maintain_order="left")


def accumulated_excess(
    store: Store, selection: Selection, dates: Dates, method: Method = DEFAULT_METHOD
) -> pl.DataFrame:
    """`period_excess` in deaths, from one period's start up to each of its weeks in turn."""
    total = period_excess(store, selection, dates, method, in_deaths=True)
    span = spans_of(total)[-1]
    span = Span(span.start, min(span.end, held_days(store, selection).end))
    weeks = _shared_out(compare(store, selection, span.iso_years, method), span)
    rows = as_table(store, selection, running_columns(weeks, method), method)
    end = pl.min_horizontal(thursday_of().dt.offset_by("3d"), span.end)
    return rows.select(
        "region",
        pl.lit(span.start).alias("start"),
        end.alias("end"),
        pl.exclude("region", "year", "week"),
        partial=(end == span.end) & total["partial"].any(),
    )


def _shared_out(years: Comparison, span: Span) -> Comparison:
    """The span's run of weeks, with those at its ends cut down to their days in it."""
    share, first = np.array(span.days_by_week()) / 7, span.first_week.week - 1
    run = years[first : first + len(share)]
    spread = ("observed", "expected", "passing", "lasting", "person_years")
    return replace(run, **{name: getattr(run, name) * share for name in spread})


def _total(run: Comparison, method: Method, as_rates: bool) -> Columns:
    total = dict(total_columns(run, method))
    if as_rates:
        for name in _AMOUNTS:
            total[name] = PER * divide(total[name], run.person_years.sum(axis=1))
    return total
