"""Excel workbooks and Parquet files as delimited text, so that one set of readers serves all."""

import io
from collections.abc import Iterator
from typing import Any

import polars as pl

from ...base.errors import BadRequest
from . import decoded_size
from .unpacking import DAMAGE, is_zip

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_PARQUET = b"PAR1"
_DOUBTFUL = r"^-?[1-9][0-9]{0,2}\.[0-9]{3}$"


def is_workbook(content: bytes) -> bool:
    return is_zip(content) or content.startswith((_OLD_EXCEL, _PARQUET))


def sheets(content: bytes) -> Iterator[tuple[str, bytes]]:
    """Each sheet's name, and its cells as CSV with a line for each row."""
    import fastexcel

    try:
        _check_size(content)
        if content.startswith(_PARQUET):
            yield "", _parquet(content)
            return
        book = fastexcel.read_excel(content)
        for name in book.sheet_names:
            rows = _cells(book, name)
            if rows.width:
                yield name, rows.write_csv(include_header=False).encode()
    except (fastexcel.FastExcelError, pl.exceptions.PolarsError, pl.exceptions.PanicException) as e:
        raise BadRequest("file.bad_workbook") from e


def _parquet(content: bytes) -> bytes:
    buffer = io.BytesIO()
    pl.read_parquet(io.BytesIO(content)).write_csv(buffer)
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


def _check_size(content: bytes) -> None:
    try:
        if content.startswith(_PARQUET):
            decoded_size.check_parquet(content)
        elif is_zip(content):
            decoded_size.check_zipped(content)
        else:
            decoded_size.check_xls(content)
    except DAMAGE as error:
        raise BadRequest("file.bad_workbook") from error
