"""Tables go to standard output or a file; everything else goes to standard error."""

from pathlib import Path

import click
import polars as pl

from ..base.errors import MonitorError


def tell(message: object) -> None:
    click.echo(str(message), err=True)


def emit(rows: pl.DataFrame, output: Path | None) -> None:
    if output is None:
        click.echo(rows.write_csv(float_scientific=False), nl=False)
        return
    from ..base.table_files import format_of, table_file

    write_file(output, table_file(rows, format_of(output.name)))


def write_file(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise MonitorError("error.cannot_write", path=path, cause=error.strerror) from error
    tell(f"Wrote {path}")
