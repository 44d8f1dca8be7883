"""INE's CSV tables of population and of weekly deaths, whole or exported in part."""

import re

import polars as pl

from ...base.errors import MonitorError
from ...base.i18n import say
from ...domain.batch import Batch
from ..parsing.dates import dates, parse_week, readings
from ..parsing.faults import some
from ..parsing.labels import TOTALS, ages, sexes
from ..parsing.numbers import counts
from ..parsing.table import Table, candidates
from ..parsing.text import as_utf8, bare
from . import common

_PROVISIONAL_TABLE = "59238"
_TOTALS = TOTALS | {"", "dato base", "numero", "poblacion"}


def read(content: bytes, origin: str) -> Batch:
    """A table's population or weekly deaths.

    The CSV does not say what is provisional, so that is taken from table 59238 in the `origin`.
    """
    table = next(filter(recognises, candidates(as_utf8(content), origin)), None)
    if table is None:
        raise MonitorError("file.unknown")
    return read_table(table)


def recognises(table: Table) -> bool:
    return "total" in table.columns and table.find("periodo", "ano") is not None


def read_table(table: Table) -> Batch:
    place = _starting(table, "comunidad") or table.find("total nacional")
    if place is None or "periodo" not in table.columns:
        raise _other_table(table)
    periods = table.labels("periodo")
    weekly = any("sm" in label.lower() and parse_week(label) for label in periods)
    if not weekly and not any(any(readings(label)) for label in periods):
        raise _other_table(table)
    sex, age = table.find("sexo"), _starting(table, "edad") or _starting(table, "grupo")
    _keep_totals(table, {place, sex, age, "total nacional", "periodo", "total"})
    rows = table.rows.select(
        "line",
        table.decode(place, common.territory, pl.Categorical()).alias("region"),
        sexes(table, sex),
        *ages(table, age),
        counts(table, "total", "thousands").alias("deaths" if weekly else "population"),
    )
    if weekly:
        weeks = pl.DataFrame(
            table.meanings("periodo", parse_week),
            {"year": pl.Int16, "week": pl.Int16},
            orient="row",
        )
        rows = rows.with_columns(table.spread("periodo", part).alias(part.name) for part in weeks)
    else:
        rows = rows.with_columns(
            date=dates(table, "periodo", firsts=True),
            provisional=_PROVISIONAL_TABLE in table.origin,
        )
    return common.to_batch(rows, table.origin, table.notes)


def _keep_totals(table: Table, known: set[str | None]) -> None:
    """Leave out breakdowns by anything else, such as nationality, and running totals."""
    for column in table.columns:
        if column in known:
            continue
        is_total = table.decode(column, lambda label: bare(label) in _TOTALS, pl.Boolean())
        is_dimension = table.columns.index(column) < table.columns.index("total") or re.search(
            "nacionalidad|pais|extranjer|provincia|municipio|tipo de dato", column
        )
        if not is_dimension:
            table.notes.append(say("file.note.ignored_columns", columns=table.title(column)))
        elif not is_total.any():
            raise _other_table(table)
        else:
            table.keep(is_total)


def _starting(table: Table, word: str) -> str | None:
    return next((column for column in table.columns if column.startswith(word)), None)


def _other_table(table: Table) -> MonitorError:
    return MonitorError("file.other_ine_table", table=some(table.header))
