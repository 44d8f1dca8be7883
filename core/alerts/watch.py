"""Everything that is watched for a selection: its episodes, and the series that cannot be judged.

No episode in a series says nothing unless the series was judged, so the two travel together.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..base.errors import NoData
from ..base.i18n import Text, say
from ..domain.ages import broad_groups, format_ages
from ..domain.columns import Row, weeks_in_column
from ..domain.periods import ALL_TIME, Period
from ..domain.quality import with_status
from ..domain.selection import Selection
from ..domain.weeks import YEARS_PER_WEEK, Week, calendar
from ..query.resolution import ResolvedSelection, resolve
from ..store import Store
from .episodes import EPISODE_SCHEMA, episodes_of
from .grades import counted_weeks
from .scores import scores_of

YEARS_PER_FALSE_EPISODE = 100
"""How rarely chance raises an episode in one series. `python -m benchmarks false_alarms` measures
it, in simulated years without any event."""


@dataclass(frozen=True)
class WatchedSeries:
    """One place at some ages, and how much of the searched weeks could be judged in it."""

    region: str
    place: Text
    ages: str
    """It is empty for the selection's own ages."""
    judged_weeks: int = 0
    why_unjudged: Text | None = None
    """Why the last searched week has no score, if it has none."""
    incomplete: bool = False
    """Whether that week's count is so low that it is probably still filling."""


class Episode(NamedTuple):
    """One row of `Watch.episodes`, with its place by name and its weeks as `Week`."""

    place: Text
    ages: str
    """It is empty for all ages."""
    start: Week
    end: Week
    peak: Week
    as_of: Week
    row: Row

    @classmethod
    def of(cls, row: Row, place: Text) -> "Episode":
        weeks = {name: Week(**row[name]) for name in ("start", "end", "peak", "as_of")}
        return cls(place, "" if row["ages"] == "all" else row["ages"], **weeks, row=row)


@dataclass(frozen=True)
class Watch:
    """The outcome of searching some `weeks` in every series of a selection."""

    weeks: Sequence[Week]
    episodes: pl.DataFrame
    """Those that touch the weeks or are open in the last of them, the latest first."""
    series: Sequence[WatchedSeries]
    names: Mapping[str, Text]
    """The name of the selection's sum and of each of its regions, by code."""

    @property
    def listed(self) -> list[Episode]:
        """The `episodes` one by one."""
        return [Episode.of(row, self.names[row["region"]]) for row in self.episodes.to_dicts()]

    @property
    def ongoing(self) -> list[Episode]:
        return [episode for episode in self.listed if episode.row["ongoing"]]

    @property
    def unjudged(self) -> list[WatchedSeries]:
        """The series of which nothing is known in the last week."""
        return [one for one in self.series if one.why_unjudged]

    @property
    def has_gaps(self) -> bool:
        """Whether any week of any series could not be judged."""
        return any(one.judged_weeks < len(self.weeks) for one in self.series)

    @property
    def false_episodes(self) -> float:
        """How many episodes chance alone would raise in the weeks that were judged."""
        weeks = sum(one.judged_weeks for one in self.series)
        return weeks * YEARS_PER_WEEK / YEARS_PER_FALSE_EPISODE


def episodes(store: Store, selection: Selection, period: Period = ALL_TIME) -> pl.DataFrame:
    """The episodes that touch a period, as they stood at its end, the latest first.

    `peak_z` is the alarm's score; the excess and its interval are those of `total_excess`.
    """
    return watch(store, selection, searched_weeks(store, selection, period)).episodes


def searched_weeks(store: Store, selection: Selection, period: Period) -> list[Week]:
    """The period's weeks within the selection's data, or else in the dataset's later weeks."""
    resolved = resolve(store, selection)
    for last in (resolved.last, resolved.dataset.last):
        if rows := period.of(calendar(resolved.first, last)).rows():
            return [Week(year, week) for year, week, _ in rows]
    raise NoData("error.outside_data", first=resolved.first, last=resolved.last)


def weeks_ending(last: Week, count: int) -> list[Week]:
    """So many consecutive weeks, of which `last` is the last."""
    return [last.plus(-back) for back in reversed(range(count))]


