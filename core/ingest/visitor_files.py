"""Checks on a visitor's own files for the Vienna method, before the work that they would cause."""

import polars as pl

from ..base import visitors
from ..base.errors import BadRequest
from ..sources.parsing.candidates import candidates
from ..sources.parsing.table import Table
from ..sources.parsing.text import as_utf8

_DAYS_A_ROW = {"date": 1, "week": 7, "month": 31}
_USUAL_COLUMNS = 5


def check_size(content: bytes, name: str) -> None:
    """Count the lines, without reading them as rows."""
    if len(content) <= visitors.UPLOAD_MEGABYTES * 2**20:
        try:
            text = as_utf8(content)
        except BadRequest:
            return  # the reader says what is wrong with it
        weight = max(map(_weight, candidates(text, "")), default=1)
        if (text.count(b"\n") - 1) * weight <= visitors.UPLOAD_ROWS:
            return
    raise BadRequest(
        "visitors.upload", name=name, megabytes=visitors.UPLOAD_MEGABYTES, rows=visitors.UPLOAD_ROWS
    )


def check_years(deaths: pl.DataFrame, name: str) -> None:
    """The method lays out every day from the first to the last, however few have a row."""
    year = pl.col("date").dt.year()
    if deaths.select(year.max() - year.min() >= visitors.UPLOAD_YEARS).item():
        raise BadRequest("visitors.upload_years", name=name, years=visitors.UPLOAD_YEARS)


def _weight(table: Table) -> float:
    """How many rows in memory each line is worth."""
    days = _DAYS_A_ROW[table.find(*_DAYS_A_ROW) or "date"]
    return max(days, len(table.header) / _USUAL_COLUMNS)
