"""The country files from which the Human Mortality Database makes STMF, in their own age bands."""

import polars as pl

from ..base.errors import BadRequest
from ..domain.ages import OPEN
from ..domain.batch import Batch
from .parsing.faults import refuse
from .parsing.labels import OLDEST, ages, sexes
from .parsing.numbers import MISSING, as_published, counts
from .parsing.row_checks import checked_deaths, without_own_week_53
from .parsing.table import Table
from .parsing.text import bare
from .parsing.unknown_sex import with_unknown_sex
from .plain.time_columns import numbered_weeks
from .plain.unread_columns import check_unread
from .stmf import country_of

_COUNTRY = ("popcode", "pop code")
_WIDTH = ("ageinterval", "age interval")
_NAMED = ("year", "week", "sex", "age", "deaths")


def recognises(table: Table) -> bool:
    return bool(table.find(*_COUNTRY)) and {"year", "week", "deaths"} <= set(table.columns)


def read_table(table: Table) -> Batch:
    country, width = table.find(*_COUNTRY) or "", table.find(*_WIDTH)
    roles = {country: "region", width: "age_width"} | {table.find(name): name for name in _NAMED}
    for column, role in roles.items():
        table.read_as(column, role)
    key = [column for column in roles if column and column != "deaths"]
    check_unread(table, key, ("time", *filter(table.find, ("sex", "age"))))
    rows = table.rows.select(
        "line",
        sexes(table, table.find("sex"), or_unknown=True),
        *ages(table, table.find("age")),
        *numbered_weeks(table, {"year": "year", "week": "week"}),
        dataset=pl.lit("stmf", pl.Categorical),
        region=table.decode(country, country_of, pl.Categorical()),
        deaths=counts(table, "deaths", as_published(table)),
    )
    rows = without_own_week_53(_in_bands(rows, table, width), table.notes)
    rows = with_unknown_sex(rows, ("year", "week"), "deaths", table.notes)
    return Batch(table.origin, checked_deaths(rows, "stmf", table.notes), notes=tuple(table.notes))


def _in_bands(rows: pl.DataFrame, table: Table, column: str | None) -> pl.DataFrame:
    """An age is the first of its band, and the interval says how many follow."""
    first = pl.col("age_from")
    is_first = (first == pl.col("age_to")) & (first >= 0)
    if column is None:
        if rows.select(is_first.any()).item():
            raise BadRequest("file.missing_columns", columns="AgeInterval")
        return rows
    width = table.decode(column, _width, pl.Int16())
    refuse(rows, is_first & (width == 0), "file.empty_cell", column=table.title(column))
    last = pl.when(first + width > OLDEST).then(OPEN).otherwise(first + width - 1)
    return rows.with_columns(age_to=pl.when(is_first).then(last).otherwise("age_to").cast(pl.Int16))


def _width(label: str) -> int | None:
    """0 where there is none, as beside a total."""
    text = bare(label).removesuffix(".0")
    if text in ("+", "inf"):
        return OPEN
    if text.isdecimal() and len(text) < 4:
        return int(text)
    return 0 if text in (*MISSING, "tot", "unk") else None