def watch(store: Store, selection: Selection, weeks: Sequence[Week]) -> Watch:
    """Search some weeks in the selection, in each of its regions, and in its broad age groups.

    If no week of any series can be judged and no episode is open, the error says why.
    """
    resolved = resolve(store, selection)
    found = []
    series: list[WatchedSeries] = []
    for part in watched(resolved):
        rows, own_series = search(store, selection, part, weeks)
        found.append(rows)
        series += own_series

    rows = pl.concat(found).sort("end", "excess", descending=True, maintain_order=True)
    # A period of some weeks of each year has holes, and an episode can fall in one.
    spans = zip(weeks_in_column(rows["start"]), weeks_in_column(rows["end"]), strict=True)
    touches = [bisect_left(weeks, start) < bisect_right(weeks, end) for start, end in spans]
    rows = rows.filter(pl.Series(touches, dtype=pl.Boolean) | rows["ongoing"])
    if rows.is_empty() and not any(one.judged_weeks for one in series):
        raise NoData("alerts.nothing_judged", reason=series[0].why_unjudged)
    names = {region.code: region.name for region in resolved.regions} | resolved.names
    return Watch(weeks, rows, series, names)


def watched(resolved: ResolvedSelection) -> list[Selection]:
    """The selection itself, its regions side by side, and each of its broad age groups."""
    selection = resolved.selection
    series = [selection]
    if resolved.summed:
        # All the regions go unnamed, as on the maps, so that both share one cached fit.
        codes = None if resolved.code == "all" else tuple(one.code for one in resolved.regions)
        series.append(replace(selection, regions=codes, by_region=True))
    if not selection.ages:
        series += [replace(selection, ages=(group,)) for group in broad_groups(resolved.bands)]
    return series


def search(
    store: Store, selection: Selection, part: Selection, weeks: Sequence[Week]
) -> tuple[pl.DataFrame, list[WatchedSeries]]:
    """The episodes and the series of one `part` of those `watched` for the selection."""
    ages = format_ages(part.ages) if part.ages != selection.ages else ""
    try:
        rows = episodes_of(store, part, weeks[0], weeks[-1])
        series = list(_judged_series(store, part, ages, weeks))
    except NoData as reason:  # such as a sum of regions of which one lacks these ages
        names = resolve(store, replace(part, ages=selection.ages)).names
        rows = EPISODE_SCHEMA.to_frame()
        series = [WatchedSeries(*named, ages, why_unjudged=reason.text) for named in names.items()]
    return with_status(rows, simulated=store.simulated), series


def _judged_series(
    store: Store, part: Selection, ages: str, weeks: Sequence[Week]
) -> Iterator[WatchedSeries]:
    """The series of one of the `watched` selections, those that lack its sex or ages included."""
    resolved, until = resolve(store, part), weeks[-1]
    scores, counted = scores_of(store, part, weeks[0], until), counted_weeks(store, part)
    searched = np.isin([week.number for week in scores.weeks], [week.number for week in weeks])
    for region, z, incomplete in zip(scores.regions, scores.z, scores.incomplete, strict=True):
        judged_last = scores.weeks[-1] == until and np.isfinite(z[-1])
        yield WatchedSeries(
            region,
            resolved.names[region],
            ages,
            judged_weeks=int(np.isfinite(z[searched]).sum()),
            why_unjudged=None
            if judged_last
            else _why_unjudged(counted[region], until, bool(part.ages)),
            incomplete=bool(judged_last and incomplete[-1]),
        )
    for lacking, lack in resolved.left_out:
        reason = say("alerts.why.no_ages") if ages else lack
        yield WatchedSeries(lacking.code, lacking.name, ages, why_unjudged=reason)


def _why_unjudged(counted: NDArray[np.int64], week: Week, is_age_group: bool) -> Text:
    """Why a series that has counts in the `counted` weeks has no score in this week."""
    so_far = counted[counted <= week.number]
    if not len(so_far):
        return say("alerts.why.no_deaths", week=week)
    last = Week.numbered(int(so_far[-1]))
    if last == week:
        return say("alerts.why.short_history")
    if len(so_far) < len(counted):
        return say("alerts.why.gap", last=last)
    return say("alerts.why.ages_stop" if is_age_group else "alerts.why.stop", last=last)
