"""Hospital admissions beside a week's deaths: whether to show them, and what they show."""

from typing import Literal, NamedTuple

import polars as pl

from ..domain.admissions import PATHOGENS, USUAL_SHORTFALLS
from ..domain.weeks import Week, calendar, is_between, week_number
from ..query.admissions import admission_rates, spanish_places, stored_admissions
from ..query.resolution import resolve
from .week_figures import CHART_WEEKS, WeekFigures

SEASON_FROM_WEEK, SEASON_TO_WEEK = 40, 20
"""The weeks of the respiratory season."""
REACH_WEEKS = 26
"""Admissions that end further than this from the deaths, either way, say nothing about them."""
CLEAR_CHANGE = 0.1
"""Two weeks that differ by less from the two before are called level."""


class AdmissionsBeside(NamedTuple):
    rows: pl.DataFrame
    """`year, week, value, source, short` at 65+, for every week of the chart up to `last`."""
    last: Week
    trend: Literal["rising", "falling", "level"] | None
    against_earlier: Literal["above", "within", "below"] | None
    """Where the last rate lies among those of the same week in the `earlier_years`."""
    earlier_years: int
    most_found: dict[str, float]
    """The pathogens with the highest share of positive tests, and that share. It may be empty."""


def in_season(week: Week) -> bool:
    return not SEASON_TO_WEEK < week.week < SEASON_FROM_WEEK


def admissions_beside(figures: WeekFigures) -> AdmissionsBeside | None:
    """For a Spanish place, in the respiratory season or while any episode is open.

    Beside the latest deaths they go on to their own newest week, and else they end with the deaths.
    """
    store, week = figures.store, figures.week
    rates = admission_rates(store)
    if rates.is_empty() or not spanish_places(resolve(store, figures.selection)):
        return None
    newest = Week(rates["year"][-1], rates["week"][-1])
    goes_on = figures.is_latest and newest <= week.plus(REACH_WEEKS)
    near = rates.filter(is_between(week.plus(-REACH_WEEKS), newest if goes_on else week))
    if near.is_empty():
        return None
    last, situation = Week(near["year"][-1], near["week"][-1]), figures.situation()
    if not (in_season(week) or in_season(last) or situation.episode or situation.open_parts):
        return None
    weeks = calendar(week.plus(1 - CHART_WEEKS), last).drop("date")
    rows = weeks.join(rates, on=["year", "week"], how="left", maintain_order="left")
    complete = _as_if_complete(rates)
    earlier = [
        rate
        for one, rate in complete.items()
        if one.year < last.year and one.week == min(last.week, 52)
    ]
    return AdmissionsBeside(
        rows.with_columns(short=week_number() == newest.number),
        last,
        _trend(complete, last),
        _against(complete[last], earlier),
        len(earlier),
        _most_found(stored_admissions(store), last),
    )


def _as_if_complete(rates: pl.DataFrame) -> dict[Week, float]:
    """The rates, with the newest raised by their usual shortfall, which would pass for a fall."""
    by_week = {Week(year, week): rate for year, week, rate, _ in rates.rows()}
    newest = max(by_week)
    for back, shortfall in enumerate(USUAL_SHORTFALLS):
        if (week := newest.plus(-back)) in by_week:
            by_week[week] /= 1 - shortfall
    return by_week


def _trend(rates: dict[Week, float], last: Week) -> Literal["rising", "falling", "level"] | None:
    """The last two weeks against the two before. None if any of the four is missing."""
    four = [rates[week] for back in range(4) if (week := last.plus(-back)) in rates]
    if len(four) < 4:
        return None
    recent, before = sum(four[:2]), sum(four[2:])
    if abs(recent - before) <= CLEAR_CHANGE * before:
        return "level"
    return "rising" if recent > before else "falling"


def _against(rate: float, earlier: list[float]) -> Literal["above", "within", "below"] | None:
    if not earlier:
        return None
    return "above" if rate > max(earlier) else "below" if rate < min(earlier) else "within"


def _most_found(stored: pl.DataFrame, last: Week) -> dict[str, float]:
    """In the last week or the one before, whichever is the later to have all the pathogens."""
    tested = stored.filter(is_between(last.plus(-1), last), indicator="positivity", ages="all")
    whole = tested.filter(pl.len().over("week") == len(PATHOGENS))
    latest = whole.filter(week_number() == week_number().max())
    highest = latest.filter(pl.col("value") == pl.max("value"), pl.col("value") > 0)
    return dict(highest.select("pathogen", pl.col("value") / 100).rows())
