"""Eurostat's TSV: one series a row, one period a column."""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..errors import MonitorError
from ..i18n import say
from . import limits
from .batch import Batch
from .eurostat import Cube, check_table, is_period, parse_flags, to_batch
from .faults import some, where
from .numbers import MISSING
from .table import Table
from .text import bare, quoted

_CELL = re.compile(r"(:|-?\d[\d.,' ]*(?:e[+-]?\d\d?)?) ?([a-z]{0,4} ?(?:[@|][a-z]+)?)")
_GROUPED = re.compile(r"-?[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*")


def recognises(table: Table) -> bool:
    return any("\\time" in cell.lower() for cell in (table.header[0], *table.header[-1:])) or (
        any("\\time" in cell.lower() for cell in table.header[1:8])
    )


def read_table(table: Table) -> Batch:
    """Few cells differ, so each spelling is read once, and the values are gathered from those."""
    key_columns, dimensions, period_columns, periods = _layout(table.header)
    check_table(None, dimensions)
    limits.check("cells", table.text.count(b"\n") * len(periods))
    width = len(table.header)
    if others := set(range(width)) - {*key_columns, *period_columns}:
        ignored = some(table.header[column] for column in sorted(others))
        table.notes.append(say("file.note.ignored_columns", columns=ignored))
    side_by_side = period_columns == tuple(range(len(key_columns), width))
    spellings = _Spellings()
    labels, lines, found = [], [], []
    for line, cells in table.records():
        if not any(map(str.strip, cells[1:])) and cells[:1] != [] and "," not in cells[0]:
            continue  # an empty row or a footnote
        if not any(map(str.strip, cells)) or "\\time" in cells[0].lower():
            if cells and cells[0].strip() and tuple(map(str.strip, cells)) != table.header:
                raise MonitorError("file.ragged", where=where([line]))
            continue
        if len(cells) < width or any(map(str.strip, cells[width:])):
            raise MonitorError("file.ragged", where=where([line]))
        key = ",".join(cells[column] for column in key_columns).split(",")
        if len(key) != len(dimensions):
            text, column = quoted(",".join(key)), table.title(table.columns[key_columns[0]])
            raise MonitorError("file.bad_label", where=where([line]), column=column, text=text)
        spellings.line = line
        row = (
            cells[len(key_columns) : width] if side_by_side else [cells[c] for c in period_columns]
        )
        found.append(np.fromiter(map(spellings.__getitem__, row), np.uint32, len(row)))
        labels.append(dict(zip(dimensions, key, strict=True)))
        lines.append(line)
    if not found or not periods:
        raise MonitorError("file.no_rows")
    indices = np.stack(found)
    values, flags = np.array(spellings.counts), np.array(spellings.flags, np.uint8)
    present = ~np.isnan(values)[indices]
    series, period = (axis.astype(np.uint32) for axis in np.nonzero(present))
    indices = indices[present]
    places = np.array(lines, np.uint32)[series]
    cube = Cube(labels, periods, series, period, values[indices], flags[indices], places)
    return to_batch(cube, table.origin, table.notes)


class _Spellings(dict[str, int]):
    """Numbers each new spelling of a cell, and keeps what it means under that number."""

    def __init__(self) -> None:
        self.counts: list[float] = []
        self.flags: list[int] = []
        self.line = 0

    def __missing__(self, cell: str) -> int:
        meaning = _value(cell)
        if meaning is None:
            raise MonitorError("file.bad_cell", where=where([self.line]), text=quoted(cell))
        self[cell] = len(self.counts)
        self.counts.append(meaning[0])
        self.flags.append(meaning[1])
        return self[cell]


def _value(cell: str) -> tuple[float, int] | None:
    if cell.strip().isdecimal():
        return float(cell), 0
    text = bare(cell)
    match = _CELL.fullmatch(text)
    if text in MISSING or (match and match[1] == ":"):
        return np.nan, 0
    if match is None:
        return None
    number = match[1].strip()
    # Eurostat counts whole people, so a mark before three digits is one of thousands.
    digits = re.sub("[.,' ]", "", number) if _GROUPED.fullmatch(number) else number
    try:
        return float(digits.replace(",", ".")), parse_flags(match[2])
    except ValueError:
        return None


@lru_cache(maxsize=4)
def _layout(
    header: Sequence[str],
) -> tuple[range, list[str], tuple[int, ...], tuple[str, ...]]:
    """The key's columns and dimensions, and the periods' columns and labels.

    The key is one cell, or several where a spreadsheet has split it at its commas.
    """
    corner = next(number for number, cell in enumerate(header) if "\\time" in cell.lower())
    keys = range(corner if "," in header[corner] else 0, corner + 1)
    names = ",".join(header[column] for column in keys).partition("\\")[0]
    columns = tuple(number for number, cell in enumerate(header) if is_period(cell))
    return keys, [bare(n) for n in names.split(",")], columns, tuple(header[c] for c in columns)
