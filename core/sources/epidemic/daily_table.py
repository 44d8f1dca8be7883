"""The plain table of an epidemic: `country,date,cases,deaths,population`."""

import polars as pl

from ...base.errors import MonitorError
from ...base.i18n import say
from ...domain.batch import Batch
from ...domain.regions import country
from .. import limits
from ..parsing.countries import country_code
from ..parsing.faults import refuse, some
from ..parsing.numbers import LARGEST, Doubt, numbers
from ..parsing.table import Table
from ..plain import counts_table
from ..plain.time_columns import row_dates

_CASES = ("cases", "casos", "new cases", "casos nuevos")
_DEATHS = ("deaths", "new deaths", *counts_table.NAMES["deaths"].split("|"))
_EPIDEMIC = ("epidemic", "epidemia")
_COUNTRY = ("country", "pais", "country code", "region")
_LONGEST_NAME = 100


def recognises(table: Table) -> bool:
    """Deaths alone are those of all causes, unless the table names an epidemic."""
    roles = counts_table.columns_of(table).keys()
    dated = "date" in roles or roles >= {"year", "month", "day"}
    return dated and bool(table.find(*_COUNTRY) and table.find(*_CASES, *_EPIDEMIC))


def read_table(table: Table) -> Batch:
    columns = counts_table.columns_of(table)
    place, named = table.find(*_COUNTRY), table.find(*_EPIDEMIC)
    assert place is not None
    limits.check("regions", table.labels(place).len())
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
    found = table.find(*_CASES), table.find(*_DEATHS), columns.get("population")
    return with_counts(table, rows, *found, doubt="refuse")


def with_counts(
    table: Table,
    rows: pl.DataFrame,
    cases: str | None,
    deaths: str | None,
    population: str | None,
    *,
    doubt: Doubt,
) -> Batch:
    """The batch of rows that say whose and when, with the numbers in these columns of the table.

    Counts can be negative, which corrects earlier days. An empty cell is no report.
    """
    for name, column in (("cases", cases), ("deaths", deaths), ("population", population)):
        if f"{column} #2" in table.columns:
            raise MonitorError("file.column_twice", column=table.title(str(column)))
        values = numbers(table, column, doubt) if column else pl.lit(None, pl.Float64)
        rows = rows.with_columns(values.alias(name))
        refuse(rows, pl.col(name).abs() > LARGEST, "file.bad_count")
    refuse(rows, pl.col("population") <= 0, "spread.import.bad_population")
    key = "epidemic", "country", "date"
    for count in (pl.col("cases"), pl.col("deaths")):
        refuse(rows, count.min().over(key) != count.max().over(key), "spread.import.repeated")
    if rows.select(pl.all_horizontal(pl.col("cases", "deaths").is_null()).all()).item():
        raise MonitorError("file.no_rows")
    rows = rows.select(*key, "name", "cases", "deaths", "population", "source", "edition")
    return Batch(table.origin, epidemic=rows.sort("date"), notes=tuple(table.notes))


def _name(label: str) -> str | None:
    return label if 0 < len(label) <= _LONGEST_NAME else None
