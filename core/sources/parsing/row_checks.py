"""What the rows of every long table go through on their way into a `Batch`."""

import datetime as dt
from collections.abc import Sequence

import numpy as np
import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import Text, say
from ...domain.ages import OPEN
from ...domain.batch import DEATHS, POPULATION, conform, distinct
from ...domain.periods import YEARS
from ...domain.selection import SEXES
from ...domain.weeks import Week, weeks_in
from .faults import refuse, some, where

SERIES = ("dataset", "region", "sex", "age_from", "age_to")
UNKNOWN_WEEK = 99
_ROWS_AT_ONCE = 500_000


def checked_deaths(rows: pl.DataFrame, source: str, notes: list[Text]) -> pl.DataFrame:
    """Rows as `DEATHS`, once each and in real weeks. Those of unknown week go into the notes."""
    unknown = pl.col("week") == UNKNOWN_WEEK
    refuse(rows, ~(real_week() | unknown) & pl.col("deaths").is_not_null(), "file.bad_week")
    refuse(rows, not_begun() & pl.col("deaths").is_not_null(), "file.future_week")
    rows = once_each(rows, (*SERIES, "year", "week"), "deaths")
    if (rows["week"] == UNKNOWN_WEEK).any():
        notes += unplaced(rows.filter(unknown))
        rows = rows.filter(~unknown)
    return conform(rows, DEATHS, source=source)


def checked_population(rows: pl.DataFrame, source: str) -> pl.DataFrame:
    return conform(once_each(rows, (*SERIES, "date"), "population"), POPULATION, source=source)


def real_week() -> pl.Expr:
    """False for week 0, a week 53 that the year does not have, or a year that is not plausible."""
    year, week = pl.col("year"), pl.col("week")
    long_year = year.is_in([one for one in YEARS if weeks_in(one) == 53])
    fits = week.is_between(1, 52) | ((week == 53) & long_year)
    return fits & year.is_between(YEARS[0], YEARS[-1])


def not_begun() -> pl.Expr:
    """True for a week that is still to come. An unknown week is so only in a year to come."""
    now, year, week = this_week(), pl.col("year"), pl.col("week")
    return (year > now.year) | ((year == now.year) & (week > now.week) & (week != UNKNOWN_WEEK))


def this_week() -> Week:
    return Week.of(dt.date.today())


def without_own_week_53(rows: pl.DataFrame, notes: list[Text]) -> pl.DataFrame:
    """Some countries number their weeks in their own way, and reach 53 in other years than ISO."""
    own_calendar = (pl.col("week") == 53) & ~real_week()
    if (lines := rows.filter(own_calendar)["line"]).len():
        notes.append(say("file.note.not_iso", where=where(lines)))
    return rows.filter(~own_calendar)


def may_repeat(rows: pl.DataFrame, key: Sequence[str]) -> bool:
    """False if each row has a key of its own, which hashes show in little memory."""
    hashes = np.empty(rows.height, np.uint64)
    for start in range(0, rows.height, _ROWS_AT_ONCE):
        piece = rows.slice(start, _ROWS_AT_ONCE).select(key)
        hashes[start : start + piece.height] = piece.hash_rows().to_numpy()
    hashes.sort()
    return bool((hashes[1:] == hashes[:-1]).any())


def once_each(rows: pl.DataFrame, key: Sequence[str], count: str) -> pl.DataFrame:
    """The rows that have a count, without exact repeats. Repeats that differ stop the import."""
    if rows[count].has_nulls():
        rows = rows.drop_nulls(count)
    if not may_repeat(rows, key):
        return rows
    refuse(rows, pl.col(count).min().over(key) != pl.col(count).max().over(key), "file.conflict")
    return rows.unique(key, keep="first", maintain_order=True)


def unplaced(rows: pl.DataFrame) -> list[Text]:
    """The note on deaths of unknown week. Totals and their parts are not added together."""
    whole = (pl.col("age_from") == 0) & (pl.col("age_to") == 999)
    for is_total in (pl.col("sex") == "T", whole):
        rows = rows.filter(is_total | ~is_total.any().over("region", "year"))
    groups = pl.col("region").cast(pl.String).str.contains("^(EU|EA|EEA)[0-9]|^EFTA$")
    deaths = rows.filter(~groups | groups.all())["deaths"].sum()
    return [say("file.note.unknown_week", count=deaths)] if deaths else []


def require_storable(rows: pl.DataFrame, measure: str, name: object) -> None:
    """Refuse the rows of a download or a snapshot that no override could accept."""
    count, age_from, age_to = pl.col(measure), pl.col("age_from"), pl.col("age_to")
    faults = {
        "check.negative": (count < 0) | ~count.is_finite(),
        "check.labels": ~pl.col("sex").is_in(SEXES)
        | ~age_from.is_between(-1, age_to)
        | (age_to > OPEN),
    }
    for key, faulty in faults.items():
        if rows.select(faulty.any()).item():
            raise BadRequest(key, feed=name)
    if measure == "deaths":
        weeks = distinct(rows, "year", "week").sort("year", "week")
        faults = {"check.weeks": ~real_week().fill_null(False), "file.future_weeks": not_begun()}
        for key, faulty in faults.items():
            if found := weeks.filter(faulty).rows():
                raise BadRequest(key, feed=name, weeks=some(map(Week._make, found)))
