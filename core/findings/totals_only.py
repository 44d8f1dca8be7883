"""The newest weeks may have only totals, so that figures by sex or age end before the rest."""

from typing import NamedTuple

import polars as pl

from ..domain.selection import Selection
from ..domain.weeks import Week, is_week
from ..indicators import Options, latest_week, weekly_series
from ..indicators.reported import latest_deaths
from ..query.detail import detailed_and_total
from ..store import Store, cached


class TotalsBeyond(NamedTuple):
    """A selection's deaths by sex or age end in `last_detailed`, and its totals in `last_total`."""

    last_detailed: Week
    last_total: Week
    estimated: bool
    """Whether the last total is an estimate."""


@cached
def totals_beyond(
    store: Store, selection: Selection, *, by_age: bool = False
) -> TotalsBeyond | None:
    """None unless the selection ends before its totals. `by_age` is for a figure needing ages."""
    pair = detailed_and_total(store, selection, by_age=by_age)
    if pair is None:
        return None
    detailed, total = (latest_deaths(store, one) for one in pair)
    if detailed is None or total is None or detailed >= total:
        return None
    return TotalsBeyond(detailed, total, _deaths_in(store, pair[1], total)["estimated"].any())


def week_with_ages(
    store: Store, name: str, selection: Selection, options: Options, week: Week
) -> Week:
    """`week`, or an indicator's latest if it stops where the weeks have only totals."""
    latest = latest_week(store, name, selection, options)
    pair = latest and latest < week and detailed_and_total(store, selection, by_age=True)
    if not (latest and pair):
        return week
    detailed, total = (_deaths_in(store, one, latest.plus(1)).height for one in pair)
    return latest if total and not detailed else week


def _deaths_in(store: Store, selection: Selection, week: Week) -> pl.DataFrame:
    return weekly_series(store, "deaths", selection, Options()).filter(is_week(week)).drop_nulls()
