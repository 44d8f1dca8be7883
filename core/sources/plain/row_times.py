"""When each of a plain table's rows of deaths is: a numbered week, a dated week or a day."""

import datetime as dt
import re
from itertools import product

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import say
from ...domain.stated_reading import IGNORE, StatedReading
from ...domain.weeks import thursday_of
from ..parsing.dates import dates, label_readings
from ..parsing.faults import Unclear, refuse, where
from ..parsing.row_checks import UNKNOWN_WEEK
from ..parsing.table import Table
from .column_names import Columns
from .time_columns import DATED, numbered_weeks, row_dates

_DATE = pl.col("date")
DAY, WEEK = ("date",), ("year", "week")
_TO_MIDDLE = {"date": 0, "start": 3, "end": -3}
# Days from the Thursday. Other calendars number their weeks up to one apart from ISO's.
_NEAR = 10
_SAYS_WEEK = re.compile("week|semana|setmana|semaine|woche|settimana")


def in_time(
    rows: pl.DataFrame, table: Table, columns: Columns
) -> tuple[pl.DataFrame, tuple[str, ...]]:
    """The rows with the columns that say when they are, and whether those are of days or weeks."""
    role = next((role for role in DATED if role in columns), "date")
    if weeks_are := table.stated.setting("weeks"):
        if "week" not in columns:
            raise BadRequest("stated.no_weeks", value=weeks_are)
        return rows.with_columns(numbered_weeks(table, columns)), WEEK
    if (
        "week" in columns
        and (weeks := _with_numbered_weeks(rows, table, columns, role)) is not None
    ):
        return weeks, WEEK
    if (starts := _starts_of_weeks(table, columns)) is not None:
        return _dated(rows.with_columns(date=starts), table, "start"), WEEK
    rows = rows.with_columns(date=row_dates(table, columns))
    if _are_weeks(rows, table, columns, role):
        return _dated(rows, table, role), WEEK
    return rows, DAY


def _with_numbered_weeks(
    rows: pl.DataFrame, table: Table, columns: Columns, role: str
) -> pl.DataFrame | None:
    """The rows in the weeks that they name, checked against any dates. None if they are days."""
    rows = rows.with_columns(numbered_weeks(table, columns))
    if role not in columns and "day" not in columns:
        return rows
    dated = _beside_dates(rows, table, columns, role)
    # Fewer dates than weeks are dates of publication, or those of a population.
    are_its_own = rows.select("year", "week").n_unique() <= dated["date"].n_unique()
    if are_its_own and _are_days(dated):
        return None
    if bound := next((bound for bound in ("start", "end") if bound in columns), None):
        bounded = dated if bound == role else _beside_dates(rows, table, columns, bound)
        if bounded["date"].n_unique() > 1 or not bounded["far"].any():
            weeks = _in_weeks_of_dates(bounded, table, columns, bound)
            return _of_seven_days(weeks, rows, table, columns).select(rows.columns)
    if not are_its_own:
        return rows
    refuse(dated, pl.col("far"), "file.week_and_date")
    for key, noted in {"iso_year": pl.col("moved"), "own_dates": pl.col("off") > 3}.items():
        if (lines := dated.filter(noted)["line"]).len():
            table.notes.append(say(f"file.note.{key}", where=where(lines)))
    return dated.select(rows.columns)


def _beside_dates(rows: pl.DataFrame, table: Table, columns: Columns, role: str) -> pl.DataFrame:
    """Numbered weeks with the `date` of their middle, read in the order that fits them best."""
    middle = dt.timedelta(_TO_MIDDLE[role])
    tries = [
        _in_iso_years(rows.with_columns(date=day + middle)) for day in _days(table, columns, role)
    ]
    return min(
        tries, key=lambda one: (one["far"].sum(), one["date"].null_count(), one["off"].sum())
    )


def _are_days(dated: pl.DataFrame) -> bool:
    days = dated.filter(pl.col("week") != UNKNOWN_WEEK).select("region", "year", "week", "date")
    days = days.drop_nulls().unique()
    return days.drop("date").is_duplicated().any() or _steps(days).median() == 1


def _in_weeks_of_dates(
    dated: pl.DataFrame, table: Table, columns: Columns, role: str
) -> pl.DataFrame:
    """A week's first or last day wins over its number, which may be of another calendar."""
    year, week = pl.col("year"), pl.col("week")
    if (far := dated.filter("far")).height:
        choices = [StatedReading({IGNORE: table.reference(columns[one])}) for one in ("week", role)]
        raise Unclear("file.week_and_date", choices, where=where(far["line"]))
    is_dated = _DATE.is_not_null() & (week != UNKNOWN_WEEK)
    moves = is_dated & ((_DATE.dt.iso_year() != year) | (_DATE.dt.week() != week))
    if (lines := dated.filter(moves)["line"]).len():
        title = table.title(columns[role])
        refuse(dated, _DATE.is_null() & (week != UNKNOWN_WEEK), "file.empty_cell", column=title)
        table.notes.append(say("file.note.dates_win", where=where(lines), column=title))
    if (lines := dated.filter("moved")["line"]).len():
        table.notes.append(say("file.note.iso_year", where=where(lines)))
    return dated.with_columns(
        year=pl.when(is_dated).then(_DATE.dt.iso_year()).otherwise(year).cast(pl.Int16),
        week=pl.when(is_dated).then(_DATE.dt.week()).otherwise(week).cast(pl.Int16),
    )


def _of_seven_days(
    weeks: pl.DataFrame, rows: pl.DataFrame, table: Table, columns: Columns
) -> pl.DataFrame:
    """The `weeks` of these numbered `rows`, less any whose two dates are not a week apart."""
    if not columns.keys() >= {"start", "end"}:
        return weeks
    start, end = (_beside_dates(rows, table, columns, bound)["date"] for bound in ("start", "end"))
    # Each is the week's middle day, as seen from that bound.
    is_other = (~_is_week(end - start + dt.timedelta(6))).fill_null(False)
    if is_other.all() or not is_other.any():
        return weeks
    table.notes.append(say("file.note.not_seven_days", where=where(weeks["line"].filter(is_other))))
    return weeks.filter(~is_other)


def _days(table: Table, columns: Columns, role: str) -> list[pl.Series]:
    """Each row's date with the day first, and with the month first. Null where it has none."""
    if role not in columns:
        return [row_dates(table, columns)]
    orders = dict.fromkeys(zip(*label_readings(table, columns[role]), strict=True))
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
    if table.stated.setting("counts") == "rows" and role == "date":
        return False
    if days.select("region", _DATE.dt.weekday()).unique()["region"].is_duplicated().any():
        return False
    if _SAYS_WEEK.search(columns.get(role, "")) or (_steps(days) == 7).any():
        return True
    if days["date"].n_unique() > 1:
        raise BadRequest("file.no_weekly_dates")
    bounds = ("start", "end") if role in columns else ()
    choices = [StatedReading({bound: table.reference(columns[role])}) for bound in bounds]
    raise Unclear("file.one_date", choices)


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
    return with_weeks(rows)


def with_weeks(rows: pl.DataFrame) -> pl.DataFrame:
    year, week = _DATE.dt.iso_year(), _DATE.dt.week()
    return rows.with_columns(year=year.cast(pl.Int16), week=week.cast(pl.Int16))
