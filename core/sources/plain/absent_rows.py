"""Rows that a table does not have: missing, unless it is known to leave out its zeros."""

import datetime as dt
from itertools import combinations

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import say
from ...domain.ages import ALL_AGES, UNKNOWN_AGE, Band
from ...domain.batch import distinct
from ...domain.stated_reading import StatedReading
from ...domain.weeks import Week, calendar, thursday_of, week_number
from .. import limits
from ..parsing.faults import Unclear, some, where
from ..parsing.labels import UNKNOWN_SEX
from ..parsing.row_checks import SERIES, UNKNOWN_WEEK, real_week
from ..parsing.table import Table
from .repeated_rows import summed

_PLACE, _BAND, _WEEK = ("dataset", "region"), ("age_from", "age_to"), ("year", "week")
_DATE = pl.col("date")
_OF_ALL_AGES = (pl.col("age_from") == ALL_AGES.age_from) & (pl.col("age_to") == ALL_AGES.age_to)
_OF_UNKNOWN = (pl.col("age_from") == UNKNOWN_AGE.age_from) | (pl.col("sex") == UNKNOWN_SEX)


def whole_weeks(days: pl.DataFrame, table: Table, *, absent_is_zero: bool) -> pl.DataFrame:
    """The days summed to the ISO weeks in their `year` and `week`, less the weeks that lack one.

    Deaths of unknown age or sex are written only on days that have some, so their weeks are whole
    wherever the others' are.
    """
    weeks = summed(days, (*SERIES, *_WEEK), days=pl.col("deaths").count())
    if absent_is_zero:
        first, last = days.select(_DATE.min(), last=_DATE.max()).row(0)
        is_whole = thursday_of().is_between(first + dt.timedelta(3), last - dt.timedelta(3))
    else:
        has_seven = pl.col("days") == 7
        is_whole = has_seven | (_OF_UNKNOWN & has_seven.any().over(*_PLACE, *_WEEK))
        weeks = weeks.filter(pl.col("days") > 0)
    partial = weeks.filter(~is_whole)
    if partial.height == weeks.height > 0:
        are_zero = [] if absent_is_zero else [StatedReading(settings={"absent": "0"})]
        raise Unclear("file.no_whole_week", are_zero)
    if partial.height:
        key = "file.note.outer_weeks" if absent_is_zero else "file.note.partial_weeks"
        count = partial.select(_WEEK).n_unique()
        table.notes.append(say(key, count=count, where=where(partial["line"])))
    return weeks.filter(is_whole).drop("days")


def with_zeros(rows: pl.DataFrame, table: Table) -> pl.DataFrame:
    """A row of no deaths for each region, sex, age and week of the table's span that has none.

    A total is never zero beside parts that are written, nor are parts beside a total alone.
    """
    bands = _bands(rows)
    if pair := next(((a, b) for a, b in combinations(bands, 2) if a.overlaps(b)), None):
        raise BadRequest("stated.absent_overlap", ages=some(pair))
    placed = rows.filter(real_week())
    if placed.is_empty():
        return rows
    first, last = placed.select(week_number().min(), last=week_number().max()).row(0)
    weeks = calendar(Week.numbered(first), Week.numbered(last)).select(_WEEK)
    known = rows.filter(~_OF_UNKNOWN)
    sides = [known.select(names).unique(maintain_order=True) for names in (_PLACE, "sex", _BAND)]
    places, sexes, ages = sides
    limits.check("filled", places.height * sexes.height * ages.height * weeks.height)
    is_part = pl.lit(True)
    if bands:
        is_part &= ~_OF_ALL_AGES
    if sexes.height > 1:
        is_part &= pl.col("sex") != "T"
    slots = placed.group_by(*_PLACE, *_WEEK).agg(has_parts=(is_part | _OF_UNKNOWN).any())
    absent = (
        places.join(sexes, how="cross")
        .join(ages, how="cross")
        .join(weeks, how="cross")
        .join(rows, on=(*SERIES, *_WEEK), how="anti")
        .join(slots, on=(*_PLACE, *_WEEK), how="left")
        .filter(pl.col("has_parts").is_null() | (pl.col("has_parts") & is_part))
        .drop("has_parts")
    )
    if absent.height:
        table.notes.append(say("file.note.zeros", count=absent.height))
    return pl.concat([rows, _as_zeros(absent, rows)], how="diagonal")


def with_all_ages(rows: pl.DataFrame) -> pl.DataFrame:
    """A list of deaths by year of age has no row for an age at which nobody died, yet is whole."""
    bands = _bands(rows)
    if not bands or any(band.width > 1 for band in bands[:-1]) or rows.filter(_OF_ALL_AGES).height:
        return rows
    totals = summed(rows, (*_PLACE, "sex", *_WEEK)).with_columns(
        pl.lit(age, pl.Int16).alias(end) for end, age in ALL_AGES._asdict().items()
    )
    return pl.concat([rows, totals], how="diagonal")


def note_absent(rows: pl.DataFrame, table: Table) -> None:
    """Say so if a sex or an age group lacks rows in weeks that have the region's others."""
    bands = _bands(rows)
    # Where the groups change over the years, each is absent from the other's.
    if any(a.overlaps(b) for a, b in combinations(bands, 2)):
        return
    is_part = ~_OF_ALL_AGES if bands else pl.col("sex") != "T"
    parts = rows.lazy().filter(is_part, ~_OF_UNKNOWN, pl.col("week") != UNKNOWN_WEEK)
    groups = parts.select(SERIES).unique().group_by(_PLACE).len("groups")
    weeks = parts.group_by(*_PLACE, *_WEEK).len().join(groups, on=_PLACE)
    lacking = weeks.select((pl.col("groups") - pl.col("len")).sum())
    if absent := lacking.collect(engine="streaming").item():
        table.notes.append(say("file.note.absent", count=absent))


def _bands(rows: pl.DataFrame) -> list[Band]:
    """The age groups, without the total and the unknown."""
    return sorted({*map(Band._make, distinct(rows, *_BAND).rows())} - {ALL_AGES, UNKNOWN_AGE})


def _as_zeros(absent: pl.DataFrame, written: pl.DataFrame) -> pl.DataFrame:
    """A zero is as provisional as the rest of its week, and is reported by that week's line."""
    marks = [name for name in ("provisional", "estimated") if name in written.columns]
    weeks = written.group_by(_WEEK).agg(pl.first("line"), *map(pl.any, marks))
    zeros = absent.join(weeks, on=_WEEK, how="left").with_columns(
        pl.col("line").fill_null(written["line"][0]), pl.col(marks).fill_null(False), deaths=0.0
    )
    if "source" in written.columns:
        zeros = zeros.with_columns(source=pl.lit("file", pl.Categorical))
    return zeros
