"""Putting a plain table's deaths in ISO weeks, from numbered weeks, dated weeks or days."""

import datetime as dt
import re
from itertools import product

import polars as pl

from ...base.errors import MonitorError
from ...base.i18n import say
from ...domain.weeks import thursday_of
from ..parsing.dates import dates, readings
from ..parsing.faults import refuse, where
from ..parsing.row_checks import SERIES, UNKNOWN_WEEK, once_each
from ..parsing.table import Table
from ..parsing.unknown_sex import with_unknown_sex
from .column_names import Columns
from .time_columns import DATED, numbered_weeks, row_dates

_DATE = pl.col("date")
_TO_MIDDLE = {"date": 0, "start": 3, "end": -3}
# Days from the Thursday. Other calendars number their weeks up to one apart from ISO's.
_NEAR = 10
_SAYS_WEEK = re.compile("week|semana|setmana|semaine|woche|settimana")


def weekly(rows: pl.DataFrame, table: Table, columns: Columns) -> pl.DataFrame:
    """The table's `rows` of deaths with their `year` and `week`, and days summed to weeks."""
    role = next((role for role in DATED if role in columns), "date")
    weeks = _numbered(rows, table, columns, role) if "week" in columns else None
    if weeks is None and (starts := _starts_of_weeks(table, columns)) is not None:
        weeks = _dated(rows.with_columns(date=starts), table, "start")
    if weeks is None:
        rows = rows.with_columns(date=row_dates(table, columns))
        if not _are_weeks(rows, table, columns, role):
            return _whole_weeks(rows, table)
        weeks = _dated(rows, table, role)
    return with_unknown_sex(weeks, ("year", "week"), "deaths", table.notes)


def _numbered(rows: pl.DataFrame, table: Table, columns: Columns, role: str) -> pl.DataFrame | None:
    """The rows in the weeks that they name, checked against any dates. None if they are days."""
    rows = rows.with_columns(numbered_weeks(table, columns))
    if role not in columns and "day" not in columns:
        return rows
    middle = dt.timedelta(_TO_MIDDLE[role])
    tries = [
        _in_iso_years(rows.with_columns(date=day + middle)) for day in _days(table, columns, role)
    ]
    dated = min(
        tries, key=lambda one: (one["far"].sum(), one["date"].null_count(), one["off"].sum())
    )
    if rows.select("year", "week").n_unique() > dated["date"].n_unique():
        return rows  # a date of publication, or that of a population
    days = dated.filter(pl.col("week") != UNKNOWN_WEEK).select("region", "year", "week", "date")
    days = days.drop_nulls().unique()
    if days.drop("date").is_duplicated().any() or _steps(days).median() == 1:
        return None
    refuse(dated, pl.col("far"), "file.week_and_date")
    for key, noted in {"iso_year": pl.col("moved"), "own_dates": pl.col("off") > 3}.items():
        if (lines := dated.filter(noted)["line"]).len():
            table.notes.append(say(f"file.note.{key}", where=where(lines)))
    return dated.select(rows.columns)


def _days(table: Table, columns: Columns, role: str) -> list[pl.Series]:
    """Each row's date with the day first, and with the month first. Null where it has none."""
    if role not in columns:
        return [row_dates(table, columns)]
    both = [readings(label) for label in table.labels(columns[role])]
    orders = dict.fromkeys(zip(*both, strict=True))
    return [table.spread(columns[role], pl.Series(days, dtype=pl.Date)) for days in orders]


def _in_iso_years(rows: pl.DataFrame) -> pl.DataFrame:
    """Correct the year where it is the calendar's: week 1 of 30 December 2019 is of 2020."""
    year, week = pl.col("year"), pl.col("week")

    def off(year_column: str) -> pl.Expr:
        days = (_DATE - thursday_of(year_column)).dt.total_days().abs()
        return pl.when(week != UNKNOWN_WEEK).then(days)

    return (
        rows.with_columns(other=pl.when(week == 1).then(year + 1).when(week >= 52).then(year - 1))
        .with_columns(moved=(off("other") <= _NEAR).fill_null(False))
        .with_columns(year=pl.when("moved").then("other").otherwise(year))
        .with_columns(off=off("year"), far=off("year") > _NEAR)
    )


