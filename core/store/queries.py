"""The named queries in `sql/`."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import duckdb
import polars as pl

from ..base.settings import ROOT

SQL = ROOT / "sql"
Connection = duckdb.DuckDBPyConnection


@cache
def sql(name: str) -> str:
    """The text of `sql/NAME.sql`."""
    return (SQL / f"{name}.sql").read_text("utf-8")


def fetch(connection: Connection, query: str, /, **values: object) -> pl.DataFrame:
    """Run a query. Values are bound to its `$names`, never pasted in; spare ones are ignored."""
    return pl.DataFrame(connection.sql(query, params=_used(query, values)))


def run(connection: Connection, statement: str, /, **values: object) -> None:
    connection.execute(statement, _used(statement, values)).complete()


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


def _used(query: str, values: dict[str, object]) -> dict[str, object]:
    return {name: values[name] for name in re.findall(r"\$(\w+)", query)}
