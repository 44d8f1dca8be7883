"""INE's tables as its site shows them: some variables across the top, the rest down the side.

No variable is named there, so each label is known by what it says. The cells are then laid out
one a row, and read like any other of INE's tables.
"""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import say
from ...domain.batch import Batch, Reading
from .. import limits
from ..parsing.dates import month_number, parse_week, readings
from ..parsing.faults import some, where
from ..parsing.labels import parse_age, parse_sex
from ..parsing.table import Table
from ..parsing.text import bare
from . import common, csv_table

_PLACE, _SEX, _AGE, _KIND, _PERIOD = "Comunidades", "Sexo", "Edad", "Tipo de dato", "Periodo"
_PROVINCES = "Comunidades y provincias"
_UNKNOWN = "?"
_ONLY_INE = re.compile(r"\d{4}sm\d\d?|dato base|total nacional|1 de [a-z]+ de \d{4}")
_KINDS = re.compile(r"dato base|(acumulado|variacion|diferencia)\b.*")
_SMALLER_PLACE = re.compile(r"([0-4]\d|5[0-2])(\d{3})? \D+")

Labels = dict[str, str]
"""A label for each variable."""


class _Line(NamedTuple):
    number: int
    labels: list[str]
    values: list[str]


def recognises(table: Table) -> bool:
    if table.header[0]:
        return False
    above = table.text[: min(table.start, 4000)].lower()
    return b"unidades:" in above or any(_ONLY_INE.fullmatch(bare(one)) for one in table.header)


def read_table(table: Table) -> Batch:
    limits.check("rows", table.text.count(table.separator.encode()))
    heads, lines = _split(table)
    _refuse_unknown([*(one for head in heads for one in head), *_side_labels(lines)])
    columns = _across(heads)
    cells = [
        side | top | {"Total": value, "line": line.number}
        for line, side in _down(lines)
        for top, value in zip(columns, [*line.values, *[""] * len(columns)], strict=False)
    ]
    used = {variable for cell in cells for variable in cell}
    if not {_PLACE, _PERIOD} <= used:
        raise BadRequest("ine.cross_lacks")
    header = tuple(name for name in (_PLACE, _SEX, _AGE, _KIND, _PERIOD, "Total") if name in used)
    # Madrid is a province only among provinces.
    of_provinces = any(map(common.is_province, {str(cell.get(_PLACE, "")) for cell in cells}))
    titles = (_PROVINCES if name == _PLACE and of_provinces else name for name in header)
    long = replace(table, header=tuple(titles))
    rows = pl.DataFrame(cells, dict.fromkeys(header, pl.String()) | {"line": pl.UInt32()})
    long.rows = rows.select(
        pl.col(header).fill_null("Total").cast(pl.Categorical(pl.Categories.random())), "line"
    ).rename(dict(zip(header, long.columns, strict=True)))
    batch = csv_table.read_table(long)
    return replace(batch, reading=Reading(say("file.format.ine_cross")))


def _split(table: Table) -> tuple[list[list[str]], list[_Line]]:
    """The header's rows over the values, and the lines below it down to the last with a value."""
    reader = csv.reader(io.StringIO(table.text.decode()), delimiter=table.separator)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise BadRequest("file.bad_quotes", where=where([reader.line_num])) from error

    def is_head(row: tuple[int, list[str]]) -> bool:
        return any(row[1]) and not row[1][0]

    above = [row for row in rows if row[0] <= table.header_line]
    below = rows[len(above) :]
    lower = list(takewhile(is_head, below))
    heads = [cells for _, cells in (*reversed([*takewhile(is_head, above[::-1])]), *lower)]
    filled = [place for cells in heads for place, cell in enumerate(cells) if cell]
    start, end = min(filled), max(filled) + 1
    lines = [
        _Line(number, list(filter(None, cells[:start])), cells[start:])
        for number, cells in below[len(lower) :]
        if any(cells)
    ]
    lines = _without_notes(lines)
    if ragged := [line.number for line in lines if any(line.values[end - start :])]:
        raise BadRequest("file.ragged", where=where(ragged))
    return [[*cells[start:end], *[""] * (end - len(cells))] for cells in heads], lines


def _without_notes(lines: list[_Line]) -> list[_Line]:
    """Below the last value, everything from the first unknown label on is a note."""
    end = max((place + 1 for place, line in enumerate(lines) if any(line.values)), default=0)
    blank = takewhile(lambda line: _UNKNOWN not in map(_variable, line.labels), lines[end:])
    return [*lines[:end], *blank]


def _side_labels(lines: list[_Line]) -> list[str]:
    return [label for line in lines for label in line.labels]


def _refuse_unknown(labels: list[str]) -> None:
    if unknown := [label for label in labels if label and _variable(label) == _UNKNOWN]:
        if any(_SMALLER_PLACE.fullmatch(label) for label in unknown):
            raise BadRequest("ine.smaller_places")
        raise BadRequest("file.other_ine_table", table=some(unknown))


def _across(heads: list[list[str]]) -> list[Labels]:
    """Each column's labels. One holds until the next in its row."""
    columns: list[Labels] = [{} for _ in heads[0]]
    for head in heads:
        label = ""
        for column, cell in zip(columns, head, strict=True):
            label = cell or label
            if variable := _variable(label):
                column[variable] = label
    return columns


def _down(lines: list[_Line]) -> Iterator[tuple[_Line, Labels]]:
    """The lines of values, each with its own labels and those of the headings above it.

    A label ends those nested in it. `Total` says nothing, which is right as INE puts it first.
    """
    order = _nesting(lines)
    valued = {_variable(line.labels[-1]) for line in lines if line.labels and any(line.values)}
    current: Labels = {}
    for line in lines:
        for label in line.labels:
            if variable := _variable(label):
                outer = order[: order.index(variable)]
                current = {name: current[name] for name in outer if name in current}
                current[variable] = label
        # A line without values is a heading, unless its like have some: then they are blank.
        if any(line.values) or _variable(line.labels[-1]) in valued - {None}:
            yield line, current.copy()


def _nesting(lines: list[_Line]) -> list[str]:
    """The side's variables from the outermost, whose labels stand furthest above their values.

    Indentation would tell, but spreadsheets lose it. Of two as far, the inner has more lines.
    """
    heights: dict[str, list[int]] = {}
    height = len(lines)
    for line in reversed(lines):
        height = 0 if any(line.values) else height
        for label in reversed(line.labels):
            if variable := _variable(label):
                heights.setdefault(variable, []).append(height)
            height += 1
    from_the_top = dict.fromkeys(filter(None, map(_variable, _side_labels(lines))))
    return sorted(from_the_top, key=lambda name: (-min(heights[name]), len(heights[name])))


def _is_date(label: str) -> bool:
    """A date and nothing else: a note can hold one too."""
    others = set(re.findall("[a-z]{3,}", bare(label))) - {"del"}
    return any(readings(label)) and all(map(month_number, others))


@lru_cache(maxsize=4096)
def _variable(label: str) -> str | None:
    """None for a total that could be any variable's."""
    text = bare(label)
    if text in ("", "total", "poblacion", "numero", "defunciones"):
        return None
    if _KINDS.fullmatch(text):
        return _KIND
    if re.fullmatch(r"\d{4}", text) or parse_week(label) or _is_date(label):
        return _PERIOD
    if common.territory(label, provinces=True):
        return _PLACE
    if parse_sex(label):
        return _SEX
    # A bare number could as well be the size of a household.
    return _AGE if parse_age(label) and not text.isdecimal() else _UNKNOWN
