"""Runs of unusual weeks in a series, with their excess, and whether they are still open.

A run is an episode if its weeks' alarm scores, combined by Stouffer's method, are far above the
expected range. `docs/alerts.md` has the rule and its backtest.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from ..baselines.figures import total_columns
from ..domain.ages import format_ages
from ..domain.baselines import DEFAULT_METHOD
from ..domain.columns import REFERENCE_YEARS, WEEK
from ..domain.selection import Selection
from ..domain.weeks import Week
from ..store import Store, cached
from .grades import FAR_Z, RANGE_Z
from .scores import CALM_WEEKS, RAISED_Z, STOPPED_SERIES_WEEKS, Scores, scores_of

FEWEST_EXCESS_DEATHS = 15
"""A run with fewer is no episode, so that a handful of deaths in a tiny series raises no alarm."""

_TOTALS = ("observed", "expected", "excess", "excess_lower", "excess_upper", "excess_share")
EPISODE_SCHEMA = pl.Schema(
    dict.fromkeys(("region", "ages"), pl.String())
    | dict.fromkeys(("start", "end", "peak"), WEEK)
    | {"weeks": pl.Int32(), "peak_z": pl.Float64()}
    | dict.fromkeys(_TOTALS, pl.Float64())
    | {"ongoing": pl.Boolean(), "flags": pl.Int8()}
    | {"baseline": pl.String(), "reference": REFERENCE_YEARS, "state": pl.String(), "as_of": WEEK}
)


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
    """The episodes of the selection's own series that reach `since` or are open in `until`.

    `as_of` is the series' last week with a score. `state` is `ongoing`, `over`, or `unknown` for an
    episode that was open when its series stopped, over a year before `until`.
    """
    scores, ages = scores_of(store, selection, since, until), format_ages(selection.ages) or "all"
    rows = [
        {"region": region, "ages": ages, "baseline": DEFAULT_METHOD.name} | episode
        for position, region in enumerate(scores.regions)
        for episode in _episodes_in(scores, position, since, until)
    ]
    return pl.DataFrame(rows, EPISODE_SCHEMA)


def _episodes_in(
    scores: Scores, position: int, since: Week, until: Week
) -> list[dict[str, object]]:
    """One region's episodes, in order of time."""
    z, calm, weeks = scores.z[position], scores.calm[position], scores.weeks
    found: list[dict[str, object]] = []
    for first, last in reversed(list(alarming_runs(z.tolist()))):
        as_of = weeks[np.flatnonzero(np.isfinite(z))[-1]]
        if found or calm[last + 1 :].sum() >= CALM_WEEKS:  # a later episode closes it too
            state = "over"
        else:
            state = "ongoing" if until <= as_of.plus(STOPPED_SERIES_WEEKS) else "unknown"
        if weeks[last] < since and state != "ongoing":
            break
        run = scores.deaths[first : last + 1]
        totals = total_columns(run, DEFAULT_METHOD)
        total = {name: totals[name][position].item() for name in (*_TOTALS, "flags")}
        total["reference"] = list(map(sorted, run.references_by_region()[position]))
        if total["excess"] >= FEWEST_EXCESS_DEATHS:
            peak = first + int(z[first : last + 1].argmax())
            when = {"start": first, "end": last, "peak": peak}
            found.append(
                {name: weeks[index]._asdict() for name, index in when.items()}
                | {"weeks": last - first + 1, "peak_z": z[peak], **total}
                | {"ongoing": state == "ongoing", "state": state, "as_of": as_of._asdict()}
            )
    return found[::-1]
