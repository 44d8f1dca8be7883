"""Karlinsky and Kobak's World Mortality Dataset. Only its weekly series are of use here."""

import polars as pl

from ..base.i18n import say
from ..domain.batch import Batch
from .parsing.labels import ages, parse_code, sexes
from .parsing.numbers import as_published, counts, whole_numbers
from .parsing.row_checks import checked_deaths, without_own_week_53
from .parsing.table import Table
from .parsing.text import bare, tidy
from .plain.unread_columns import check_unread

_UNITS = ("weekly", "monthly", "quarterly")
_ROLES = {
    "iso3c": "region",
    "country name": "name",
    "year": "year",
    "time": "week",
    "time unit": "freq",
    "deaths": "deaths",
}


def recognises(table: Table) -> bool:
    return {"iso3c", "year", "time", "time unit", "deaths"} <= set(table.columns)


def read_table(table: Table) -> Batch:
    for column, role in _ROLES.items():
        table.read_as(table.find(column), role)
    units = table.decode("time unit", lambda u: bare(u) if bare(u) in _UNITS else None, pl.String())
    for unit in _UNITS[1:]:
        if left := table.rows["iso3c"].filter(units == unit).n_unique():
            table.notes.append(say(f"file.note.{unit}", count=left))
    table.keep(units == "weekly")
    check_unread(table, ("iso3c", "year", "time"))
    rows = table.rows.select(
        "line",
        sexes(table, None),
        *ages(table, None),
        dataset=pl.lit("world", pl.Categorical),
        region=table.decode("iso3c", parse_code, pl.Categorical()),
        name=table.find("country name") or "iso3c",
        year=whole_numbers(table, "year"),
        week=whole_numbers(table, "time"),
        deaths=counts(table, "deaths", as_published(table)),
    )
    deaths = checked_deaths(without_own_week_53(rows, table.notes), "world", table.notes)
    named = rows.select("region", "name").unique(maintain_order=True).rows()
    names = {("world", code): tidy(name) for code, name in named if name}
    return Batch(table.origin, deaths, names=names, notes=tuple(table.notes))
