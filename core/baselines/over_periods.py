"""The excess by month, quarter or year, or between two dates, with its interval.

A week's observed and expected deaths are spread evenly over its seven days, and the days of each
period are summed. A week's transient and level errors are shares of its expected deaths, so a part
of a week has that part of their standard deviations. The interval is then that of a run of weeks.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from ..base.errors import MonitorError, NoData
from ..domain.baselines import DEFAULT_METHOD, Method
from ..domain.selection import Selection
from ..domain.spans import Dates, Span
from ..domain.weeks import thursday_of
from ..indicators.period_rows import PERIOD_KEY, period_rows, spans_of
from ..indicators.reported import reported_deaths
from ..query.provenance import Provenance
from ..store import Store, cached
from .comparison import Comparison, compare, compare_allowing_gaps
from .excess import why_no_total
from .figures import Columns, as_rates, total_columns
from .loading import baseline_provenance
from .tables import excess_table, running_table


@cached
def period_excess(
    store: Store,
    selection: Selection,
    dates: Dates,
    method: Method = DEFAULT_METHOD,
    *,
    in_deaths: bool = False,
) -> pl.DataFrame:
    """One row a region and period, with the observed and expected deaths and the excess.

    The columns are `region, start, end, observed, expected, lower, upper, excess, z`, the excess's
    limits and share, the baseline and the status. The last, `partial`, marks a period that the
    dates or the data cut short. Under the measure `rate` the figures are rates, unless wanted
    `in_deaths`. If no row has an excess, the error says why.
    """
    reported = reported_deaths(store, selection)
    periods = period_rows(reported, dates)
    weeks = _weeks_of_periods(store, selection, spans_of(periods), method)
    provenance = baseline_provenance(store, selection, method)

    totals = _period_totals(weeks, method, in_deaths=in_deaths)

    rows = _period_table(periods, weeks, totals, method, provenance)
    if not rows["excess"].count():
        raise _why_no_excess(store, selection, spans_of(periods)[-1], method)
    return rows.select(pl.exclude("partial"), "partial")


def excess_beside_periods(
    store: Store, selection: Selection, periods: pl.DataFrame, method: Method = DEFAULT_METHOD
) -> pl.DataFrame:
    """Rows of `region, start, end` that another table has, each with its excess beside it.

    The figures are in the method's measure, deaths or rates. Unlike `period_excess`, it gives nulls
    and no error if none of the periods has an excess.
    """
    weeks = _weeks_of_periods(store, selection, spans_of(periods), method)
    provenance = baseline_provenance(store, selection, method)
    totals = _period_totals(weeks, method, in_deaths=False)
    return _period_table(periods, weeks, totals, method, provenance)


def accumulated_excess(
    store: Store, selection: Selection, dates: Dates, method: Method = DEFAULT_METHOD
) -> pl.DataFrame:
    """The excess in deaths from a period's start up to each of its weeks in turn.

    The `dates` must name a single period, so they have no `per`.
    """
    total = period_excess(store, selection, dates, method, in_deaths=True)
    span = reported_deaths(store, selection).cut_short(spans_of(total)[-1])
    weeks = _cut_to_days(compare(store, selection, span.iso_years, method), span)
    rows = running_table(weeks, method, baseline_provenance(store, selection, method))
    end = pl.min_horizontal(thursday_of().dt.offset_by("3d"), span.end)
    return rows.select(
        "region",
        pl.lit(span.start).alias("start"),
        end.alias("end"),
        pl.exclude("region", "year", "week"),
        partial=(end == span.end) & total["partial"].any(),
    )


def _weeks_of_periods(
    store: Store, selection: Selection, spans: Sequence[Span], method: Method
) -> dict[Span, Comparison]:
    """The observed and expected deaths of the weeks that each period touches."""
    by_years = {
        years: compare_allowing_gaps(store, selection, years, method)
        for years in {span.iso_years for span in spans}
    }
    return {span: _cut_to_days(by_years[span.iso_years], span) for span in spans}


def _cut_to_days(whole_years: Comparison, span: Span) -> Comparison:
    """The span's weeks, with those at its ends reduced to the share of their days that it has."""
    weeks = whole_years.between(span.first_week, span.last_week)
    share = np.array(span.days_by_week()) / 7
    amounts = ("observed", "expected", "transient_sd", "level_sd", "person_years")
    return replace(weeks, **{name: getattr(weeks, name) * share for name in amounts})


def _period_totals(weeks: Mapping[Span, Comparison], method: Method, *, in_deaths: bool) -> Columns:
    """The totals of each period, as region x period."""
    totals = []
    for run in weeks.values():
        total = total_columns(run, method)
        if method.measure == "rate" and not in_deaths:
            total = as_rates(total, run.person_years.sum(axis=1))
        totals.append(total)
    return {name: np.stack([total[name] for total in totals], axis=1) for name in totals[0]}


def _period_table(
    periods: pl.DataFrame,
    weeks: Mapping[Span, Comparison],
    totals: Columns,
    method: Method,
    provenance: Provenance,
) -> pl.DataFrame:
    """The rows of `periods`, with the totals beside them."""
    # The totals, the references and the days all run through the periods region by region.
    by_region = zip(*(run.references_by_region() for run in weeks.values()), strict=True)
    references = (fits for its_periods in by_region for fits in its_periods)
    # A caption would take a `week` column to mean that each period has its last week's value.
    rows = excess_table(totals, references, method, provenance).drop("year", "week")
    days = pl.DataFrame([*weeks] * len(totals["region"]), ["start", "end"], orient="row")
    return periods.join(rows.hstack(days), on=PERIOD_KEY, how="left", maintain_order="left")


def _why_no_excess(store: Store, selection: Selection, span: Span, method: Method) -> MonitorError:
    """What a period lacks: the deaths of some of its days, or a baseline for some of its weeks."""
    return (
        reported_deaths(store, selection).why_incomplete(span)
        or why_no_total(store, selection, span.first_week, span.last_week, method)
        or NoData("period.error.no_value", days=span)
    )
