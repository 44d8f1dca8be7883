"""When each row of a plain table is: a week, a date that stands for one, or a day."""

import re

import polars as pl

from ...base.errors import MonitorError
from ...base.i18n import say
from ...domain.weeks import thursday_of
from ..parsing.dates import YEARS, dates, month_number, parse_week
from ..parsing.faults import refuse, where
from ..parsing.numbers import whole_numbers
from ..parsing.row_checks import SERIES, UNKNOWN_WEEK, once_each, real_week
from ..parsing.table import Table
from ..parsing.text import bare

_UNKNOWN = {"unk", "unknown", "no consta", "desconocida"}
_DATE = pl.col("date")


def weekly(rows: pl.DataFrame, table: Table, columns: dict[str, str]) -> pl.DataFrame:
    """The table's `rows` of deaths with their `year` and `week`, and days summed to weeks."""
    if _by_week(table, columns):
        return rows.with_columns(_weeks(table, columns))
    rows = rows.with_columns(date=row_dates(table, columns)).with_columns(
        year=_DATE.dt.iso_year().cast(pl.Int16), week=_DATE.dt.week().cast(pl.Int16)
    )
    # Rows are weeks if each region's dates all fall on one day of the week.
    weekdays = rows.select("region", _DATE.dt.weekday()).unique()
    if weekdays["region"].is_duplicated().any():
        return _whole_weeks(rows, table)
    if rows["date"].min() == rows["date"].max():
        table.notes.append(say("file.note.one_date"))
    return rows


def reference_dates(table: Table, columns: dict[str, str]) -> pl.Series:
    """The day that each population is of. A year stands for 1 January, a week for its Thursday."""
    if "date" in columns or columns.keys() >= {"year", "month"}:
        return row_dates(table, columns)
    if "week" in columns:
        weeks = table.rows.select("line", *_weeks(table, columns))
        refuse(weeks, ~real_week(), "file.bad_week")
        return weeks.select(thursday_of()).to_series()
    return row_dates(table, columns)


def _by_week(table: Table, columns: dict[str, str]) -> bool:
    """Beside a column of weeks, dates matter only if there are several to a week."""
    if "week" not in columns:
        return False
    if "date" not in columns:
        return True
    weeks = [columns[role] for role in ("year", "week") if role in columns]
    if "year" not in columns and not any(map(parse_week, table.labels(columns["week"]))):
        return False
    return table.rows[columns["date"]].n_unique() <= table.rows.select(weeks).n_unique()


def _weeks(table: Table, columns: dict[str, str]) -> list[pl.Series]:
    column = columns["week"]
    labels = table.labels(column)
    if any(map(parse_week, labels)):
        schema = {"year": pl.Int16, "week": pl.Int16}
        weeks = pl.DataFrame(table.meanings(column, parse_week), schema, orient="row")
        return [table.spread(column, part).alias(part.name) for part in weeks]
    if "year" not in columns:
        raise MonitorError("file.missing_columns", columns="year")
    if any(re.match(r"[^\W\d]", label) for label in labels):
        week = table.decode(column, _week_number, pl.Int16())
    else:
        week = whole_numbers(table, column)
    return [whole_numbers(table, columns["year"]).alias("year"), week.alias("week")]


def _week_number(label: str) -> int | None:
    if bare(label) in _UNKNOWN:
        return UNKNOWN_WEEK
    match = re.fullmatch(r"(?:w|sm?|week|semana)? ?(\d\d?)", bare(label))
    return int(match[1]) if match else None


def row_dates(table: Table, columns: dict[str, str]) -> pl.Series:
    if "date" in columns:
        labels = table.labels(columns["date"])
        if "deaths" in columns or not labels.str.contains(r"^[0-9]{4}$").all():
            return dates(table, columns["date"])
        columns = {"year": columns["date"]}
    year = whole_numbers(table, columns["year"])
    month = table.decode(columns["month"], _month, pl.Int16()) if "month" in columns else 1
    day = whole_numbers(table, columns["day"]) if "day" in columns else 1
    text = pl.format("{}-{}-{}", "year", "month", "day")
    parts = table.rows.select("line", year=year, month=month, day=day)
    days = parts.with_columns(date=text.str.to_date("%Y-%m-%d", strict=False))
    refuse(days, _DATE.is_null() | ~year.is_between(YEARS[0], YEARS[-1]), "file.bad_date")
    return days["date"]


def _month(label: str) -> int | None:
    return int(label) if re.fullmatch(r"\d\d?", label) else month_number(bare(label))


def _whole_weeks(rows: pl.DataFrame, table: Table) -> pl.DataFrame:
    """A day without a row is missing, not zero, so its week is left out."""
    marks = [pl.any(name) for name in ("provisional", "estimated") if name in rows.columns]
    weeks = (
        once_each(rows, (*SERIES, "date"), "deaths")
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
