"""Where a text's table could begin: any of its first lines may be the header."""

import csv
import re
from collections.abc import Iterator
from functools import lru_cache

from .table import Table, csv_reader

SEPARATORS = "\t;|,"  # the comma last, as it also occurs within cells
_LINES_ABOVE = 60
_LONGEST_HEADER = 200_000


def candidates(
    text: bytes, origin: str, *, from_workbook: bool = False, dataset: str | None = None
) -> Iterator[Table]:
    """The table as it would be if each of the first lines, by each separator, were its header."""
    start = 0
    for number in range(1, _LINES_ABOVE + 1):
        end = text.find(b"\n", start) + 1 or len(text)
        below = _end_of_record(text, start, end)
        line = (
            text[start:below].decode().lstrip("\ufeff") if below - start < _LONGEST_HEADER else ""
        )
        last = number + text.count(b"\n", end, below)
        for separator in filter(line.count, SEPARATORS):
            if len(header := _header(line, separator)) > 1:
                yield Table(origin, text, separator, header, last, below, from_workbook, dataset)
        start = end


def _end_of_record(text: bytes, start: int, end_of_line: int) -> int:
    """A header goes on over several lines if one of its cells has line breaks within its quotes."""
    end = end_of_line
    while text.count(b'"', start, end) % 2:
        if (
            end == len(text)
            or text.count(b"\n", start, end) > _LINES_ABOVE
            or end - start > _LONGEST_HEADER
        ):
            return end_of_line
        end = text.find(b"\n", end) + 1 or len(text)
    opens_cell = re.search(
        rb'(^|[\t;|,\xbf]) *"', text[start : min(end_of_line, start + _LONGEST_HEADER)]
    )
    return end if opens_cell else end_of_line


@lru_cache(maxsize=4)
def _header(line: str, separator: str) -> tuple[str, ...]:
    try:
        cells = [cell.strip() for cell in next(csv_reader(line, separator))]
    except csv.Error:
        return ()
    while cells and not cells[-1]:
        cells.pop()
    return tuple(cells)
