"""Runs of unusual weeks, with their excess."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from ..base.errors import MonitorError
from ..baselines import DEFAULT_METHOD
from ..baselines.comparison import compare
from ..baselines.excess import running_columns
from ..domain.ages import broad_groups, format_ages
from ..domain.periods import ALL_TIME, Period
from ..domain.quality import with_status
from ..domain.selection import Selection
from ..domain.weeks import Week, calendar, week_number
from ..query.resolution import resolve
from ..store import Store, cached
from .grades import FAR_Z, FILLING_WEEKS, RANGE_Z, graded_weeks

RAISED_Z = 1.645  # one ordinary week in 20
CALM_WEEKS = 2  # in a row, to end a run
FEWEST_EXCESS_DEATHS = 15

_TOTALS = ("observed", "expected", "excess", "excess_lower", "excess_upper", "excess_share")
_SCHEMA = pl.Schema(
    dict.fromkeys(("region", "ages", "start", "end", "peak"), pl.String())
    | {"weeks": pl.Int32(), "peak_z": pl.Float64()}
    | dict.fromkeys(_TOTALS, pl.Float64())
    | {"ongoing": pl.Boolean(), "flags": pl.Int8(), "reference": pl.String()}
)


def episodes(store: Store, selection: Selection, period: Period = ALL_TIME) -> pl.DataFrame:
    """The episodes that touch a period, as they stood at its end, the latest first.

    They are sought in the selection, in each of its regions, and in its broad age groups.
    `peak_z` is the alarm's score; the excess and its interval are those of `total_excess`.
    """
    weeks = searched_weeks(store, selection, period)
    rows = episodes_between(store, selection, weeks[0], weeks[-1])
    # A period of some weeks of each year has holes, and an episode can fall in one.
    shown = pl.Series(map(str, weeks))
    touches = shown.search_sorted(rows["start"]) < shown.search_sorted(rows["end"], "right")
    return rows.filter(touches | rows["ongoing"])


def searched_weeks(store: Store, selection: Selection, period: Period) -> list[Week]:
    """The period's weeks that lie within the selection's data."""
    resolved = resolve(store, selection)
    weeks = period.of(calendar(resolved.first, resolved.last))
    if weeks.is_empty():
        raise MonitorError("error.outside_data", first=resolved.first, last=resolved.last)
    return [Week(year, week) for year, week, _ in weeks.rows()]


def episodes_between(store: Store, selection: Selection, first: Week, last: Week) -> pl.DataFrame:
    """The episodes that reach `first` or are still going on then, as known in the week `last`."""
    main, *others = watched(store, selection)
    found = [episodes_of(store, main, first, last)]
    for other in others:
        try:
            found.append(episodes_of(store, other, first, last))
        except MonitorError:  # this part alone has too short a history
            continue
    rows = pl.concat(found).sort("end", "excess", descending=True, maintain_order=True)
    baseline = pl.lit(DEFAULT_METHOD.name).alias("baseline")
    rows = rows.select(pl.exclude("reference"), baseline, "reference")
    return with_status(rows, simulated=store.simulated)


def watched(store: Store, selection: Selection) -> list[Selection]:
    resolved = resolve(store, selection)
    series = [selection]
    if resolved.summed:
        series.append(
            replace(selection, regions=tuple(r.code for r in resolved.regions), by_region=True)
        )
    if not selection.ages:
        series += [replace(selection, ages=(group,)) for group in broad_groups(resolved.bands)]
    return series


def alarming_runs(z: Sequence[float]) -> Iterator[tuple[int, int]]:
    """The first and last index of each run of raised weeks that together are far above the range.

    Their scores are pooled as Stouffer did, so a run can be sharp or lasting, and stays an episode
    as it grows. One calm week does not end a run; a missing one (NaN) does.
    """
    runs: list[list[int]] = []
    for index in (i for i, score in enumerate(z) if score >= RAISED_Z):
        if runs and index - runs[-1][-1] <= CALM_WEEKS and not np.isnan(z[index - 1]):
            runs[-1].append(index)
        else:
            runs.append([index])
    for run in runs:
        scores = [z[index] for index in run]
        if max(scores) > RANGE_Z and sum(scores) / math.sqrt(len(scores)) >= FAR_Z:
            yield run[0], run[-1]


@cached
def episodes_of(store: Store, selection: Selection, since: Week, until: Week) -> pl.DataFrame:
    """The same for the selection's own series alone, and with `flags` for a status."""
    years, graded = graded_from_a_calm_start(store, selection, since, until)
    arrays = compare(store, selection, years, DEFAULT_METHOD)
    regions = arrays.region[:, 0].tolist()
    scores = graded["z"].to_numpy().reshape(len(regions), -1)
    settled = (graded["grade"] != "incomplete").fill_null(False).to_numpy().reshape(scores.shape)
    weeks = [Week(*row) for row in graded.head(scores.shape[1]).select("year", "week").rows()]
    ages = format_ages(selection.ages) or "all"
    rows = []
    for position, (region, z) in enumerate(zip(regions, scores, strict=True)):
        for first, last in alarming_runs(z.tolist()):
            calm = settled[position, last + 1 :].sum()  # a half-counted week is not calm
            ongoing = bool(calm < CALM_WEEKS) and len(z) - last <= FILLING_WEEKS + CALM_WEEKS
            if weeks[last] < since and not ongoing:
                continue
            running = running_columns(arrays[first : last + 1], DEFAULT_METHOD)
            total = {name: running[name][position, -1].item() for name in (*_TOTALS, "flags")}
            if total["excess"] >= FEWEST_EXCESS_DEATHS:
                peak = first + int(z[first : last + 1].argmax())
                when = (str(weeks[index]) for index in (first, last, peak))
                numbers = (last - first + 1, z[peak], *(total[name] for name in _TOTALS))
                reference = "; ".join(dict.fromkeys(running["reference"][position]))
                rows.append((region, ages, *when, *numbers, ongoing, total["flags"], reference))
    return pl.DataFrame(rows, _SCHEMA, orient="row")


def graded_from_a_calm_start(
    store: Store, selection: Selection, since: Week, until: Week
) -> tuple[range, pl.DataFrame]:
    """Graded years that go back to the start of any episode that reaches `since`."""
    resolved = resolve(store, selection)
    raised = (pl.col("z") >= RAISED_Z).fill_null(False)
    calm_twice = ~raised & ~raised.shift(1, fill_value=True)
    early = since.plus(-FILLING_WEEKS - CALM_WEEKS)
    start = max(early.year, resolved.first.year)
    while True:
        years = range(start, until.year + 1)
        graded = graded_weeks(store, selection, years).filter(week_number() <= until.number)
        calm = graded.select((calm_twice & (week_number() <= early.number)).any().over("region"))
        if start == resolved.first.year or calm.to_series().all():
            return years, graded
        start -= 1
