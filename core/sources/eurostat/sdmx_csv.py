"""Eurostat's SDMX-CSV, 1.0 and 2.0, with codes, labels or both: one cell a row."""

import re

import numpy as np
import polars as pl

from ...domain.batch import Batch
from ..parsing.numbers import counts
from ..parsing.table import Table
from .cube import DIMENSIONS, Cube, check_table, parse_flags, to_batch

# A column goes by its code, by `code: Label`, or by its label alone.
_LABELS = {
    "freq": "time frequency",
    "unit": "unit of measure",
    "sex": "sex",
    "age": "age class",
    "geo": "geopolitical entity reporting",
    "time period": "time",
    "obs value": "observation value",
    "obs flag": "observation status flag v2 structure",
}


def recognises(table: Table) -> bool:
    return all(_column(table, name) for name in ("time period", "obs value"))


def read_table(table: Table) -> Batch:
    dimensions = {name: column for name in DIMENSIONS if (column := _column(table, name))}
    _check(table, dimensions)
    values = counts(table, _column(table, "obs value"), "thousands")
    present = values.is_not_null()
    time, flag = _column(table, "time period"), _column(table, "obs flag")
    periods = tuple(table.meanings(time, lambda label: label.partition(":")[0] or None))
    period = table.spread(time, pl.Series(range(len(periods)), dtype=pl.UInt32))
    flags = table.decode(flag, parse_flags, pl.UInt8()) if flag else present.cast(pl.UInt8) * 0
    keys = table.rows.select(**dimensions)
    _, first, series = np.unique(keys.hash_rows().to_numpy(), True, True)
    arrays = (pl.Series(series), period, values, flags, table.rows["line"])
    cube = Cube(keys[first].to_dicts(), periods, *(a.filter(present).to_numpy() for a in arrays))  # type: ignore[arg-type]
    return to_batch(cube, table.origin, table.notes)


def _column(table: Table, name: str) -> str:
    """The column of codes if there is one, else that of labels, else an empty name."""
    spellings = (name, f"{name} {_LABELS[name]}", _LABELS[name])
    found = [column for column in table.columns if column.partition(" #")[0] in spellings]
    # `sex` and `Sex` read alike, so either of them will do.
    return min(found, key=lambda column: spellings.index(column.partition(" #")[0]), default="")


def _check(table: Table, dimensions: dict[str, str]) -> None:
    flow, name = table.find("dataflow", "structure id"), table.find("structure name")
    if flow is None:
        before = table.columns[: table.columns.index(_column(table, "time period"))]
        others = [c for c in before if c not in (*dimensions.values(), "last update", "#")]
        check_table(None, [*dimensions, *others])
        return
    for label in table.labels(flow):
        code = re.search(r":(\w+)", label)
        title = table.rows[name][0] if name else ""
        if label:
            check_table(code[1] if code else label, dimensions, title)
