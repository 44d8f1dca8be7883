"""Eurostat's tables of one cell a row, with codes, labels or both.

These are SDMX-CSV 1.0 and 2.0, the former browser's export, and what R or pandas save.
"""

import re
from itertools import pairwise

import numpy as np
import polars as pl

from ...base.i18n import say
from ...domain.batch import Batch
from ...domain.weeks import Week
from ..parsing.dates import readings
from ..parsing.numbers import counts
from ..parsing.table import Table
from .cube import DIMENSIONS, Cube, check_table, is_row_number, to_batch
from .labels import dimension, parse_flags

_VALUE = re.compile("obs value( .*)?|observation value|values?|valeur|wert")
_FLAG = re.compile("obs flag( .*)?|observation status flag.*|flags?( and footnotes)?")
_ASIDE = re.compile(
    "last update|conf(identiality)? status.*|structure|action|(note|remark|comment|source)s?"
)


def recognises(table: Table) -> bool:
    value = _matching(table, _VALUE)
    if not value or not (found := _dimensions(table)).get("time"):
        return False
    # `geo,time,value` alone could be anybody's table of anything.
    return value.startswith("obs") or ("geo" in found and bool(found.keys() & {"unit", "freq"}))


def read_table(table: Table) -> Batch:
    dimensions = _dimensions(table)
    time, value, flag = dimensions.pop("time"), _matching(table, _VALUE), _matching(table, _FLAG)
    for name, column in {**dimensions, "period": time, "count": value, "flags": flag}.items():
        table.read_as(column, name)
    _check(table, dimensions)
    values = counts(table, value, "thousands")
    present = values.is_not_null()
    periods = _periods(table, time, dimensions.get("freq"))
    period = table.spread(time, pl.Series(range(len(periods)), dtype=pl.UInt32))
    flags = table.decode(flag, parse_flags, pl.UInt8()) if flag else present.cast(pl.UInt8) * 0
    keys = table.rows.select(**dimensions)
    _, first, series = np.unique(keys.hash_rows().to_numpy(), True, True)
    arrays = (pl.Series(series), period, values, flags, table.rows["line"])
    cube = Cube(keys[first].to_dicts(), periods, *(a.filter(present).to_numpy() for a in arrays))  # type: ignore[arg-type]
    return to_batch(cube, table.origin, table.notes)


def _matching(table: Table, names: re.Pattern[str]) -> str:
    return next(filter(names.fullmatch, table.columns), "")


def _dimensions(table: Table) -> dict[str, str]:
    """For each, the column of codes if there is one, else that of labels."""
    found: dict[str, str] = {}
    # `sex` and `Sex` read alike, so either of them will do.
    for column, title in sorted(zip(table.columns, table.header, strict=True), key=_codes_first):
        if name := dimension(title):
            found.setdefault(name, column)
    if "variable" in table.columns:  # as pandas calls the periods of a melted TSV
        found.setdefault("time", "variable")
    return {name: found[name] for name in (*DIMENSIONS, "time") if name in found}


def _codes_first(named: tuple[str, str]) -> tuple[bool, bool]:
    column, title = named
    code = re.split(r"[:\\]", title.lower())[0].strip()
    return code != "time_period", code not in DIMENSIONS or "#" in column


def _periods(table: Table, column: str, frequency: str | None) -> tuple[str, ...]:
    """R writes a week as its Monday."""
    labels = tuple(table.meanings(column, lambda label: label.partition(":")[0] or None))
    whole = [
        readings(label)[0] if re.match(r"\d{4}-\d\d-\d\d", label) else None
        for label in table.labels(column)
    ]
    mondays = [day for day in whole if day and day.weekday() == 0]
    weekly = frequency and set(table.labels(frequency)) == {"W"}
    if len(mondays) == len(labels) and (
        weekly or any((later - day).days == 7 for day, later in pairwise(sorted(mondays)))
    ):
        return tuple(str(Week.of(day)) for day in mondays)
    return labels


def _check(table: Table, dimensions: dict[str, str]) -> None:
    flow, name = table.find("dataflow", "structure id"), table.find("structure name")
    if flow is None:
        others = [
            column
            for column in table.unread()
            if not (dimension(table.title(column)) or _ASIDE.fullmatch(column))
            and not is_row_number(column)
            and not (_VALUE.fullmatch(column) or _FLAG.fullmatch(column))
        ]
        check_table(None, [*dimensions, *others])
        table.notes.append(say("file.note.unnamed_table"))
        return
    table.read_as(flow, "table")
    for label in table.labels(flow):
        code = re.search(r":(\w+)", label)
        title = table.rows[name][0] if name else ""
        if label:
            check_table(code[1] if code else label, dimensions, title)
