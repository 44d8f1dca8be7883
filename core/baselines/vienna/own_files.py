"""The Vienna method on a user's own tables, as `core.sources.plain.vienna_files` reads them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import Text, say
from ...domain.ages import OPEN, UNKNOWN_AGE, Band
from ...domain.baselines import five_years_before
from ...domain.columns import reference_column
from ...domain.periods import PANDEMIC, format_numbers
from ..history import Floats
from . import method as vienna
from .method import DailyDeaths, TimeUnit

OLDEST = 100
"""The open age group of the authors' variant for ages at death."""
MOST_DAYS_OUTSIDE = 31
"""How many days of a reference year may lie before the file's first row or after its last."""


@dataclass(frozen=True)
class Variant:
    reference: tuple[int, ...] = ()
    """Empty means the five years before each target year."""
    period: TimeUnit = "week"
    age_at_death: bool = False
    """Whether ages are those at death, and not at the start of the year."""


def vienna_table(
    deaths: pl.DataFrame, population: pl.DataFrame | None, years: Sequence[int], variant: Variant
) -> tuple[pl.DataFrame, list[Text]]:
    """`week` (or `month`), `expected, lower, upper, year` and more, with warnings on the data."""
    if list(years) != list(range(years[0], years[-1] + 1)):
        raise BadRequest("vienna.error.not_consecutive")
    if len(variant.reference) == 1:
        raise BadRequest("excess.error.few_years", baseline=say("baseline.vienna.label"))
    if deaths["spread_from"][0] == "month" and variant.period == "week":
        raise BadRequest("vienna.error.monthly")
    references = {year: list(variant.reference) or five_years_before(year) for year in years}
    used = sorted({one for reference in references.values() for one in reference})
    if population is not None and (lacking := {*used, *years} - {*population["year"]}):
        raise BadRequest("vienna.error.no_population", years=format_numbers(lacking))
    listed = set(deaths["date"].unique())
    empty_days = _count_empty_days(listed, references, variant.period)

    daily = _daily_deaths(deaths, population, {*used, *years}, variant.age_at_death)
    shares = [
        vienna.unsmoothed_expected(daily, year, references[year], variant.period) for year in years
    ]
    tables = [
        _year_table(daily, listed, year, references[year], variant.period, before, expected)
        for year, before, expected in zip(years, shares, vienna.smooth(shares), strict=True)
    ]
    notes = [say("vienna.empty_days", count=empty_days)] if empty_days else []
    if population is None:
        notes.append(say("vienna.unweighted"))
    if pandemic := {*used} & {*PANDEMIC}:
        notes.append(say("excess.caution.pandemic", years=format_numbers(pandemic)))
    return pl.concat(tables), notes


def target_years(deaths: pl.DataFrame) -> range:
    """The years that a file could predict: from its third to the one after its last."""
    years = deaths.group_by(pl.col("date").dt.year().alias("year")).agg(pl.n_unique("date"))
    # The few days that a file adds around its reference years do not make a year.
    held = years.filter(pl.col("date") > MOST_DAYS_OUTSIDE)["year"].to_list()
    if len(held) < 2:
        raise BadRequest("excess.error.few_years", baseline=say("baseline.vienna.label"))
    return range(min(held) + 2, max(held) + 2)


def last_day(deaths: pl.DataFrame) -> date:
    """The last day that a file has a row for."""
    day: date = deaths.select(pl.max("date")).item()
    return day


def _count_empty_days(listed: set[date], references: dict[int, list[int]], period: TimeUnit) -> int:
    """How many reference days have no row. A year that the file does not cover is an error."""
    first, last = min(listed), max(listed)
    empty, lacking = set(), set()
    for year, reference in references.items():
        for one in reference:
            days = set(vienna.shifted_by_years(vienna.days_of(year, period), one - year))
            empty |= days - listed
            outside = sum(not first <= day <= last for day in days)
            if outside > MOST_DAYS_OUTSIDE or not any(day.year == one for day in days & listed):
                lacking.add(one)
    if lacking:
        years = format_numbers(lacking)
        raise BadRequest("vienna.error.no_deaths", years=years, first=first, last=last)
    return len(empty)


def _daily_deaths(
    deaths: pl.DataFrame, population: pl.DataFrame | None, years: set[int], age_at_death: bool
) -> DailyDeaths:
    deaths = deaths.filter(pl.col("date").dt.year().is_between(min(years) - 1, max(years) + 1))
    if age_at_death:
        deaths = _half_a_year_younger(deaths)
    bands = sorted(map(Band._make, deaths.select("age_from", "age_to").unique().rows()))
    first: date = deaths.select(pl.min("date")).item()
    day = (deaths["date"] - first).dt.total_days().to_numpy()
    column = np.searchsorted([band.age_from for band in bands], deaths["age_from"].to_numpy())
    grid = np.zeros((day.max() + 1, len(bands)))
    np.add.at(grid, (day, column), deaths["deaths"].to_numpy())
    if population is None:
        return DailyDeaths(first, grid, {})
    people = {year: _population_by_band(population.filter(year=year), bands) for year in years}
    return DailyDeaths(first, grid, people)


def _half_a_year_younger(deaths: pl.DataFrame) -> pl.DataFrame:
    """Move half of each age's deaths down a year, within 0 and 100+."""
    start, end = pl.col("age_from"), pl.col("age_to")
    if deaths.select(((start != end) & ((end != OPEN) | (start < OLDEST))).any()).item():
        raise BadRequest("vienna.error.single_ages")
    halves = [
        deaths.with_columns(
            pl.col("deaths") / 2,
            age_from=pl.when(start == UNKNOWN_AGE.age_from)
            .then(start)
            .otherwise((start - years).clip(0, OLDEST)),
        )
        for years in (0, 1)
    ]
    return pl.concat(halves).with_columns(
        age_to=pl.when(start == OLDEST).then(OPEN).otherwise(start)
    )


def _population_by_band(population: pl.DataFrame, bands: list[Band]) -> Floats:
    """For each band of the deaths, the population within it, or of the band that holds it."""
    counted = [(Band(start, end), count) for _, start, end, count in population.rows()]
    overlapping = ([count for other, count in counted if band.overlaps(other)] for band in bands)
    return np.array([sum(counts) if counts else np.nan for counts in overlapping])


def _year_table(
    daily: DailyDeaths,
    listed: set[date],
    year: int,
    reference: list[int],
    period: TimeUnit,
    before: Floats,
    expected: Floats,
) -> pl.DataFrame:
    days = vienna.days_of(year, period)
    slot = vienna.unit_of_each_day(year, period)
    first, last = min(listed), max(listed)
    # Only a week or month that the file covers, and in which it has some row, was observed.
    covered = np.bincount(slot, [not first <= day <= last for day in days]) == 0
    covered &= np.bincount(slot, [day in listed for day in days]) > 0
    observed = np.where(
        covered, np.bincount(slot, daily.on(year, year, period).sum(axis=1)), np.nan
    )
    lower, upper = vienna.limits(expected)
    columns = {
        period: np.arange(1, len(expected) + 1),
        "expected": expected,
        "lower": lower.astype(int),
        "upper": upper.astype(int),
        "year": np.full(len(expected), year),
        "before_smoothing": before,
        "observed": observed,
        "excess": observed - expected,
        "reference": reference_column([(frozenset(reference),)] * len(expected)),
    }
    return pl.DataFrame(columns, nan_to_null=True)
