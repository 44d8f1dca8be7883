"""The alarm scores in which episodes are sought, and which of their weeks are calm."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..base.errors import NoData
from ..baselines.comparison import Comparison, compare_allowing_gaps
from ..baselines.history import Floats, Mask
from ..domain.baselines import DEFAULT_METHOD
from ..domain.columns import Row
from ..domain.selection import Selection
from ..domain.weeks import Week, calendar, is_week, week_number
from ..query.resolution import resolve
from ..store import Store, cached
from .grades import counted_weeks, graded_weeks

RAISED_Z = 1.645
"""From this score a week counts toward an episode, as one ordinary week in 20 does."""
CALM_WEEKS = 2
"""So many calm weeks end an episode."""
UNSETTLED_WEEKS = 2
"""A series' last counts are never calm: Spain's last two were a median 2.3% and 1.1% short."""
STOPPED_SERIES_WEEKS = 52
"""How long an episode is still listed as open after its series has stopped."""


@dataclass(frozen=True)
class Scores:
    """Consecutive weeks up to the one asked. The arrays are region x week."""

    regions: list[str]
    weeks: list[Week]
    z: Floats
    """NaN where a week has no count or no baseline."""
    incomplete: Mask
    deaths: Comparison
    last_graded: Mapping[str, Row] = field(default_factory=dict)
    """The row of `graded_weeks` for the week asked, in each region where it has a grade."""

    @cached_property
    def calm(self) -> Mask:
        return np.array([calm_weeks(*one) for one in zip(self.z, self.incomplete, strict=True)])


def calm_weeks(z: Floats, incomplete: Mask) -> Mask:
    """Which of one series' weeks are known not to be raised.

    A missing or incomplete week is not, and nor are the series' newest weeks.
    """
    last_scored = np.flatnonzero(np.isfinite(z)).max(initial=-1)
    settled: Mask = ~incomplete & (np.arange(len(z)) <= last_scored - UNSETTLED_WEEKS)
    return settled & (z < RAISED_Z)


@cached
def scores_of(store: Store, selection: Selection, since: Week, until: Week) -> Scores:
    """The weeks up to `until`, back to the start of any episode that reaches `since` or is open."""
    resolved = resolve(store, selection)
    if until < resolved.first:
        raise NoData("alerts.why.no_deaths", week=until)
    last_year = min(until.year, resolved.last.year)
    first_year = min(since.plus(-CALM_WEEKS - UNSETTLED_WEEKS).year, last_year)
    counted = counted_weeks(store, selection)
    while True:  # goes back a year at a time, since each year costs a fit
        years = range(max(first_year, resolved.first.year), last_year + 1)
        scores = _scores_in_years(store, selection, years, until)
        if not any(
            _needs_earlier_weeks(scores.weeks, calm, counted[region].tolist(), since, until)
            for region, calm in zip(scores.regions, scores.calm, strict=True)
        ):
            return scores
        first_year -= 1


def _needs_earlier_weeks(
    weeks: list[Week], calm: Mask, counted: list[int], since: Week, until: Week
) -> bool:
    """Whether an episode that reaches `since`, or is still open, may have begun before `weeks`.

    `counted` has the numbers of all the weeks in which the series has a count.
    """
    if not counted or counted[0] >= weeks[0].number:
        return False
    if counted[-1] < min(since, until.plus(-STOPPED_SERIES_WEEKS)).number:
        return False
    # Two calm weeks in a row end every run, and close every episode before them.
    before = calm[: sum(week <= since for week in weeks)]
    return not (before[1:] & before[:-1]).any()


def _scores_in_years(store: Store, selection: Selection, years: range, until: Week) -> Scores:
    weeks = [Week(year, week) for year, week, _ in calendar(Week(years[0], 1), until).rows()]
    weeks = [week for week in weeks if week.year in years]
    deaths = compare_allowing_gaps(store, selection, years, DEFAULT_METHOD)[: len(weeks)]
    regions, shape = deaths.region[:, 0].tolist(), deaths.region.shape
    if np.isnan(deaths.expected).all():  # too short a history, in every region
        return Scores(regions, weeks, np.full(shape, np.nan), np.zeros(shape, bool), deaths)
    graded = graded_weeks(store, selection, years).filter(week_number() <= until.number)
    incomplete = graded["grade"].eq_missing("incomplete").to_numpy().reshape(shape)
    last = {row["region"]: row for row in graded.filter(is_week(until)).to_dicts() if row["grade"]}
    return Scores(regions, weeks, graded["z"].to_numpy().reshape(shape), incomplete, deaths, last)
