"""MoMo's rows a few megabytes at a time, whether from a file, an archive or the network."""

import gzip
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath
from typing import IO, cast

import numpy as np
import polars as pl

from ...base.errors import BadRequest
from .. import limits
from ..parsing.candidates import candidates
from ..parsing.faults import where
from ..parsing.table import Table
from ..parsing.text import as_utf8
from ..parsing.unpacking import is_bystander, is_zip
from . import layout

START_BYTES = 1 << 16
PIECE_BYTES = 1 << 22


class CutLine(BadRequest):
    """The file ends in the middle of a line, as an interrupted download does."""


def unpacking(file: IO[bytes]) -> IO[bytes] | None:
    """The file, unpacked as it is read. None for an archive of several."""
    mark = file.read(4)
    file.seek(0)
    if mark.startswith(b"\x1f\x8b"):
        return cast(IO[bytes], gzip.GzipFile(fileobj=file))
    if is_zip(mark):
        archive = zipfile.ZipFile(file)
        names = [n for n in archive.namelist() if n[-1:] != "/" and not is_bystander(PurePath(n))]
        return archive.open(names[0]) if len(names) == 1 else None
    return file


def heading(start: bytes, origin: str) -> Table | None:
    """The table, with `start` as its text, if that is how MoMo's file starts."""
    lines = start[: start.rfind(b"\n") + 1]
    if b"defunciones_observadas" not in lines.lower():
        return None
    # Stray bytes are replaced one for one, so that positions in the text stay those of the file.
    text = lines.decode(errors="surrogateescape").encode(errors="replace")
    table = next(filter(layout.recognises, candidates(text, origin)), None)
    return table and replace(table, text=start)


def rows_in_pieces(table: Table, rest: IO[bytes]) -> Iterator[pl.DataFrame]:
    """The columns that are read, as text, with `line`. `rest` is what follows the header."""
    line, size, unended = table.header_line + 1, 0, table.text[table.start :]
    while more := rest.read(PIECE_BYTES):
        limits.check("momo", size := size + len(more))
        end = more.rfind(b"\n") + 1
        piece, unended = (unended + more[:end], more[end:]) if end else (b"", unended + more)
        limits.check("line", len(unended))
        lines = int(np.count_nonzero(np.frombuffer(piece, np.uint8) == ord("\n")))
        limits.check("rows", line + lines)
        yield _rows(table, piece, line, lines)
        line += lines
    lines = unended.count(b"\n")
    if last := unended.rpartition(b"\n")[2].strip(b"\x1a\r "):
        _require_whole_line(table, last, line + lines)
    yield _rows(table, unended + b"\n", line, lines + 1)


def _rows(table: Table, piece: bytes, first: int, lines: int) -> pl.DataFrame:
    rows = _as_published(table, piece)
    if rows is not None and rows.height == lines:
        return rows.with_row_index("line", first)
    slowly = replace(table, text=as_utf8(piece), start=0, header_line=first - 1)
    try:
        slowly.meanings(layout.LEVEL, layout.parse_level)
    except BadRequest as error:
        if error.key != "file.no_rows":
            raise
        return pl.DataFrame(schema={"line": pl.UInt32} | dict.fromkeys(layout.ROLES, pl.String))
    levels = slowly.decode(layout.LEVEL, layout.parse_level, pl.String())
    return slowly.rows.select("line", pl.col(*layout.ROLES).cast(pl.String)).with_columns(levels)


def _as_published(table: Table, piece: bytes) -> pl.DataFrame | None:
    """None if any row is irregular. `Table` then mends or names it, but is far slower."""
    names = (*table.columns, "#beyond")
    try:
        rows = pl.read_csv(
            table.separator.join(names).encode() + b"\n" + piece,
            separator=table.separator,
            columns=[*layout.ROLES, "#beyond"],
            infer_schema=False,
            encoding="utf8-lossy",
        )
    except pl.exceptions.PolarsError:
        return None
    known = pl.col(layout.LEVEL).is_in(layout.LEVELS) & pl.col(layout.SEX).is_in([*layout.SEXES])
    regular = known.fill_null(False) & pl.col("#beyond").is_null()
    return rows.select(*layout.ROLES) if rows.select(regular.all()).item() else None


def _require_whole_line(table: Table, text: bytes, line: int) -> None:
    """A last line without its end may have been cut in the middle of its count."""
    row = text.decode(errors="replace")
    cells = re.sub('"[^"]*("|$)', "", row).count(table.separator) + 1
    is_footnote = " " in row and not any(level in row for level in layout.LEVELS)
    if cells < len(table.header) and not is_footnote:
        raise CutLine("momo.cut_line", where=where([line]))
