"""Tables as files."""

import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, NamedTuple

import polars as pl
import polars.selectors as cs

from .errors import BadRequest

EXCEL_ROWS = 1_048_575
PIECE_ROWS = 50_000
_FORMULA = r"^('*[=+\-@\t\r])"
_NEGATIVE = r"^-[0-9]+([.,][0-9]+)?$"


class Format(NamedTuple):
    ending: str
    mime: str


TABLE_FORMATS = {
    "csv": Format("csv", "text/csv"),
    "csv-es": Format("csv", "text/csv"),
    "xlsx": Format("xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "parquet": Format("parquet", "application/vnd.apache.parquet"),
}


@dataclass(frozen=True)
class Pieces:
    """A long table that is read about `PIECE_ROWS` at a time, and so is never in memory whole."""

    height: int
    read: Callable[[], Iterator[pl.DataFrame]]
    """Gives at least one piece."""

    def __call__(self) -> pl.DataFrame:
        """All of it after all, for a caller that takes any function that gives rows."""
        return pl.concat(self.read())


Table = pl.DataFrame | Pieces


def table_file(rows: Table, kind: str, caption: Sequence[str] = ()) -> bytes:
    """A table in one of `TABLE_FORMATS`. Excel and Parquet also carry the lines `caption` it."""
    if kind == "xlsx":
        return workbook({"data": rows}, caption)
    buffer = io.BytesIO()
    if kind == "parquet":
        _write_parquet(buffer, rows, {"about": "\n".join(caption)})
        return buffer.getvalue()
    spanish = kind == "csv-es"
    for number, piece in enumerate(_pieces(rows)):
        _inert(piece).write_csv(
            buffer,
            include_header=not number,
            separator=";" if spanish else ",",
            decimal_comma=spanish,
            include_bom=spanish and not number,
            float_scientific=False,
        )
    return buffer.getvalue()


def workbook(sheets: Mapping[str, Table], caption: Sequence[str] = ()) -> bytes:
    """An Excel file in which text is never taken for a formula, a link or a number."""
    import xlsxwriter

    buffer = io.BytesIO()
    options = {
        "strings_to_formulas": False,
        "strings_to_urls": False,
        "nan_inf_to_errors": True,
        "constant_memory": True,
        "default_date_format": "yyyy-mm-dd",
    }
    with xlsxwriter.Workbook(buffer, options) as book:
        bold = book.add_format({"bold": True})
        for name, rows in sheets.items():
            columns, lines = _columns_and_rows(rows)
            # What one sheet cannot hold goes on in the next.
            for number in range(-(-rows.height // EXCEL_ROWS) or 1):
                sheet = _sheet(book, f"{name} {number + 1}" if number else name)
                sheet.freeze_panes(1, 0)
                sheet.set_column(0, len(columns) - 1, 14)
                sheet.write_row(0, 0, columns, bold)
                for line, row in enumerate(islice(lines, EXCEL_ROWS), 1):
                    sheet.write_row(line, 0, row)
        if caption:
            _sheet(book, "about").write_column(0, 0, caption)
    return buffer.getvalue()


def format_of(name: str) -> str:
    """The table format that a file name's ending asks for."""
    ending = name.rpartition(".")[2].lower()
    if ending not in ("csv", "xlsx", "parquet"):
        raise BadRequest("error.ending", name=name, choices=".csv, .xlsx, .parquet")
    return ending


def file_name(title: str, ending: str, *, simulated: bool) -> str:
    """A name made only of lower-case letters, digits and hyphens."""
    letters = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode().lower()
    stem = "-".join(re.findall(r"[a-z0-9]+", letters))[:90] or "mortality"
    return f"{'simulated-' if simulated else ''}{stem}.{ending}"


def _pieces(rows: Table) -> Iterator[pl.DataFrame]:
    return rows.read() if isinstance(rows, Pieces) else iter([rows])


def _columns_and_rows(rows: Table) -> tuple[list[str], Iterable[tuple[Any, ...]]]:
    pieces = _pieces(rows)
    first = next(pieces)
    return first.columns, (row for piece in chain([first], pieces) for row in piece.iter_rows())


def _write_parquet(buffer: io.BytesIO, rows: Table, metadata: dict[str, str]) -> None:
    if isinstance(rows, pl.DataFrame):
        rows.write_parquet(buffer, metadata=metadata)
        return
    from pyarrow.parquet import ParquetWriter

    pieces = (piece.to_arrow() for piece in rows.read())
    first = next(pieces)
    with ParquetWriter(buffer, first.schema.with_metadata(metadata), compression="zstd") as file:
        for piece in chain([first], pieces):
            file.write_table(piece)


def _sheet(book: Any, name: str) -> Any:
    sheet = book.add_worksheet(name)
    # Even with formulas turned off, xlsxwriter takes "{=...}" for an array formula.
    sheet.add_write_handler(str, lambda sheet, *cell: sheet.write_string(*cell))
    return sheet


def _inert(rows: pl.DataFrame) -> pl.DataFrame:
    """Put an apostrophe before text that a spreadsheet would run. `import` takes it off again."""
    text = (cs.string() | cs.categorical() | cs.enum()).cast(pl.String)
    guarded = (
        pl.when(text.str.contains(_NEGATIVE))
        .then(text)
        .otherwise(text.str.replace(_FORMULA, "'$1"))
    )
    return rows.with_columns(guarded).rename(lambda name: re.sub(_FORMULA, r"'\1", name))
