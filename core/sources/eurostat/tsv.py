"""Eurostat's TSV: one series a row, one period a column."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ...base.errors import BadRequest
from ...base.i18n import say
from ...domain.batch import Batch, Reading
from .. import limits
from ..parsing.faults import some, where
from ..parsing.table import Table
from ..parsing.text import bare, quoted
from .cube import Cube, check_table, is_kept, is_period, is_row_number, to_batch
from .labels import parse_cell

# R turns the marks of a header into points, and puts an X before a number.
_CORNER = re.compile(r"\\time|geo\.time", re.IGNORECASE)
_CELLS_AT_ONCE = 500_000


class _Layout(NamedTuple):
    keys: range
    """The key's column, or several where a spreadsheet has split it at its commas."""
    dimensions: list[str]
    columns: tuple[int, ...]
    periods: tuple[str, ...]
    others: list[str]


def recognises(table: Table) -> bool:
    """With a `value`, it has been melted to one cell a row."""
    return _corner(table.header) is not None and not {"value", "values"} & set(table.header)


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
        limits.check("rows", sum(len(part[0]) for part in parts))
    if not parts:
        raise BadRequest("file.no_rows")
    row, column, values, flags = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    cube = Cube(labels, layout.periods, row, column, values, flags, np.array(lines, np.uint32)[row])
    return replace(to_batch(cube, table.origin, table.notes), reading=_reading(layout))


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
                raise BadRequest("file.ragged", where=where([line]))
            key = ",".join(cells[layout.keys[0] :][:keys])
            row = "\t".join(cells[column].replace("\t", " ") for column in layout.columns)
        if "\\time" in key.lower() and tuple(map(str.strip, row.split("\t"))) == layout.periods:
            continue  # files that were joined end to end
        if key.count(",") != len(layout.dimensions) - 1:
            title, text = ",".join(layout.dimensions), quoted(key)
            raise BadRequest("file.bad_label", where=where([line]), column=title, text=text)
        yield line, dict(zip(layout.dimensions, key.split(","), strict=True)), row


def _cells(rows: dict[int, str], lines: Sequence[int]) -> tuple[NDArray[Any], ...]:
    """The row, column, value and flags of each cell that has a value."""
    numbers = np.array(list(rows), np.uint32)
    cells = pl.Series(list(rows.values())).str.split("\t").explode()
    spellings = cells.unique()
    indices = cells.cast(pl.Enum(spellings)).to_physical().to_numpy().reshape(len(rows), -1)
    meanings = list(map(parse_cell, spellings))
    if None in meanings:
        row, column = np.argwhere(np.array([one is None for one in meanings])[indices])[0]
        text = quoted(spellings[int(indices[row, column])])
        raise BadRequest("file.bad_cell", where=where([lines[numbers[row]]]), text=text)
    values, flags = np.array(meanings).T
    present = ~np.isnan(values)[indices]
    row, column = (axis.astype(np.uint32) for axis in np.nonzero(present))
    indices = indices[present]
    return numbers[row], column, values[indices], flags.astype(np.uint8)[indices]


def _reading(layout: _Layout) -> Reading:
    """The periods as one line, for there can be more than a thousand."""
    span = " … ".join(dict.fromkeys((quoted(min(layout.periods)), quoted(max(layout.periods)))))
    read = [(name, say(f"file.role.{name}")) for name in layout.dimensions]
    left = [(quoted(title), None) for title in layout.others]
    return Reading(
        say("file.format.eurostat_tsv"), (*read, (span, say("file.role.periods")), *left)
    )


def _corner(header: tuple[str, ...]) -> int | None:
    """The last column of the key, if this is such a header."""
    for number, cell in enumerate(header):
        if _CORNER.search(cell):
            return number
        if (
            cell.lower() == "geo"
            and number
            and re.match(r"X?\d{4}\D?W", "".join(header[number + 1 :][:1]))
        ):
            return number if {"unit", "sex"} & set(map(str.lower, header)) else None
    return None


@lru_cache(maxsize=4)
def _layout(header: tuple[str, ...]) -> _Layout:
    corner = _corner(header) or 0
    alone = re.search(r"[,.]geo", header[corner], re.IGNORECASE) or "," in header[corner]
    keys = range(corner if alone else int(is_row_number(header[0])), corner + 1)
    names = re.split(r"\\|\.time", ",".join(header[column] for column in keys).lower())[0]
    columns = tuple(number for number, cell in enumerate(header) if is_period(cell))
    if not columns:
        raise BadRequest("file.other_periods", periods=some(header[corner + 1 :]))
    others = [c for n, c in enumerate(header) if c and n not in keys and not is_period(c)]
    periods = tuple(header[column].removeprefix("X").replace(".W", "W") for column in columns)
    return _Layout(keys, [bare(name) for name in re.split("[,.]", names)], columns, periods, others)
