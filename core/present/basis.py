"""What a table's figures rest on, read from its own columns: a note, and any warnings."""

import datetime as dt

import polars as pl

from ..base.i18n import Text, catalogue, say
from ..domain.baselines import BASELINES
from ..domain.columns import distinct_sources
from ..domain.periods import format_numbers
from ..domain.weeks import thursday_of
from ..indicators.period_rows import by_period, calendar_years, spans_of
from ..query.provenance import provenance_of
from ..query.resolution import ResolvedSelection
from ..store import Store

STALE_MONTHS = 18
USUAL_OPEN_AGE = 90
_NAMED = 4


def source_name(source: str) -> Text:
    return say(f"source.{source}") if f"source.{source}" in catalogue() else Text(source, source)


def population_note(rows: pl.DataFrame) -> Text | None:
    """Whose population the rows use, and its last date."""
    if "population_date" not in rows.columns or not rows["population_date"].count():
        return None
    sources = distinct_sources(rows["population_source"])
    first, last = rows["population_date"].min(), rows["population_date"].max()
    key = "basis.population" if first == last else "basis.populations"
    return say(key, sources=[*map(source_name, sources)], first=first, last=last)


def period_notes(rows: pl.DataFrame) -> list[Text]:
    """How a table's periods were made from weeks, and which of them are partial."""
    if not by_period(rows):
        return []
    notes = []
    if "week" in rows.columns:
        notes.append(say("period.last_week"))
    elif (rows["start"].dt.weekday() != 1).any() or (rows["end"].dt.weekday() != 7).any():
        notes.append(say("period.shared_out"))
    if partial := spans_of(rows.filter("partial")):
        key = "period.partial" if len(partial) <= 2 else "period.partial_many"
        notes.append(say(key, days=partial))
    return notes


def lacking_periods(rows: pl.DataFrame, value: str) -> Text | None:
    """Which of a table's periods have nothing in the column `value`."""
    lacking = rows.filter(pl.col(value).is_null())
    if not by_period(rows) or lacking.is_empty():
        return None
    return say("period.lacking", count=lacking.height, days=spans_of(lacking)[-1])


def warnings(store: Store, resolved: ResolvedSelection, rows: pl.DataFrame) -> list[Text]:
    found = []
    columns = set(rows.columns)
    if "population_date" in columns and (by_period(rows) or {"year", "week"} <= columns):
        found += [_stale_population(resolved, rows), _dropped_population(store, resolved, rows)]
    return [text for text in (*found, _age_groups(resolved, rows)) if text]


def _stale_population(resolved: ResolvedSelection, rows: pl.DataFrame) -> Text | None:
    day = pl.col("end") if by_period(rows) else thursday_of()
    stale = rows.filter(day > pl.col("population_date").dt.offset_by(f"{STALE_MONTHS}mo"))
    if stale.is_empty():
        return None
    last, years = stale["population_date"].min(), format_numbers(calendar_years(stale))
    return say("basis.stale", regions=_regions(resolved, stale), last=last, years=years)


def _dropped_population(
    store: Store, resolved: ResolvedSelection, rows: pl.DataFrame
) -> Text | None:
    """A baseline that would allow for ageing, but lacks the population to do so."""
    if "baseline" not in rows.columns or "region" not in rows.columns:
        return None
    modelling = [name for name, baseline in BASELINES.items() if baseline.models_counts]
    without = rows.filter(
        pl.col("baseline").is_in(modelling),
        pl.col("reference").is_not_null(),
        pl.col("population_date").is_null(),
    )
    if without.is_empty():
        return None
    stored = provenance_of(store, resolved, by_age=True).populations
    ends: list[dt.date] = [stored[code][1] for code in without["region"].unique() if code in stored]
    key = "basis.dropped" if ends else "basis.no_population"
    if ends and calendar_years(without)[-1] <= min(ends).year:
        key = "basis.dropped_early"
    years = format_numbers(calendar_years(without))
    return say(key, regions=_regions(resolved, without), years=years, last=min(ends, default=None))


def _age_groups(resolved: ResolvedSelection, rows: pl.DataFrame) -> Text | None:
    """Ages that end early raise life expectancy, and a change of groups makes any figure step."""
    if "ex" in rows.columns:
        rows = rows.group_by("region").agg(open_age=pl.max("age"))
    elif "open_age" not in rows.columns:
        return None
    elif "deaths" in rows.columns or "lower" not in rows.columns:  # not a life expectancy
        kinds = rows.select("age_groups", "open_age").drop_nulls("age_groups").n_unique()
        return say("basis.mixed_groups") if kinds > 1 else None
    early = rows.filter(pl.col("open_age") < USUAL_OPEN_AGE)
    if early.is_empty():
        return None
    ages = [f"{age}+" for age in early["open_age"].unique().sort()]
    if early.height == rows["open_age"].count():
        return say("basis.open_age", ages=ages)
    where = _regions(resolved, early)
    if "year" in early.columns:
        where = say("basis.in_years", regions=where, years=format_numbers(calendar_years(early)))
    return say("basis.mixed_open_ages", ages=ages, where=where)


def _regions(resolved: ResolvedSelection, rows: pl.DataFrame) -> Text:
    codes = rows["region"].unique().sort().to_list() if "region" in rows.columns else []
    if not codes or set(codes) >= resolved.names.keys():
        return resolved.name
    if len(codes) > _NAMED:
        return say("selection.regions", count=len(codes))
    return say("selection.listed", names=[resolved.names.get(code, code) for code in codes])
