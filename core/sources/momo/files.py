"""A MoMo file that a user brings, in either layout, whole or in part."""

import io
from collections.abc import Iterator
from dataclasses import replace
from typing import IO

import polars as pl

from ...base.errors import BadRequest
from ...domain.batch import Batch
from .. import limits
from ..parsing.table import Table
from ..parsing.unpacking import DAMAGE
from .layout import recognises
from .pieces import START_BYTES, heading, rows_in_pieces, unpacking
from .weeks import weekly_batch

__all__ = ["read_stream", "read_table", "recognises"]


def read_stream(file: IO[bytes], size: int, origin: str) -> tuple[Table, Batch] | None:
    """Its header and its weeks, without holding it whole. None if it is not MoMo's."""
    try:
        stream = unpacking(file)
        table = heading(stream.read(START_BYTES), origin) if stream else None
    except DAMAGE:
        return None  # the reader of all other files says what is wrong with it
    if stream is None or table is None:
        return None
    limits.check("momo", size)

    def pieces() -> Iterator[pl.DataFrame]:
        for rows in rows_in_pieces(table, stream):
            if stream.tell() > limits.HARMLESS_BYTES:
                limits.check("growth", stream.tell() // size)
            yield rows

    try:
        return table, weekly_batch(table, pieces())
    except DAMAGE as error:
        raise BadRequest("file.damaged") from error


def read_table(table: Table) -> Batch:
    """One that is in memory already: a sheet, text in UTF-16, or one of an archive's files."""
    rest = io.BytesIO(table.text)
    header = replace(table, text=rest.read(table.start))
    return weekly_batch(header, rows_in_pieces(header, rest))
