"""Eurostat's TSV: one series a row, one period a column."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ...base.errors import MonitorError
from ...base.i18n import say
from ...domain.batch import Batch
from .. import limits
from ..parsing.faults import some, where
from ..parsing.numbers import MISSING
from ..parsing.table import Table
from ..parsing.text import bare, quoted
from .cube import Cube, check_table, is_kept, is_period, parse_flags, to_batch

_CELL = re.compile(r"(:|-?\d[\d.,' ]*(?:e[+-]?\d\d?)?) ?([a-z]{0,4} ?(?:[@|][a-z]+)?)")
_GROUPED = re.compile(r"-?[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*")
_CELLS_AT_ONCE = 500_000


class _Layout(NamedTuple):
    keys: range
    """The key's column, or several where a spreadsheet has split it at its commas."""
    dimensions: list[str]
    columns: tuple[int, ...]
    periods: tuple[str, ...]
    others: list[str]


def recognises(table: Table) -> bool:
    return "\\time" in "".join(table.header).lower()


def read_table(table: Table) -> Batch:
    """Few cells differ, so each spelling is read once, and the values are gathered from those."""
    layout = _layout(table.header)
    check_table(None, layout.dimensions)
    limits.check("cells", table.text.count(b"\n") * len(table.header))
    if layout.others:
        table.notes.append(say("file.note.ignored_columns", columns=some(layout.others)))
    labels: list[dict[str, str]] = []
    lines: list[int] = []

    def kept_rows() -> Iterator[tuple[int, str]]:
        """Most of a whole regional table is of other countries, and its cells need no reading."""
        for line, key, cells in _series(table, layout):
            labels.append(key)
            lines.append(line)
            if is_kept(key["geo"]) or len(lines) == 1:
                yield len(lines) - 1, cells

    parts, rows = [], kept_rows()
    while some_rows := dict(islice(rows, _CELLS_AT_ONCE // len(table.header) + 1)):
        parts.append(_cells(some_rows, lines))
    if not parts:
        raise MonitorError("file.no_rows")
    row, column, values, flags = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    cube = Cube(labels, layout.periods, row, column, values, flags, np.array(lines, np.uint32)[row])
    return to_batch(cube, table.origin, table.notes)


def _series(table: Table, layout: _Layout) -> Iterator[tuple[int, dict[str, str], str]]:
    """Each row's line, its labels, and its cells between tabs."""
    width, keys = len(table.header), len(layout.keys)
    # Nearly every file is as Eurostat wrote it, and its rows need not be taken apart here.
    as_written = table.separator == "\t" and layout.columns == tuple(range(1, width))
    for line, cells in table.records(splits=1 if as_written else -1):
        if (
            as_written
            and len(cells) == 2
            and cells[1].count("\t") == width - 2
            and cells[0].strip()
        ):
            key, row = cells
        else:
            cells = "\t".join(cells).split("\t") if as_written else cells
            if not any(map(str.strip, cells[1:])) and "".join(cells).count(",") < 2:
                continue  # an empty row or a footnote
            if len(cells) < width or any(map(str.strip, cells[width:])):
                raise MonitorError("file.ragged", where=where([line]))
            key = ",".join(cells[layout.keys[0] :][:keys])
            row = "\t".join(cells[column].replace("\t", " ") for column in layout.columns)
        if "\\time" in key.lower() and tuple(map(str.strip, row.split("\t"))) == layout.periods:
            continue  # files that were joined end to end
        if key.count(",") != len(layout.dimensions) - 1:
            title, text = ",".join(layout.dimensions), quoted(key)
            raise MonitorError("file.bad_label", where=where([line]), column=title, text=text)
        yield line, dict(zip(layout.dimensions, key.split(","), strict=True)), row


def _cells(rows: dict[int, str], lines: Sequence[int]) -> tuple[NDArray[Any], ...]:
    """The row, column, value and flags of each cell that has a value."""
    numbers = np.array(list(rows), np.uint32)
    cells = pl.Series(list(rows.values())).str.split("\t").explode()
    spellings = cells.unique()
    indices = cells.cast(pl.Enum(spellings)).to_physical().to_numpy().reshape(len(rows), -1)
    meanings = list(map(_value, spellings))
    if None in meanings:
        row, column = np.argwhere(np.array([one is None for one in meanings])[indices])[0]
        text = quoted(spellings[int(indices[row, column])])
        raise MonitorError("file.bad_cell", where=where([lines[numbers[row]]]), text=text)
    values, flags = np.array(meanings).T
    present = ~np.isnan(values)[indices]
    row, column = (axis.astype(np.uint32) for axis in np.nonzero(present))
    indices = indices[present]
    return numbers[row], column, values[indices], flags.astype(np.uint8)[indices]


@lru_cache(maxsize=8192)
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
def _layout(header: tuple[str, ...]) -> _Layout:
    corner = next((n for n, cell in enumerate(header) if "\\time" in cell.lower()), 0)
    keys = range(corner if "," in header[corner] else 0, corner + 1)
    names = ",".join(header[column] for column in keys).partition("\\")[0]
    columns = tuple(number for number, cell in enumerate(header) if is_period(cell))
    if not columns:
        raise MonitorError("file.other_periods", periods=some(header[corner + 1 :]))
    others = [cell for n, cell in enumerate(header) if n not in keys and not is_period(cell)]
    periods = tuple(header[column] for column in columns)
    return _Layout(keys, [bare(name) for name in names.split(",")], columns, periods, others)
