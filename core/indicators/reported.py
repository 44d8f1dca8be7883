"""Which days a selection has deaths for. Every period is measured against that."""

from dataclasses import dataclass

import polars as pl

from ..base.errors import NoData
from ..domain.selection import Selection
from ..domain.spans import Span
from ..domain.weeks import Week, is_between, thursday_of
from ..store import Store, cached
from .compute import latest_week, weekly_series
from .declarations import DEFAULT_OPTIONS


@dataclass(frozen=True)
class ReportedDeaths:
    weeks: pl.DataFrame
    """`region, year, week, value` for every week. The value is null in a gap."""
    region_ends: pl.DataFrame
    """`region, first_day, last_day` of each region's deaths."""
    days: Span
    """From the first day on which any region has deaths to the last."""
    latest_week: Week | None
    """Where the year so far and the last 52 weeks end: nearly all the regions have that week."""

    def cut_short(self, span: Span) -> Span:
        """The span without any days that come after the last deaths."""
        return Span(span.start, min(span.end, self.days.end))

    def why_outside(self) -> NoData:
        """The reason to give for dates that the data do not reach."""
        return NoData("period.error.outside_data", start=self.days.start, end=self.days.end)

    def why_incomplete(self, span: Span) -> NoData | None:
        """The reason if no region has deaths for every day of the span."""
        if span.start < self.days.start:
            return self.why_outside()
        in_span = is_between(span.first_week, span.last_week)
        lacking = self.weeks.filter(in_span, pl.col("value").is_null())
        if lacking["region"].n_unique() < self.region_ends.height:
            return None
        week = Week(*lacking.select("year", "week").row(0))
        return NoData("period.error.gap", week=week, days=Span.of_weeks(week, week))


@cached
def reported_deaths(store: Store, selection: Selection) -> ReportedDeaths:
    weeks = weekly_series(store, "deaths", selection).select("region", "year", "week", "value")
    if not weeks["value"].count():
        raise NoData("error.no_deaths")
    thursdays = thursday_of().filter(pl.col("value").is_not_null())
    ends = weeks.group_by("region", maintain_order=True).agg(
        first_day=thursdays.min().dt.offset_by("-3d"), last_day=thursdays.max().dt.offset_by("3d")
    )
    days = Span(*ends.select(pl.min("first_day"), pl.max("last_day")).row(0))
    return ReportedDeaths(weeks, ends, days, latest_deaths(store, selection))


def latest_deaths(store: Store, selection: Selection) -> Week | None:
    """The last week in which nearly all of the selection's regions have deaths."""
    return latest_week(store, "deaths", selection, DEFAULT_OPTIONS)
