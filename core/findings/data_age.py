"""How old a selection's deaths are, so that nobody takes old figures for current ones."""

import datetime as dt
from typing import NamedTuple

from ..domain.selection import Selection
from ..domain.weeks import Week
from ..indicators import DEFAULT_OPTIONS, weekly_series
from ..indicators.reported import latest_deaths
from ..query.resolution import resolve
from ..store import Store
from .totals_only import TotalsBeyond, totals_beyond

STALE_AFTER = dt.timedelta(weeks=8)
"""INE's estimates are about four weeks behind when they appear, and age until the next ones do."""


class DataAge(NamedTuple):
    last: Week
    is_stale: bool
    """A simulation is never stale."""
    unsettled_from: dict[str, Week]
    """The first `provisional` and the first `estimated` week, if there is any."""
    selection_ends: TotalsBeyond | None
    """Where the selection ends, if that is before its totals."""
    ages_end: TotalsBeyond | None
    """Where its figures by age end, if that is before its totals."""


def data_age(store: Store, selection: Selection) -> DataAge:
    last = last_week(store, selection)
    deaths = weekly_series(store, "deaths", selection, DEFAULT_OPTIONS)
    unsettled_from = {
        status: Week(*marked.select("year", "week").row(0))
        for status in ("provisional", "estimated")
        if (marked := deaths.filter(status)).height
    }
    return DataAge(
        last,
        not store.simulated and is_old(last),
        unsettled_from,
        totals_beyond(store, selection),
        totals_beyond(store, selection, by_age=True),
    )


def last_week(store: Store, selection: Selection) -> Week:
    """The latest week for which the selection has deaths."""
    return latest_deaths(store, selection) or resolve(store, selection).last


def is_old(week: Week) -> bool:
    return dt.date.today() - week.sunday > STALE_AFTER
