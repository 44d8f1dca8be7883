"""A user's own deaths and population for the Vienna method. They are never stored."""

import polars as pl

from ..errors import MonitorError
from ..weeks import is_real_week, thursday_of
from .cells import refuse, with_sex_and_age

_YEARS = (1800, 2200)
_SPREAD_FROM = {"date": "day", "week": "week", "month": "month"}


def read_deaths(content: bytes, name: str) -> pl.DataFrame:
    """`date, age_from, age_to, deaths, spread_from`, one row a day and age.

    The file has `deaths`, perhaps `age`, and a `date`, or a `year` with a `week` or a `month`.
    The deaths of a week or a month are spread evenly over its days.
    """
    try:
        rows = _table(content)
        time = next((column for column in _SPREAD_FROM if column in rows.columns), "")
        if not time or not {"deaths", "date" if time == "date" else "year"} <= {*rows.columns}:
            raise MonitorError("vienna.error.deaths_columns")
        rows = _counts(rows, "deaths", ("year", *_SPREAD_FROM))
        days = _with_days(rows, time)
    except MonitorError as error:
        raise MonitorError("vienna.error.file", name=name, cause=error.text) from error
    return (
        days.with_columns(pl.col("deaths") / pl.col("date").list.len())
        .explode("date")
        .group_by("date", "age_from", "age_to")
        .agg(pl.sum("deaths"), spread_from=pl.lit(_SPREAD_FROM[time]))
    )


def read_population(content: bytes, name: str) -> pl.DataFrame:
    """`year, age_from, age_to, population`, on 1 January.

    The file has `residents` or `population`, perhaps `age`, and a `year` or a `date`.
    """
    try:
        rows = _table(content)
        if "population" not in rows.columns:
            rows = rows.rename({"residents": "population"}, strict=False)
        if "population" not in rows.columns or not {"year", "date"} & {*rows.columns}:
            raise MonitorError("vienna.error.population_columns")
        rows = _counts(rows, "population", ("year", "date"))
        if "date" in rows.columns:
            rows = _with_dates(rows).filter(pl.col("date").dt.ordinal_day() == 1)
            rows = rows.with_columns(year=pl.col("date").dt.year())
        rows = _with_numbers(rows, "year")
        refuse(rows, pl.struct("year", "age_from").is_duplicated(), "vienna.error.repeated")
    except MonitorError as error:
        raise MonitorError("vienna.error.file", name=name, cause=error.text) from error
    return rows.select("year", "age_from", "age_to", "population")


def _table(content: bytes) -> pl.DataFrame:
    text = content.decode("utf-8-sig", errors="replace")
    separator = max(",;\t", key=text.partition("\n")[0].count)
    try:
        rows = pl.read_csv(text.encode(), separator=separator, infer_schema=False)
        rows = rows.rename(lambda column: column.strip().lower())
        rows = rows.with_columns(pl.all().str.strip_chars()).with_row_index("line", offset=2)
    except pl.exceptions.PolarsError as error:
        raise MonitorError("vienna.error.not_a_table") from error
    rows = rows.filter(pl.any_horizontal(pl.exclude("line").is_not_null()))
    if rows.is_empty():
        raise MonitorError("vienna.error.not_a_table")
    return rows


def _counts(rows: pl.DataFrame, measure: str, time: tuple[str, ...]) -> pl.DataFrame:
    for column in rows.select(pl.exclude("line", "age", measure, *time)):
        if column.n_unique() > 1:  # summing over sexes or regions could count a total twice
            raise MonitorError("vienna.error.extra_column", column=column.name[:40])
    count = pl.col(measure).cast(pl.Float64, strict=False)
    refuse(rows, ~count.is_finite().fill_null(False), "file.bad_count")
    refuse(rows, count < 0, "file.negative")
    rows = with_sex_and_age(rows.drop("sex", strict=False)).with_columns(count)
    bands = rows.unique(["age_from", "age_to"]).sort("age_from", "age_to")
    refuse(bands, pl.col("age_from") <= pl.col("age_to").shift(1), "vienna.error.overlap")
    return rows


def _with_days(rows: pl.DataFrame, time: str) -> pl.DataFrame:
    """The rows with the list of their days as `date`."""
    if time == "date":
        return _with_dates(rows).with_columns(pl.concat_list("date"))
    rows = _with_numbers(_with_numbers(rows, "year"), time)
    if time == "week":
        refuse(rows, ~is_real_week().fill_null(False), "file.bad_week")
        first = thursday_of() - pl.duration(days=3)
        return rows.with_columns(date=pl.date_ranges(first, first + pl.duration(days=6)))
    refuse(rows, ~pl.col("month").is_between(1, 12).fill_null(False), "file.bad_date")
    first = pl.date("year", "month", 1)
    return rows.with_columns(date=pl.date_ranges(first, first.dt.month_end()))


def _with_dates(rows: pl.DataFrame) -> pl.DataFrame:
    forms = ("%Y-%m-%d", "%d/%m/%Y", "%d.%m.%Y")
    rows = rows.with_columns(
        pl.coalesce(pl.col("date").str.to_date(f, strict=False) for f in forms)
    )
    refuse(rows, ~pl.col("date").dt.year().is_between(*_YEARS).fill_null(False), "file.bad_date")
    return rows


def _with_numbers(rows: pl.DataFrame, column: str) -> pl.DataFrame:
    rows = rows.with_columns(pl.col(column).cast(pl.Int32, strict=False))
    if column == "year":
        refuse(rows, ~pl.col("year").is_between(*_YEARS).fill_null(False), "file.bad_date")
    return rows
