"""How many episodes chance alone would raise, among all the series that are watched."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import polars as pl

from ..base.errors import MonitorError
from ..domain.selection import Selection
from ..domain.weeks import YEARS_PER_WEEK, Week, week_number
from ..store import Store
from .episodes import graded_from_a_calm_start, watched

YEARS_PER_FALSE_EPISODE = 100
"""Of one series, in simulated years without events: `python -m benchmarks false_alarms`."""


class FalseAlarms(NamedTuple):
    series: int
    """Those that have a score in any of the weeks."""
    expected: float


def false_alarms(store: Store, selection: Selection, weeks: Sequence[Week]) -> FalseAlarms:
    """Only weeks with a score count: a series with too short a history can raise no alarm."""
    searched = week_number().is_in([week.number for week in weeks]) & pl.col("z").is_not_null()
    series = scored = 0
    for one in watched(store, selection):
        with suppress(MonitorError):
            _, graded = graded_from_a_calm_start(store, one, weeks[0], weeks[-1])
            regions = graded.filter(searched)["region"]
            series, scored = series + regions.n_unique(), scored + regions.len()
    return FalseAlarms(series, scored * YEARS_PER_WEEK / YEARS_PER_FALSE_EPISODE)
