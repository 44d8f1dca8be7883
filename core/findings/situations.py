"""Situations for the tables and maps that have a row for each region."""

from collections.abc import Sequence

import polars as pl

from ..alerts.situation import Situation, last_counted_weeks, situations_without_parts
from ..domain.columns import WEEK
from ..domain.selection import Selection
from ..domain.weeks import Week
from ..store import Store
from .data_age import last_week
from .headlines import latest_rows

_VERDICT = pl.Schema(
    dict.fromkeys(("region", "grade", "situation", "change"), pl.String()) | {"since": WEEK}
)


def with_situations(
    store: Store, selection: Selection, rows: pl.DataFrame, week: Week
) -> pl.DataFrame:
    """The selection's rows of one week, followed by its `grade, situation, change, since`."""
    verdicts = [
        (
            one.series.region,
            one.graded and one.graded["grade"],
            one.kind,
            one.change,
            one.since and one.since._asdict(),
        )
        for one in situations_without_parts(store, selection, week)
    ]
    table = pl.DataFrame(verdicts, _VERDICT, orient="row")
    table = table.drop(["grade"] if "grade" in rows.columns else [])
    return rows.join(table, on="region", how="left", maintain_order="left")


def newer_than(store: Store, selection: Selection, week: Week) -> list[Situation]:
    """The latest situations of the regions side by side whose data go on beyond a map's last week.

    A map of the past has none, since there all the regions do.
    """
    last_weeks = last_counted_weeks(store, selection)
    if week < last_week(store, selection):
        return []
    return [
        one
        for later in sorted({last for last in last_weeks.values() if last > week})
        for one in situations_without_parts(store, selection, later)
        if last_weeks.get(one.series.region) == later
    ]


def week_to_judge(store: Store, selection: Selection, weeks: Sequence[Week]) -> Week:
    """The selection's last week with a count, if it is among these weeks, and else their last."""
    latest = last_week(store, selection)
    return latest if latest in weeks else weeks[-1]


def latest_with_situations(store: Store, selection: Selection, weeks: pl.DataFrame) -> pl.DataFrame:
    """The `latest_rows` of an indicator by week, with their situations."""
    rows = latest_rows(weeks, "value")
    return with_situations(store, selection, rows, Week(rows["year"][0], rows["week"][0]))
