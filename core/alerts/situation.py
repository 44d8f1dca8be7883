"""The situation of a place: the one verdict on a week that every page and file gives.

It joins the week's grade to the episodes as they were known in that week. `docs/situation.md` has
the rules.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from ..domain.columns import Row
from ..domain.selection import Selection
from ..domain.weeks import Week
from ..query.resolution import resolve
from ..store import Store, cached
from .grades import counted_weeks
from .scores import scores_of
from .watch import Episode, WatchedSeries, search, watched

Kind = Literal["unknown", "episode", "high", "incomplete", "low", "normal"]
Change = Literal["new", "continuing", "easing", "ended"]

_KIND_OF_GRADE: dict[str, Kind] = {
    "far-above": "high",
    "above": "high",
    "incomplete": "incomplete",
    "below": "low",
    "within": "normal",
}


@dataclass(frozen=True)
class Situation:
    """How one series stood in one week."""

    series: WatchedSeries
    week: Week
    graded: Row | None
    """The week's row of `graded_weeks`. Without one, `series.why_unjudged` has the reason."""
    episode: Episode | None
    """The one that is open. A series that has stopped can have one too."""
    episode_before: Episode | None
    """The one that was open a week earlier, as it was known then."""
    parts: Sequence["Situation"] = ()
    """The same for the place's age groups, and then for its regions."""

    @property
    def kind(self) -> Kind:
        if self.graded is None:
            return "unknown"
        return "episode" if self.episode else _KIND_OF_GRADE[self.graded["grade"]]

    @property
    def since(self) -> Week | None:
        return self.episode.start if self.episode else None

    @property
    def change(self) -> Change | None:
        """What became of the open episode since a week earlier, or that the one open then ended."""
        if self.episode is None:
            # A stopped series drops its episode after a year, but that is not known to have ended.
            return "ended" if self.episode_before and self.graded else None
        if self.episode_before is None or self.episode_before.start != self.episode.start:
            return "new"
        return "continuing" if self.episode.end == self.week else "easing"

    @property
    def is_told_by_count(self) -> bool:
        """Whether the week has a count that can be trusted to say how an episode is going."""
        return self.graded is not None and not self.series.incomplete

    @property
    def watched_series(self) -> list[WatchedSeries]:
        return [self.series, *(part.series for part in self.parts)]

    @property
    def open_parts(self) -> list["Situation"]:
        return [part for part in self.parts if part.episode]

    @property
    def unjudged_parts(self) -> list["Situation"]:
        return [part for part in self.parts if part.kind == "unknown"]

    @property
    def is_all_clear(self) -> bool:
        """Whether the week is normal, with nothing open in the place's regions or age groups."""
        return self.kind == "normal" and not self.open_parts


def situation(store: Store, selection: Selection, week: Week | None = None) -> Situation:
    """That of the selection's regions together, by default in their last week with a count."""
    (found,) = situations(store, replace(selection, by_region=False), week)
    return found


def situations(store: Store, selection: Selection, week: Week | None = None) -> list[Situation]:
    """One for the selection's sum, or one for each region side by side, each with its `parts`.

    By default each is for its own last week with a count.
    """
    _, *parts = watched(resolve(store, selection))
    parts.sort(key=lambda part: part.ages == selection.ages)  # the age groups come first
    found = []
    for whole in situations_without_parts(store, selection, week):
        own = [one for part in parts for one in _situations_in(store, selection, part, whole.week)]
        if selection.by_region:
            own = [one for one in own if one.series.region == whole.series.region]
        found.append(replace(whole, parts=own))
    return found


def situations_without_parts(
    store: Store, selection: Selection, week: Week | None = None
) -> list[Situation]:
    """The same verdicts as `situations`, for a map, which has no use for a model of each age."""
    resolved = resolve(store, selection)
    codes = [*resolved.names, *(region.code for region, _ in resolved.left_out)]
    last_weeks = {} if week else last_counted_weeks(store, selection)
    weeks = {code: week or last_weeks.get(code, resolved.last) for code in codes}
    found = [
        one
        for asked in set(weeks.values())
        for one in _situations_in(store, selection, selection, asked)
        if weeks[one.series.region] == asked
    ]
    return sorted(found, key=lambda one: one.series.region)


def last_counted_weeks(store: Store, selection: Selection) -> dict[str, Week]:
    """Each region's last week with a count for the selection's sex and ages, if it has any."""
    counted = counted_weeks(store, selection)
    return {code: Week.numbered(int(weeks[-1])) for code, weeks in counted.items() if len(weeks)}


@cached
def _situations_in(
    store: Store, selection: Selection, part: Selection, week: Week
) -> list[Situation]:
    """Those of the series of one `part` of those `watched` for the selection."""
    episodes, series = search(store, selection, part, [week])
    earlier, _ = search(store, selection, part, [week.plus(-1)])
    names = {one.region: one.place for one in series}
    open_now, open_before = (
        {row["region"]: Episode.of(row, names[row["region"]]) for row in rows if row["ongoing"]}
        for rows in (episodes.to_dicts(), earlier.to_dicts())
    )
    is_any_judged = any(one.judged_weeks for one in series)
    graded = scores_of(store, part, week, week).last_graded if is_any_judged else {}
    return [
        Situation(one, week, graded.get(code), open_now.get(code), open_before.get(code))
        for code, one in zip(names, series, strict=True)
    ]
