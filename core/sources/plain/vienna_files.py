"""A user's own deaths and population for the Vienna method. They are never stored."""

import polars as pl

from ...base.errors import BadRequest
from ...domain.periods import YEARS
from ...domain.weeks import thursday_of
from ..parsing.candidates import candidates
from ..parsing.dates import dates
from ..parsing.faults import refuse
from ..parsing.labels import ages
from ..parsing.numbers import counts, whole_numbers
from ..parsing.row_checks import real_week
from ..parsing.table import Table
from ..parsing.text import as_utf8

_SPREAD_FROM = {"date": "day", "week": "week", "month": "month"}


def read_deaths(content: bytes, name: str) -> pl.DataFrame:
    """`date, age_from, age_to, deaths, spread_from`, one row a day and age.

    The file has `deaths`, perhaps `age`, and a `date`, or a `year` with a `week` or a `month`.
    The deaths of a week or a month are spread evenly over its days.
    """
    try:
        table = _table(content)
        time = table.find(*_SPREAD_FROM) or ""
        if not time or not {"deaths", "date" if time == "date" else "year"} <= {*table.columns}:
            raise BadRequest("vienna.error.deaths_columns")
        rows = _counts(table, "deaths", ("year", *_SPREAD_FROM))
        days = _with_days(rows, time)
    except BadRequest as error:
        raise BadRequest("vienna.error.file", name=name, cause=error.text) from error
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
        table = _table(content)
        people = table.find("population", "residents")
        if not people or not table.find("year", "date"):
            raise BadRequest("vienna.error.population_columns")
        rows = _counts(table, people, ("year", "date")).rename({people: "population"})
        if "date" in rows.columns:
            rows = rows.filter(pl.col("date").dt.ordinal_day() == 1)
            rows = rows.with_columns(year=pl.col("date").dt.year())
        rows = _with_years(rows)
        refuse(rows, pl.struct("year", "age_from").is_duplicated(), "vienna.error.repeated")
    except BadRequest as error:
        raise BadRequest("vienna.error.file", name=name, cause=error.text) from error
    return rows.select("year", "age_from", "age_to", "population")


def _table(content: bytes) -> Table:
    """The table under the first line that names a count, else under the first of all."""
    found = [one for one in candidates(as_utf8(content), "") if one.header[0].isprintable()]
    if not found:
        raise BadRequest("vienna.error.not_a_table")
    return next((one for one in found if one.find("deaths", "population", "residents")), found[0])


def _counts(table: Table, measure: str, time: tuple[str, ...]) -> pl.DataFrame:
    """`line`, the ages, the count, and those columns of `time` that the table has."""
    for column in table.rows.select(pl.exclude("line", "age", measure, *time)):
        if column.n_unique() > 1:  # summing over sexes or regions could count a total twice
            raise BadRequest("vienna.error.extra_column", column=column.name[:40])
    when = [
        dates(table, name) if name == "date" else whole_numbers(table, name)
        for name in time
        if name in table.columns
    ]
    rows = table.rows.select("line", *ages(table, table.find("age")), *when, counts(table, measure))
    refuse(rows, pl.col(measure).is_null(), "file.empty_cell", column=measure)
    bands = rows.unique(["age_from", "age_to"]).sort("age_from", "age_to")
    refuse(bands, pl.col("age_from") <= pl.col("age_to").shift(1), "vienna.error.overlap")
    return rows


def _with_days(rows: pl.DataFrame, time: str) -> pl.DataFrame:
    """The rows with the list of their days as `date`."""
    if time == "date":
        return rows.with_columns(pl.concat_list("date"))
    rows = _with_years(rows)
    if time == "week":
        refuse(rows, ~real_week().fill_null(False), "file.bad_week")
        first = thursday_of() - pl.duration(days=3)
        return rows.with_columns(date=pl.date_ranges(first, first + pl.duration(days=6)))
    refuse(rows, ~pl.col("month").is_between(1, 12).fill_null(False), "file.bad_date")
    first = pl.date("year", "month", 1)
    return rows.with_columns(date=pl.date_ranges(first, first.dt.month_end()))


def _with_years(rows: pl.DataFrame) -> pl.DataFrame:
    refuse(rows, ~pl.col("year").is_between(YEARS[0], YEARS[-1]), "file.bad_date")
    return rows.cast({"year": pl.Int32})
