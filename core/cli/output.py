"""Tables go to standard output or a file; everything else goes to standard error."""

import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

import click
import polars as pl

from ..base.errors import Failure
from ..base.i18n import Translator
from ..base.table_files import format_of, table_file
from ..domain.columns import public_table
from ..present.captions import Caption

T = TypeVar("T")


def tell(message: object) -> None:
    click.echo(str(message), err=True)


def emit(rows: pl.DataFrame, output: Path | None, caption: Callable[[], Caption]) -> None:
    """Print a table or write it. Only the formats that have room for a `caption` ask for it."""
    rows = public_table(rows)
    if output is None:
        click.echo(table_file(rows, "csv").decode(), nl=False)
        return
    kind = format_of(output.name)
    write_file(output, table_file(rows, kind, () if kind == "csv" else caption().lines))


def aligned(rows: pl.DataFrame) -> str:
    """A small table for people to read: text to the left, and figures to the right."""
    if rows.is_empty():
        return ""
    columns = []
    for column in rows:
        if numeric := column.dtype.is_numeric():
            spec = "n" if (column == column.round()).all() else "n1"
            cells = [column.name, *(Translator().number(value, spec) for value in column)]
        else:
            cells = [column.name, *column]
        width = max(map(len, cells))
        columns.append([cell.rjust(width) if numeric else cell.ljust(width) for cell in cells])
    return "\n".join(f"  {'  '.join(line)}".rstrip() for line in zip(*columns, strict=True))


def write_file(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise Failure("error.cannot_write", path=path, cause=error.strerror) from error
    tell(f"Wrote {path}")


def with_progress(steps: Sequence[T]) -> Iterator[T]:
    """The steps one by one, under a bar that only a terminal shows."""
    is_hidden = len(steps) < 2 or not sys.stderr.isatty()
    with click.progressbar(steps, file=sys.stderr, hidden=is_hidden) as bar:
        yield from bar
