"""Which of a table's regions have a week that is probably incomplete among their figures."""

import polars as pl

from ..alerts.grades import counted_weeks, graded_weeks
from ..base.errors import NoData
from ..domain.quality import FILLING_WEEKS
from ..domain.selection import Selection
from ..domain.weeks import Week, thursday_of
from ..indicators.period_rows import by_period
from ..store import Store


def incomplete_regions(store: Store, selection: Selection, rows: pl.DataFrame) -> list[str]:
    """The codes of those whose weeks or periods take in a week with the grade `incomplete`."""
    days = _days_of(rows.drop_nulls("observed"))
    if days.is_empty():
        return []
    recent = {
        Week.numbered(int(number)).thursday
        for weeks in counted_weeks(store, selection).values()
        for number in weeks[-FILLING_WEEKS:]
    }
    first, last = days.select(pl.min("start"), pl.max("end")).row(0)
    years = [day.year for day in recent if first <= day <= last]
    if not years:  # which spares the past a fit
        return []
    try:
        graded = graded_weeks(store, selection, range(min(years), max(years) + 1))
    except NoData:  # too short a history for the alarm
        return []
    weeks = graded.filter(grade="incomplete").select("region", day=thursday_of())
    within = weeks.join(days, on="region").filter(pl.col("day").is_between("start", "end"))
    return within["region"].unique().sort().to_list()


def _days_of(rows: pl.DataFrame) -> pl.DataFrame:
    """`region, start, end`. A week goes by its Thursday."""
    if by_period(rows):
        return rows.select("region", "start", "end")
    return rows.select("region", start=thursday_of(), end=thursday_of())
