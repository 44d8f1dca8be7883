"""What is said beside a table of excess: its total, and the weaknesses of its baseline."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import polars as pl

from ..alerts import graded_weeks
from ..baselines import total_excess, weekly_excess
from ..baselines.loading import history_of
from ..baselines.over_periods import excess_beside_periods
from ..baselines.reference import ReferenceFaults, reference_faults
from ..domain.baselines import DEFAULT_METHOD, Method
from ..domain.columns import Row
from ..domain.selection import Selection
from ..domain.weeks import Week, is_between
from ..indicators import weekly_series
from ..indicators.period_rows import PERIOD_KEY, by_period
from ..store import Store
from .ageing import PLAIN_MEAN, Ageing, ageing_of
from .headlines import latest_excess


class RunTotal(NamedTuple):
    first: Week
    last: Week
    total: Row


def total_since_last_gap(
    store: Store, selection: Selection, weeks: pl.DataFrame, method: Method
) -> RunTotal | None:
    """The excess over one region's `weeks`, or over those since their last gap."""
    known = weeks.with_columns(run=pl.col("excess").is_null().rle_id()).drop_nulls("excess")
    known = known.filter(pl.col("run") == pl.max("run"))
    if known.is_empty():
        return None
    first, last = (Week(*known.select("year", "week").row(end)) for end in (0, -1))
    total = latest_excess(total_excess(store, selection, first, last, method))
    return RunTotal(first, last, total) if total else None


def faults_of_reference(
    store: Store, selection: Selection, years: Iterable[int], method: Method
) -> ReferenceFaults:
    return reference_faults(history_of(store, selection), years, method)


def other_years(store: Store, selection: Selection, measure: str, year: int) -> pl.DataFrame:
    """The weekly deaths or rates of all years but one, to be drawn behind that one."""
    return weekly_series(store, measure, selection).filter(pl.col("year") != year)


def ageing_of_excess(
    store: Store, selection: Selection, rows: pl.DataFrame, method: Method
) -> Ageing | None:
    """`ageing_of` the single weeks or periods behind a table of excess, which may hold rates."""
    if method.name != PLAIN_MEAN:
        return None
    in_deaths = replace(method, measure="deaths")
    if by_period(rows):
        deaths = excess_beside_periods(store, selection, rows.select(PERIOD_KEY), in_deaths)
    else:
        deaths = weekly_excess(store, selection, rows["year"].unique(), in_deaths)
        deaths = deaths.join(rows, on=["region", "year", "week"], how="semi")
    return ageing_of(store, selection, deaths)


def ageing_between(
    store: Store, selection: Selection, first: Week, last: Week, method: Method
) -> Ageing | None:
    """`ageing_of` the weeks from `first` to `last`."""
    years = range(first.year, last.year + 1)
    deaths = weekly_excess(store, selection, years, replace(method, measure="deaths"))
    return ageing_of(store, selection, deaths.filter(is_between(first, last)))


def has_expected_range(method: Method) -> bool:
    """Whether this is the baseline that the alarm judges weeks by, in deaths or as a rate."""
    return replace(method, measure="deaths") == DEFAULT_METHOD


def with_expected_range(store: Store, selection: Selection, weeks: pl.DataFrame) -> pl.DataFrame:
    """Whole years of `weekly_excess` under that baseline, and the alarm's range and score."""
    years = range(weeks["year"][0], weeks["year"][-1] + 1)
    alarm = graded_weeks(store, selection, years).select(
        "region",
        "year",
        "week",
        deaths="expected",
        alarm_lower="lower",
        alarm_upper="upper",
        alarm_z="z",
    )
    per_death = pl.col("expected") / pl.col("deaths")  # which is 1 unless the rows are rates
    rows = weeks.join(alarm, on=["region", "year", "week"], how="left", maintain_order="left")
    return rows.with_columns(pl.col("alarm_lower", "alarm_upper") * per_death).drop("deaths")
