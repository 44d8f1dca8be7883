"""What a table's figures rest on, read from its own columns."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import polars as pl

from ..domain.baselines import BASELINES
from ..domain.columns import distinct_sources
from ..domain.quality import statuses
from ..domain.selection import Selection
from ..domain.spans import Span
from ..domain.weeks import thursday_of
from ..indicators.period_rows import by_period, calendar_years, spans_of
from ..query.provenance import Provenance, provenance_of
from ..query.resolution import ResolvedSelection, resolve
from ..store import Store
from .editions import dataset_stored_on
from .totals_only import TotalsBeyond, totals_beyond

STALE_MONTHS = 18
"""A population is stale this long after its last date, when even a yearly one has a successor."""
USUAL_OPEN_AGE = 90
"""Where the open age group of Eurostat's weekly deaths begins."""


class PopulationUsed(NamedTuple):
    """Whose population the rows use. The regions' last dates run from `earliest` to `latest`."""

    sources: list[str]
    earliest: dt.date
    latest: dt.date


class PeriodsUsed(NamedTuple):
    """How a table's periods were made from weeks."""

    from_last_week: bool
    """Whether each period takes the value of its last week, as a life expectancy does.

    Only such a table of periods has a `week` column.
    """
    splits_weeks: bool
    partial: list[Span]
    all_partial: bool


class Credit(NamedTuple):
    """What the line under a chart or a table has to say."""

    sources: Sequence[str]
    statuses: Sequence[str] = ()
    population: PopulationUsed | None = None
    periods: PeriodsUsed | None = None


class PopulationGap(NamedTuple):
    """Regions and years whose figures lack an up-to-date population."""

    regions: list[str]
    years: list[int]
    last_date: dt.date | None
    """The earliest day on which any of their stored populations ends. None if they have none."""


class EarlyOpenAge(NamedTuple):
    """Life tables whose open age group begins before `USUAL_OPEN_AGE`.

    That overstates life expectancy.
    """

    ages: list[int]
    in_every_row: bool
    regions: list[str]
    years: list[int]


@dataclass(frozen=True)
class Basis:
    """Everything that the caption of some rows says, apart from their title."""

    resolved: ResolvedSelection
    credit: Credit
    stored_on: dt.date | None
    totals_beyond: TotalsBeyond | None
    stale_population: PopulationGap | None
    missing_populations: list[PopulationGap]
    """Where a baseline would allow for ageing, but has no population, or too short a one."""
    early_open_age: EarlyOpenAge | None
    mixes_age_groups: bool
    """Whether a standardised figure changes its age groups, which makes it step."""

    def with_statuses(self, marks: Sequence[str]) -> Self:
        """The same basis, for rows of another status."""
        return replace(self, credit=self.credit._replace(statuses=marks))


def basis_of(store: Store, selection: Selection, rows: pl.DataFrame) -> Basis:
    """The basis of any table of the selection. Each part reads the columns that it finds."""
    resolved = resolve(store, selection)
    is_dated = by_period(rows) or {"year", "week"} <= set(rows.columns)
    stale, missing = None, []
    if is_dated and "population_date" in rows.columns:
        stale = _stale_population(rows)
        missing = _missing_populations(rows, provenance_of(store, resolved, by_age=True))
    # The newest weeks may have a total of deaths but no ages yet. A figure by age then ends with
    # rows that have no value, and its caption has to say why.
    ends_blank = "value" in rows.columns and rows["value"].tail(1).has_nulls()
    return Basis(
        resolved,
        credit_of(resolved.dataset.sources, rows),
        dataset_stored_on(store, resolved.dataset),
        totals_beyond(store, selection, by_age=ends_blank),
        stale,
        missing,
        _early_open_age(rows),
        _mixes_age_groups(rows),
    )


def credit_of(sources: Sequence[str], rows: pl.DataFrame) -> Credit:
    return Credit(sources, statuses(rows), _population_used(rows), _periods_used(rows))


def _population_used(rows: pl.DataFrame) -> PopulationUsed | None:
    if "population_date" not in rows.columns or not rows["population_date"].count():
        return None
    dates = rows["population_date"].drop_nulls().unique()
    return PopulationUsed(distinct_sources(rows["population_source"]), min(dates), max(dates))


def _periods_used(rows: pl.DataFrame) -> PeriodsUsed | None:
    if not by_period(rows):
        return None
    whole_weeks = (rows["start"].dt.weekday() == 1) & (rows["end"].dt.weekday() == 7)
    return PeriodsUsed(
        from_last_week="week" in rows.columns,
        splits_weeks=not whole_weeks.all(),
        partial=spans_of(rows.filter("partial")),
        all_partial=rows["partial"].all(),
    )


def _stale_population(rows: pl.DataFrame) -> PopulationGap | None:
    day = pl.col("end") if by_period(rows) else thursday_of()
    stale = rows.filter(day > pl.col("population_date").dt.offset_by(f"{STALE_MONTHS}mo"))
    if stale.is_empty():
        return None
    last_date = min(stale["population_date"].unique())
    return PopulationGap(_regions_in(stale), calendar_years(stale), last_date)


def _missing_populations(rows: pl.DataFrame, provenance: Provenance) -> list[PopulationGap]:
    """One for the regions that have none stored, and one for the others, if there are any."""
    if "baseline" not in rows.columns or "region" not in rows.columns:
        return []
    modelling = [name for name, baseline in BASELINES.items() if baseline.models_counts]
    without = rows.filter(
        pl.col("baseline").is_in(modelling),
        pl.col("reference").is_not_null(),
        pl.col("population_date").is_null(),
    )
    stored, gaps = provenance.populations, []
    has_one = pl.col("region").is_in(list(stored))
    for part in (without.filter(~has_one), without.filter(has_one)):
        if regions := _regions_in(part):
            dates = [stored[code].last_date for code in regions if code in stored]
            gaps.append(PopulationGap(regions, calendar_years(part), min(dates, default=None)))
    return gaps


def _early_open_age(rows: pl.DataFrame) -> EarlyOpenAge | None:
    if "ex" in rows.columns:  # a whole life table, with a row for each age group
        rows = rows.group_by("region").agg(open_age=pl.max("age"))
    elif not _is_life_expectancy(rows):
        return None
    early = rows.filter(pl.col("open_age") < USUAL_OPEN_AGE)
    if early.is_empty():
        return None
    return EarlyOpenAge(
        ages=early["open_age"].unique().sort().to_list(),
        in_every_row=early.height == rows["open_age"].count(),
        regions=_regions_in(early),
        years=calendar_years(early) if "year" in early.columns else [],
    )


def _mixes_age_groups(rows: pl.DataFrame) -> bool:
    if "open_age" not in rows.columns or _is_life_expectancy(rows):
        return False
    return rows.select("age_groups", "open_age").drop_nulls("age_groups").n_unique() > 1


def _is_life_expectancy(rows: pl.DataFrame) -> bool:
    """Of the figures by age group, only a life expectancy has an interval and no deaths."""
    has_interval = "lower" in rows.columns or "gap_lower" in rows.columns
    return "open_age" in rows.columns and has_interval and "deaths" not in rows.columns


def _regions_in(rows: pl.DataFrame) -> list[str]:
    return rows["region"].unique().sort().to_list() if "region" in rows.columns else []