def _starts_of_weeks(table: Table, columns: Columns) -> pl.Series | None:
    """Each row's first day, if its last is a week on. That also shows what 01/02/2021 means."""
    if not columns.keys() >= {"start", "end"}:
        return None
    spans = product(_days(table, columns, "start"), _days(table, columns, "end"))
    found = [start for start, end in spans if _is_week(end - start).fill_null(False).all()]
    return found[0] if len(found) == 1 else None


def _is_week(length: pl.Series) -> pl.Series:
    return length.dt.total_days().is_in([6, 7])  # a week's end may be the next one's start


def _are_weeks(rows: pl.DataFrame, table: Table, columns: Columns, role: str) -> bool:
    """Whether dated rows are weeks, and not days. What could be months, or one day, is refused."""
    if columns.keys() >= {"start", "end"}:
        length = dates(table, columns["end"]) - dates(table, columns["start"])
        if length.dt.total_days().is_in([0, 1]).all():
            return False
        refuse(rows, ~_is_week(length), "file.not_a_week")
        return True
    days = rows.select("region", "date").unique()
    if days.select("region", _DATE.dt.weekday()).unique()["region"].is_duplicated().any():
        return False
    if _SAYS_WEEK.search(columns.get(role, "")) or (_steps(days) == 7).any():
        return True
    raise MonitorError("file.one_date" if days["date"].n_unique() == 1 else "file.no_weekly_dates")


def _steps(days: pl.DataFrame) -> pl.Series:
    """The days from each of a region's dates to its next."""
    step = _DATE.diff().over("region").dt.total_days()
    return days.sort("date").select(step).to_series().drop_nulls()


def _dated(rows: pl.DataFrame, table: Table, role: str) -> pl.DataFrame:
    """Seven days go to the ISO week that holds most of them."""
    rows = rows.with_columns(_DATE + dt.timedelta(_TO_MIDDLE[role]))
    usual = [1, 4] if role == "date" else [4]
    if not rows["date"].dt.weekday().is_in(usual).all():
        table.notes.append(say(f"file.note.{'date_in_week' if role == 'date' else 'most_days'}"))
    return _with_weeks(rows)


def _with_weeks(rows: pl.DataFrame) -> pl.DataFrame:
    year, week = _DATE.dt.iso_year(), _DATE.dt.week()
    return rows.with_columns(year=year.cast(pl.Int16), week=week.cast(pl.Int16))


def _whole_weeks(rows: pl.DataFrame, table: Table) -> pl.DataFrame:
    """A day without a row is missing, not zero, so its week is left out."""
    refuse(rows, (dt.date.today() < _DATE) & pl.col("deaths").is_not_null(), "file.future_day")
    rows = with_unknown_sex(rows, ("date",), "deaths", table.notes)
    marks = [pl.any(name) for name in ("provisional", "estimated") if name in rows.columns]
    weeks = (
        _with_weeks(once_each(rows, (*SERIES, "date"), "deaths"))
        .group_by(*SERIES, "year", "week", maintain_order=True)
        .agg(pl.sum("deaths"), pl.first("line"), *marks, pl.col("^source$").first(), days=pl.len())
    )
    partial = weeks.filter(pl.col("days") < 7)
    if partial.height == weeks.height > 0:
        raise MonitorError("file.no_whole_week")
    if partial.height:
        count = partial.select("year", "week").n_unique()
        table.notes.append(
            say("file.note.partial_weeks", count=count, where=where(partial["line"]))
        )
    return weeks.filter(pl.col("days") == 7).drop("days")
