"""What weakens an estimate of deaths from heat or cold, and what heat explains of an episode."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import polars as pl

from ..alerts.episodes import episodes_of
from ..base.errors import NoData
from ..base.i18n import Text
from ..domain.columns import distinct_sources, weeks_in_column
from ..domain.periods import PANDEMIC
from ..domain.selection import Selection
from ..domain.spans import Span
from ..domain.weeks import Week
from ..query.resolution import resolve
from ..query.temperatures import filled_days, stored_areas
from ..store import Store
from ..temperature.unusual_heat import UnusualHeat, unusual_heat

_WEAKNESSES = ("partial", "later_weeks_missing", "extrapolated")


@dataclass(frozen=True)
class HeatCaveats:
    """What must be said with a table of the model. The lists of `Text` are names of regions."""

    fit_years: list[int]
    temperature_sources: list[str]
    has_unpooled_curve: bool
    with_borrowed_curve: list[Text]
    without_curve: list[Text]
    weaknesses: Sequence[str] = ()
    """Those of `partial`, `later_weeks_missing` and `extrapolated` that hold for any estimate."""
    filled_days: Sequence[dt.date] = ()
    """The days whose temperature is itself an estimate."""
    has_gaps: bool = False
    in_pandemic: bool = False


class HeatInEpisode(NamedTuple):
    first: Week
    last: Week
    excess: float
    heat: UnusualHeat
    filled_days: Sequence[dt.date]


def heat_caveats(store: Store, selection: Selection, rows: pl.DataFrame) -> HeatCaveats:
    """For a curve of risk, or for deaths by week, in total or by season."""
    names = resolve(store, selection).names
    borrowed = rows.filter(curve="borrowed")["region"].unique().sort()
    of_curves = HeatCaveats(
        fit_years=rows["fit_years"][0].to_list(),
        temperature_sources=distinct_sources(rows["temperature_source"]),
        has_unpooled_curve="unpooled" in rows["curve"],
        with_borrowed_curve=[names[code] for code in borrowed],
        without_curve=[name for code, name in names.items() if code not in rows["region"]],
    )
    if "heat" not in rows.columns:
        return of_curves
    known, filled = rows.drop_nulls("heat"), filled_days(store, selection)
    return replace(
        of_curves,
        weaknesses=[name for name in _WEAKNESSES if name in known.columns and known[name].any()],
        filled_days=_days_within(filled, _spans_summed(known)) if filled else [],
        has_gaps=known.height < rows.height,
        in_pandemic=known["year"].is_in(list(PANDEMIC)).any(),
    )


def days_covered(rows: pl.DataFrame) -> Span:
    """From the first day to the last of rows by week, or of sums from a `first_week`."""
    spans = _spans_summed(rows)
    return Span(min(span.start for span in spans), max(span.end for span in spans))


def heat_in_episodes(
    store: Store, selection: Selection, since: Week, until: Week
) -> list[HeatInEpisode]:
    """Those of the selection's own episodes that fell in hot weeks, with their unusual heat."""
    if not stored_areas(store):
        return []
    found = []
    try:
        for episode in episodes_of(store, selection, since, until).iter_rows(named=True):
            first, last = Week(**episode["start"]), Week(**episode["end"])
            if heat := unusual_heat(store, selection, first, last):
                filled = _days_within(filled_days(store, selection), [Span.of_weeks(first, last)])
                found.append(HeatInEpisode(first, last, episode["excess"], heat, filled))
    except NoData:  # the selection has no baseline, no temperatures or no curve
        return []
    return found


def _spans_summed(rows: pl.DataFrame) -> list[Span]:
    """Each row's days: those of its week, or from its `first_week` to that."""
    lasts = [Week(*week) for week in rows.select("year", "week").rows()]
    firsts = weeks_in_column(rows["first_week"]) if "first_week" in rows.columns else lasts
    return [Span.of_weeks(*ends) for ends in zip(firsts, lasts, strict=True)]


def _days_within(days: Iterable[dt.date], spans: Sequence[Span]) -> list[dt.date]:
    return [day for day in days if any(span.start <= day <= span.end for span in spans)]
