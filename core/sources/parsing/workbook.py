"""Excel workbooks and Parquet files as delimited text, so that one set of readers serves all."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

import polars as pl

from ...base.errors import MonitorError
from .. import limits
from .unpacking import DAMAGE, is_zip

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_DOUBTFUL = r"^-?[1-9][0-9]{0,2}\.[0-9]{3}$"


def is_workbook(content: bytes) -> bool:
    return is_zip(content) or content.startswith((_OLD_EXCEL, b"PAR1"))


def sheets(content: bytes) -> Iterator[tuple[str, bytes]]:
    """Each sheet's name, and its cells as CSV with a line for each row."""
    import fastexcel

    try:
        if content.startswith(b"PAR1"):
            yield "", _parquet(content)
            return
        _check_extent(content)
        book = fastexcel.read_excel(content)
        for name in book.sheet_names:
            rows = _cells(book, name)
            if rows.width:
                yield name, rows.write_csv(include_header=False).encode()
    except (fastexcel.FastExcelError, pl.exceptions.PolarsError, pl.exceptions.PanicException) as e:
        raise MonitorError("file.bad_workbook") from e


def _parquet(content: bytes) -> bytes:
    rows = pl.scan_parquet(io.BytesIO(content))
    height = rows.select(pl.len()).collect().item()
    limits.check("rows", height)
    limits.check("cells", height * len(rows.collect_schema()))
    buffer = io.BytesIO()
    rows.collect().write_csv(buffer)
    return buffer.getvalue()


def _cells(book: Any, name: str) -> pl.DataFrame:
    def load(kind: str) -> pl.DataFrame:
        sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes=kind)
        return pl.DataFrame(sheet) if sheet.width else pl.DataFrame()

    text = load("string")
    if not any(column.str.contains(r"^-?[0-9]+\.[0-9]+$").any() for column in text):
        return text
    # As text, fractions are cut short, and the number 1.234 looks like the text "1.234".
    # Only true numbers can be read as booleans.
    columns = []
    for written, number, truth in zip(text, load("float"), load("boolean"), strict=True):
        exact = number.cast(pl.String).str.replace(f"({_DOUBTFUL})", "${1}0")
        fraction = truth.is_not_null() & (number != number.round()).fill_null(False)
        columns.append(exact.zip_with(fraction, written).alias(written.name))
    return pl.DataFrame(columns)


def _check_extent(content: bytes) -> None:
    """A sheet is loaded as a full rectangle, however few of its cells are filled."""
    if not is_zip(content):
        return
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        for name in filter(re.compile(r"xl/worksheets/[^/]+\.xml").fullmatch, archive.namelist()):
            width = height = 0
            with archive.open(name) as sheet:
                while piece := sheet.read(1 << 22):
                    for letters in set(re.findall(rb' r="([A-Z]{2,3})[0-9]+"[^/>]*>', piece)):
                        places = enumerate(reversed(letters))
                        width = max(width, sum((code - 64) * 26**n for n, code in places))
                    rows = re.findall(rb'<row r="([0-9]{1,9})"', piece[-(1 << 20) :])
                    height = max([height, *map(int, rows)])
            limits.check("cells", width * height * 4)
    except DAMAGE as error:
        raise MonitorError("file.bad_workbook") from error
