"""Excess mortality as tables: week by week, accumulated, and in total."""

from collections.abc import Iterable

import numpy as np
import polars as pl

from ..base.errors import BadRequest, MonitorError, NoData
from ..domain.baselines import DEFAULT_METHOD, Method
from ..domain.selection import Selection
from ..domain.weeks import Week
from ..query.resolution import resolve
from ..store import Store
from .comparison import (
    compare,
    compare_allowing_gaps,
    why_no_baseline,
    why_outside_data,
)
from .figures import total_columns, weekly_columns
from .loading import baseline_provenance
from .tables import running_table, total_table, weekly_table


def weekly_excess(
    store: Store, selection: Selection, years: int | Iterable[int], method: Method = DEFAULT_METHOD
) -> pl.DataFrame:
    """`region, year, week, observed, expected, lower, upper, excess, z`, the method and the status.

    Every week of the years has a row; one still to come has `expected` but no `observed`. The
    limits and `z` are null for a baseline that has none. Under `seasonal`, a week lies outside
    its limits exactly when |z| > 1.96.
    """
    chosen = [years] if isinstance(years, int) else sorted(set(years))
    weeks = compare(store, selection, chosen, method)
    return weekly_table(weeks, method, baseline_provenance(store, selection, method))


def cumulative_excess(
    store: Store, selection: Selection, first: Week, last: Week, method: Method = DEFAULT_METHOD
) -> pl.DataFrame:
    """The columns of `total_excess`, from `first` up to each week in turn."""
    weeks = compare(store, selection, _years_between(first, last), method).between(first, last)
    return running_table(weeks, method, baseline_provenance(store, selection, method))


def total_excess(
    store: Store, selection: Selection, first: Week, last: Week, method: Method = DEFAULT_METHOD
) -> pl.DataFrame:
    """One row a region: the deaths from `first` to `last`, both included, whatever the measure.

    The columns are those of `weekly_excess`, with `year` and `week` naming the last week, and
    `excess_lower`, `excess_upper` and `excess_share` (of the expected). If a week is missing, so
    are the observed deaths and the excess.
    """
    weeks = compare(store, selection, _years_between(first, last), method).between(first, last)
    return total_table(weeks, method, baseline_provenance(store, selection, method))


def whole_total(
    store: Store, selection: Selection, first: Week, last: Week, method: Method
) -> pl.DataFrame:
    """`total_excess`, or an error that says why no region has a value."""
    total = total_excess(store, selection, first, last, method)
    if not total["excess"].count():
        raise why_no_total(store, selection, first, last, method) or NoData("error.gap")
    return total


def why_no_total(
    store: Store, selection: Selection, first: Week, last: Week, method: Method
) -> MonitorError | None:
    """The reason if no region has an excess over these weeks. It names the first that lacks one."""
    years = _years_between(first, last)
    if reason := why_outside_data(resolve(store, selection), years):
        return reason
    whole_years = compare_allowing_gaps(store, selection, years, method)
    if reason := why_no_baseline(store, selection, whole_years, method):
        return reason
    weeks = whole_years.between(first, last)
    if np.isfinite(total_columns(weeks, method)["excess"]).any():
        return None
    first_region = {name: values[0] for name, values in weekly_columns(weeks, method).items()}
    position = int(np.isnan(first_region["excess"]).argmax())
    week = first.plus(position)
    its_year = compare_allowing_gaps(store, selection, [week.year], method)
    if reason := why_no_baseline(store, selection, its_year, method):
        return reason
    if np.isnan(first_region["observed"][position]):
        return NoData("excess.error.gap", week=week)
    return NoData("excess.error.no_baseline", week=week, baseline=method.baseline)


def _years_between(first: Week, last: Week) -> range:
    if first > last:
        raise BadRequest("excess.error.backwards", first=first, last=last)
    return range(first.year, last.year + 1)
