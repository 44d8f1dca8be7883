"""What the table by age and sex rests on, and why figures by age end before the deaths."""

from dataclasses import replace
from typing import NamedTuple

import polars as pl

from ..base.errors import NoData
from ..domain.periods import Period
from ..domain.selection import Selection
from ..domain.weeks import Week
from ..indicators import Options, latest_week
from ..indicators.compute import why_no_value
from ..query.resolution import resolve
from ..store import Store
from .basis import Basis, basis_of
from .totals_only import totals_beyond


class LaterWeeks(NamedTuple):
    last: Week
    """The last week with deaths."""
    reason: NoData


def ages_basis(store: Store, everyone: Selection, rows: pl.DataFrame) -> Basis:
    """The rows' basis, which says so if they end with the ages while the totals go on."""
    beyond = totals_beyond(store, everyone, by_age=True)
    ends_there = beyond and rows["end"][-1] >= beyond.last_detailed.sunday
    return replace(basis_of(store, everyone, rows), totals_beyond=beyond if ends_there else None)


def weeks_without_life_expectancy(
    store: Store, selection: Selection, week: Week, options: Options
) -> LaterWeeks | None:
    """None unless `week` has the selection's last life expectancy, and its deaths go on."""
    name, last = "life-expectancy", resolve(store, selection).last
    if last <= week or week != latest_week(store, name, selection, options):
        return None
    reason = why_no_value(store, name, selection, Period.of_week(last), options)
    return LaterWeeks(last, reason) if reason else None
