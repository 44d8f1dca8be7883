"""A sheet from Eurostat's data browser: a pivot table below the dimensions that it holds fixed."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from ...base.errors import BadRequest
from ...base.i18n import say
from ...domain.batch import Batch, Reading
from ..parsing.faults import where
from ..parsing.table import Table
from ..parsing.text import quoted
from .cube import Cube, check_table, to_batch
from .labels import dimension, parse_cell, parse_flags

MARK = b"[ESTAT]"
_AXIS = re.compile(r"TIME(_PERIOD)?|[A-Z][A-Z_0-9]+ \(\w+\)")
_CODE = re.compile(r"(.*?) ?\[([^\]]+)\]")

Labels = dict[str, str]
"""By dimension."""


class _Cell(NamedTuple):
    labels: Labels
    value: float
    flags: int
    line: int


def recognises(table: Table) -> bool:
    return MARK in table.text[:300] and _AXIS.fullmatch(table.header[0]) is not None


def read_table(table: Table) -> Batch:
    whole = replace(table, start=0, header_line=0).records()
    rows = [(line, [cell.strip() for cell in cells]) for line, cells in whole]
    above = [cells for line, cells in rows if line < table.header_line]
    pivot = list(takewhile(lambda row: any(row[1]), rows[len(above) :]))
    *across, down = (cells for _, cells in takewhile(lambda row: _is_axis(row[1]), pivot))
    down = list(takewhile(bool, down))
    titles = [*down, *(cells[0] for cells in across)]
    fixed = _fixed(above, titles)
    cells = list(_cells(pivot[len(across) + 1 :], down, _columns(across, len(down)), fixed))
    batch = to_batch(_cube(cells), table.origin, table.notes)
    roles = {title: dimension(title) for title in (*titles, *(row[0] for row in above if row))}
    columns = tuple(
        (quoted(title), say(f"file.role.{'period' if name == 'time' else name}"))
        for title, name in roles.items()
        if name
    )
    return replace(batch, reading=Reading(say("file.format.eurostat_sheet"), columns))


def _is_axis(cells: list[str]) -> bool:
    return _AXIS.fullmatch(cells[0]) is not None and (
        dimension(cells[0]) is not None or "(Labels)" in cells[0] or "(Codes)" in cells[0]
    )


def _fixed(above: list[list[str]], titles: list[str]) -> Labels:
    """The dimensions that the lines above the table give, once it is known to be one of ours."""
    fixed: Labels = {}
    title, code, others = "", None, []
    for name, value, *_ in (filled for cells in above if len(filled := [*filter(None, cells)]) > 1):
        coded = _CODE.fullmatch(value)
        if known := dimension(name):
            fixed[known] = coded[2] if coded else value
        elif not name.endswith(":"):
            others.append(name)
        elif coded and code is None:
            title, code = coded.groups()
    names = {dimension(name) or name for name in (*fixed, *titles, *others)}
    check_table(code, sorted(names - {"time"}), title)
    if "time" not in names or not titles:
        raise BadRequest("file.eurostat_workbook", table=quoted(title, 160))
    return fixed


def _columns(across: list[list[str]], first: int) -> dict[int, Labels]:
    """The labels of each column of values. A merged label holds until the next."""
    columns: dict[int, Labels] = {}
    latest = [""] * len(across)
    for number in range(first, max(map(len, across), default=0)):
        cells = ["".join(row[number : number + 1]) for row in across]
        if any(cells):
            latest = [cell or before for cell, before in zip(cells, latest, strict=True)]
            columns[number] = _labels([row[0] for row in across], latest)
    return columns or {first: {}}


def _labels(titles: list[str], cells: list[str]) -> Labels:
    """Codes come before labels, and are preferred."""
    pairs = list(zip(titles, cells, strict=False))
    return {str(dimension(title)): cell for title, cell in reversed(pairs)}


def _cells(
    rows: list[tuple[int, list[str]]], down: list[str], columns: dict[int, Labels], fixed: Labels
) -> Iterator[_Cell]:
    for line, cells in rows:
        labels = fixed | _labels(down, cells)
        for number, more in columns.items():
            text, beside = [*cells[number : number + 2], "", ""][:2]
            if (found := parse_cell(text)) is None:
                raise BadRequest("file.bad_cell", where=where([line]), text=quoted(text))
            flags = 0 if number + 1 in columns else parse_flags(beside)
            if not np.isnan(found[0]):
                yield _Cell(labels | more, found[0], found[1] | flags, line)


def _cube(cells: list[_Cell]) -> Cube:
    series: dict[tuple[tuple[str, str], ...], int] = {}
    periods: dict[str, int] = {}
    in_period = [periods.setdefault(cell.labels.pop("time"), len(periods)) for cell in cells]
    in_series = [series.setdefault(tuple(cell.labels.items()), len(series)) for cell in cells]
    return Cube(
        [dict(key) for key in series],
        tuple(periods),
        np.array(in_series),
        np.array(in_period),
        np.array([cell.value for cell in cells]),
        np.array([cell.flags for cell in cells], np.uint8),
        np.array([cell.line for cell in cells], np.uint32),
    )
