"""A plain table's columns of time, as dates or as numbered weeks."""

import re

import polars as pl

from ...base.errors import BadRequest
from ...domain.periods import YEARS
from ...domain.weeks import thursday_of
from ..parsing.dates import dates, month_number, parse_week, readings
from ..parsing.faults import refuse
from ..parsing.labels import UNKNOWN
from ..parsing.numbers import whole_numbers
from ..parsing.row_checks import UNKNOWN_WEEK, real_week
from ..parsing.table import Table
from ..parsing.text import bare
from .column_names import Columns
from .cut_weeks import in_iso_weeks

DATED = ("date", "start", "end")
TIMES = ("year", "week", "month", "day", *DATED, "period")
_WEEK = r"(?:w|wk|kw|sm?|sem|week|semana|semaine|woche)\.?"


def settled(table: Table, columns: Columns) -> Columns:
    """The columns with each of time in the role that its cells show, or else dropped."""
    columns = dict(columns)

    def has_dates(role: str) -> bool:
        return any(any(readings(label)) for label in table.labels(columns[role]).head(100))

    if "period" in columns:
        columns["date"] = columns.pop("period")
    if "date" in columns and "week" not in columns:
        labels = table.labels(columns["date"])
        if labels.str.contains(r"(?i)\d[ _/-]?(w|sm?)\d").any():
            columns["week"] = columns.pop("date")
    if "week" in columns and not any(map(_year_and_week, table.labels(columns["week"]))):
        if has_dates("week"):
            columns.setdefault("date", columns.pop("week"))
        elif "year" not in columns and columns.keys() & DATED:
            del columns["week"]
    for role in DATED:
        others = columns.keys() & {"week", "year", *DATED} - {role}
        if role in columns and others and not has_dates(role):
            del columns[role]
    if columns.keys() & DATED or ("week" in columns and "day" not in columns):
        columns = {role: name for role, name in columns.items() if role not in ("month", "day")}
    return columns


def reference_dates(table: Table, columns: Columns) -> pl.Series:
    """The day that each population is of. A year stands for 1 January, a week for its Thursday."""
    if "week" in columns and not columns.keys() & {"date", "day"}:
        weeks = table.rows.select("line", *numbered_weeks(table, columns))
        if table.stated.setting("weeks"):
            weeks = in_iso_weeks(weeks, table)
        elif columns.keys() & {"start", "end"} and not weeks.select(real_week().all()).item():
            return row_dates(table, columns)  # the weeks are numbered in another way than ISO's
        refuse(weeks, ~real_week(), "file.bad_week")
        return weeks.select(thursday_of()).to_series()
    return row_dates(table, columns)


def numbered_weeks(table: Table, columns: Columns) -> list[pl.Series]:
    """Each row's `year` and `week`."""
    column = columns["week"]
    labels = table.labels(column)
    if any(map(_year_and_week, labels)):
        schema = {"year": pl.Int16, "week": pl.Int16}
        weeks = pl.DataFrame(table.meanings(column, _year_and_week), schema, orient="row")
        return [table.spread(column, part).alias(part.name) for part in weeks]
    if "year" not in columns:
        raise BadRequest("file.missing_columns", columns="year")
    if any(re.match(r"[^\W\d]", label) for label in labels):
        week = table.decode(column, parse_week_number, pl.Int16())
    else:
        week = whole_numbers(table, column)
    return [whole_numbers(table, columns["year"]).alias("year"), week.alias("week")]


def row_dates(table: Table, columns: Columns) -> pl.Series:
    if column := next((columns[role] for role in DATED if role in columns), None):
        if "deaths" in columns or not table.labels(column).str.contains(r"^[0-9]{4}$").all():
            return dates(table, column)
        columns = {"year": column}
    year = whole_numbers(table, columns["year"])
    month = table.decode(columns["month"], _month, pl.Int16()) if "month" in columns else 1
    day = whole_numbers(table, columns["day"]) if "day" in columns else 1
    text = pl.format("{}-{}-{}", "year", "month", "day")
    parts = table.rows.select("line", year=year, month=month, day=day)
    days = parts.with_columns(date=text.str.to_date("%Y-%m-%d", strict=False))
    refuse(days, pl.col("date").is_null() | ~year.is_between(YEARS[0], YEARS[-1]), "file.bad_date")
    return days["date"]


def _year_and_week(label: str) -> tuple[int, int] | None:
    """From `2021-W05`, `202105`, `2021 week 5` or `W05/2021`."""
    text = bare(label)
    if match := re.fullmatch(
        rf"(\d{{4}})(?:(\d\d)(?:\.0)?|[ _/-]?{_WEEK} ?(\d\d?)(?:-[1-7])?)", text
    ):
        return int(match[1]), int(match[2] or match[3])
    if match := re.fullmatch(rf"(?:{_WEEK} ?)?(\d\d?)(?:[ _/-]|, | de | of )(\d{{4}})", text):
        return int(match[2]), int(match[1])
    return parse_week(label)


def parse_week_number(label: str) -> int | None:
    if bare(label) in UNKNOWN:
        return UNKNOWN_WEEK
    match = re.fullmatch(rf"(?:{_WEEK})? ?(\d\d?)", bare(label))
    return int(match[1]) if match else None


def _month(label: str) -> int | None:
    return int(float(label)) if re.fullmatch(r"\d\d?(\.0)?", label) else month_number(bare(label))
