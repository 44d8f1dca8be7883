"""The newest weeks may have only totals, so that figures by sex or age end before the rest."""

import polars as pl

from ..base.i18n import Text, say
from ..domain.selection import Selection
from ..domain.weeks import Week, is_week
from ..indicators import Options, latest_week, weekly_series
from ..query.detail import detailed_and_total
from ..store import Store, cached


@cached
def why_earlier(store: Store, selection: Selection, *, by_age: bool = False) -> Text | None:
    """Why a selection ends before its totals, if it does. `by_age` is for a figure needing ages."""
    pair = detailed_and_total(store, selection, by_age=by_age)
    if pair is None:
        return None
    week, last = (latest_week(store, "deaths", one, Options()) for one in pair)
    if week is None or last is None or week >= last:
        return None
    estimated = _deaths(store, pair[1], last)["estimated"].any()
    return say(f"totals_only.{'estimated' if estimated else 'counted'}", week=week, last=last)


def week_with_ages(
    store: Store, name: str, selection: Selection, options: Options, week: Week
) -> Week:
    """`week`, or an indicator's latest if it stops where the weeks have only totals."""
    latest = latest_week(store, name, selection, options)
    pair = latest and latest < week and detailed_and_total(store, selection, by_age=True)
    if not (latest and pair):
        return week
    detailed, total = (_deaths(store, one, latest.plus(1)).height for one in pair)
    return latest if total and not detailed else week


def _deaths(store: Store, selection: Selection, week: Week) -> pl.DataFrame:
    return weekly_series(store, "deaths", selection, Options()).filter(is_week(week)).drop_nulls()
