"""The plain table of an epidemic: `country,date,cases,deaths,population`."""

import datetime as dt

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import say
from ...domain.batch import Batch
from ...domain.regions import country
from .. import limits
from ..parsing.countries import country_code
from ..parsing.faults import refuse, some
from ..parsing.numbers import LARGEST, Doubt, numbers
from ..parsing.table import Table
from ..plain import counts_table
from ..plain.column_names import columns_of, vocabulary
from ..plain.time_columns import DATED, row_dates
from ..plain.unread_columns import check_unread

_CASES = ("cases", "casos", "new cases", "casos nuevos")
_DEATHS = ("deaths", "new deaths", *vocabulary("roles")["deaths"])
_EPIDEMIC = ("epidemic", "epidemia")
_COUNTRY = ("country", "pais", "country code", "region")
_COUNTS = ("cases", "deaths", "population")
_LONGEST_NAME = 100


def recognises(table: Table) -> bool:
    """Deaths alone are those of all causes, unless the table names an epidemic."""
    roles = columns_of(table).keys()
    dated = bool(roles & {*DATED}) or roles >= {"year", "month", "day"}
    return dated and bool(table.find(*_COUNTRY) and table.find(*_CASES, *_EPIDEMIC))


def read_table(table: Table) -> Batch:
    columns = columns_of(table)
    place, named = table.find(*_COUNTRY), table.find(*_EPIDEMIC)
    assert place is not None
    limits.check("regions", table.labels(place).len())
    found = table.find(*_CASES), table.find(*_DEATHS), columns.get("population")
    dated = [role for role in DATED if role in columns][:1] or ["year", "month", "day"]
    key = {place: "country", named: "epidemic"} | {columns[role]: role for role in dated}
    for column, role in (key | dict(zip(found, _COUNTS, strict=True))).items():
        table.read_as(column, role)
    table.read_as(columns.get("simulated"), "simulated")
    check_unread(table, list(filter(None, key)))
    if "simulated" in columns:
        marks = table.decode(columns["simulated"], counts_table.truth, pl.Boolean())
        refuse(table.rows, marks, "file.simulated")
    rows = table.rows.select(
        "line",
        epidemic=table.decode(named, _name, pl.String()) if named else pl.lit("own"),
        source=pl.lit("file"),
        country=table.decode(place, lambda label: _name(country_code(label)), pl.String()),
        date=row_dates(table, columns),
        edition=pl.lit(None, pl.Date),
    ).with_columns(name="country")
    if unknown := [code for code in rows["country"].unique().sort() if not country(code)]:
        table.notes.append(say("spread.import.unknown", names=some(unknown)))
    return to_batch(with_counts(table, rows, *found, doubt="refuse"), table)


def with_counts(
    table: Table,
    rows: pl.DataFrame,
    cases: str | None,
    deaths: str | None,
    population: str | None,
    *,
    doubt: Doubt,
) -> pl.DataFrame:
    """Rows that say whose and when, with the numbers in these columns of the table.

    Counts can be negative, which corrects earlier days. An empty cell is no report.
    """
    for name, column in zip(_COUNTS, (cases, deaths, population), strict=True):
        table.read_as(column, name)
        if f"{column} #2" in table.columns:
            raise BadRequest("file.column_twice", column=table.title(str(column)))
        values = numbers(table, column, doubt) if column else pl.lit(None, pl.Float64)
        rows = rows.with_columns(values.alias(name))
        refuse(rows, pl.col(name).abs() > LARGEST, "file.bad_count")
    refuse(rows, pl.col("population") <= 0, "spread.import.bad_population")
    return rows


def to_batch(rows: pl.DataFrame, table: Table) -> Batch:
    key = "epidemic", "country", "date"
    refuse(
        rows, (pl.col("date") > dt.date.today()) & pl.col("deaths").is_not_null(), "file.future_day"
    )
    for count in (pl.col("cases"), pl.col("deaths")):
        refuse(rows, count.min().over(key) != count.max().over(key), "spread.import.repeated")
    if rows.select(pl.all_horizontal(pl.col("cases", "deaths").is_null()).all()).item():
        raise BadRequest("file.no_rows")
    rows = rows.select(*key, "name", "cases", "deaths", "population", "source", "edition")
    return Batch(table.origin, epidemic=rows.sort("date"), notes=tuple(table.notes))


def _name(label: str) -> str | None:
    return label if 0 < len(label) <= _LONGEST_NAME else None
