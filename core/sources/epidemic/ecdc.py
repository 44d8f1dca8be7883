"""ECDC's daily COVID-19 cases and deaths, whose column names changed several times in 2020."""

import re

import polars as pl

from ...base.errors import BadRequest
from ...domain.batch import Batch
from ...domain.regions import country
from .. import limits
from ..parsing.countries import country_code
from ..parsing.faults import refuse
from ..parsing.table import Table
from ..parsing.text import quoted, tidy
from ..plain.time_columns import row_dates
from .daily_table import to_batch, with_counts
from .odd_rows import leave_out_shifted, with_repeats_summed

_CODE = ("geoid", "geo id")
_NAME = ("countriesandterritories", "countries and territories")


def recognises(table: Table) -> bool:
    return {"cases", "deaths"} <= set(table.columns) and table.find(*_CODE) is not None


def read_table(table: Table) -> Batch:
    table.skips_ragged = True
    code = table.find(*_CODE) or ""
    limits.check("regions", table.labels(code).len())
    # The date column comes with its day or its month first, as the last spreadsheet left it.
    when = {part: part for part in ("year", "month", "day")}
    if not when.keys() <= set(table.columns):
        if "daterep" not in table.columns:
            raise BadRequest("file.missing_columns", columns="dateRep")
        when = {"date": "daterep"}
    names = table.find(*_NAME) or code
    for role, column in {"country": code, "name": names, **when}.items():
        table.read_as(column, role)
    numbered = [] if "date" in when else list(when)
    leave_out_shifted(table, numbered, _countries(table, code, names).is_not_null())
    rows = table.rows.select(
        "line",
        epidemic=pl.lit("ecdc"),
        source=pl.lit("ecdc"),
        country=_countries(table, code, names),
        name=table.decode(names, lambda name: quoted(name.replace("_", " ")), pl.String()),
        date=row_dates(table, when),
    ).with_columns(edition=pl.max("date"))
    refuse(rows, pl.col("country").is_null(), "spread.import.no_country")
    population = next((c for c in table.columns if re.fullmatch(r"pop ?data ?\d*", c)), None)
    rows = with_counts(table, rows, "cases", "deaths", population, doubt="thousands")
    return to_batch(with_repeats_summed(rows, table), table)


def _countries(table: Table, by_code: str, names: str) -> pl.Expr:
    """By code, or else by name: programs that take Namibia's `NA` for missing save it empty."""

    def codes(column: str, *, any_code: bool) -> pl.Series:
        found = [country_code(tidy(label)) for label in table.labels(column)]
        kept = [code if country(code) or (any_code and code.isalnum()) else None for code in found]
        return table.spread(column, pl.Series(kept, dtype=pl.String))

    return pl.coalesce(codes(by_code, any_code=True), codes(names, any_code=False))
