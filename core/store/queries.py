"""The named queries in `sql/`."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from threading import Lock
from typing import TYPE_CHECKING, Any, cast

import duckdb
import polars as pl
from cachetools import LRUCache, cached

from ..base.settings import ROOT

if TYPE_CHECKING:
    from numpy.typing import NDArray

SQL = ROOT / "sql"
Connection = duckdb.DuckDBPyConnection
Arrays = dict[str, "NDArray[Any]"]
"""Columns by name. For a few thousand rows, numpy takes a tenth of polars' time."""


@cache
def sql(name: str) -> str:
    """The text of `sql/NAME.sql`."""
    return (SQL / f"{name}.sql").read_text("utf-8")


def fetch(connection: Connection, query: str, /, **values: object) -> pl.DataFrame:
    """Run a query. Values are bound to its `$names`, never pasted in; spare ones are ignored."""
    return pl.DataFrame(connection.sql(query, params=_used(query, values)))


def run(connection: Connection, statement: str, /, **values: object) -> None:
    connection.execute(statement, _used(statement, values)).complete()


def fetch_numbers(connection: Connection, query: str, /, **values: object) -> Arrays:
    """`fetch` for numeric results, at half the planning time. Null and infinity become NaN."""
    import numpy as np

    columns = connection.execute(_parsed(connection, query), _used(query, values)).fetchnumpy()
    for name, column in columns.items():
        if hasattr(column, "mask"):
            column = np.where(column.mask, np.nan, column.data)
        if column.dtype.kind == "f":
            column[np.isinf(column)] = np.nan
        columns[name] = column
    return cast(Arrays, columns)


@contextmanager
def visible(connection: Connection, **frames: pl.DataFrame) -> Iterator[None]:
    """Let SQL read frames by their keywords."""
    for name, rows in frames.items():
        connection.register(name, _Stream(rows))
    yield
    for name in frames:
        connection.unregister(name)


class _Stream:
    """A frame that DuckDB reads through Arrow's C interface, and so without importing pyarrow."""

    def __init__(self, rows: pl.DataFrame) -> None:
        self.__arrow_c_stream__ = rows.__arrow_c_stream__


@cached(LRUCache(128), key=lambda connection, query: query, lock=Lock())
def _parsed(connection: Connection, query: str) -> duckdb.Statement:
    return connection.extract_statements(query)[0]


def _used(query: str, values: dict[str, object]) -> dict[str, object]:
    return {name: values[name] for name in re.findall(r"\$(\w+)", query)}
