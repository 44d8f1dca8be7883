"""Recognising a table by its header, and handing it to its reader.

A new format of table is a module with `recognises` and `read_table`, listed in `TABLES`. It
tells `Table.read_as` what each column is, and the preview shows that.
"""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import IO, Any, NamedTuple, Protocol

from ..base.errors import BadRequest
from ..base.i18n import Text, say
from ..domain.batch import Batch, Reading, Statement
from ..domain.stated_reading import UNSTATED, StatedReading
from . import erviss, stmf, stmf_input, world
from .epidemic import borders, daily_table, ecdc
from .eurostat import jsonstat, sdmx_csv, spreadsheet, tsv
from .ine import cross_table, csv_table, json_series
from .momo import files as momo
from .parsing.candidates import candidates
from .parsing.faults import some
from .parsing.table import Table
from .plain import counts_table
from .stated.header import known_roles, likeliest
from .stated.questions import question
from .stated.restating import restated
from .temperature import daily_table as temperature


class TableReader(Protocol):
    def recognises(self, table: Table) -> bool:
        """Judge by the header alone: this is asked of every line that could be one."""

    def read_table(self, table: Table) -> Batch: ...


class JsonReader(Protocol):
    def recognises(self, document: Any) -> bool: ...

    def read_document(self, document: Any, origin: str) -> Batch: ...


TABLES: dict[str, TableReader] = {
    "eurostat_tsv": tsv,
    "eurostat_sheet": spreadsheet,
    "eurostat_rows": sdmx_csv,
    "stmf": stmf,
    "stmf_input": stmf_input,
    "world": world,
    "momo": momo,
    "erviss": erviss,
    "ecdc": ecdc,
    "epidemic": daily_table,
    "borders": borders,
    "plain": counts_table,
    "ine_csv": csv_table,
    "ine_cross": cross_table,
    "temperature": temperature,
}
"""By their names in `file.format`. The first that recognises a header reads the table."""
PLAIN = ("plain", "temperature")
"""The formats to which a stated reading applies."""
DOCUMENTS: dict[str, JsonReader] = {"eurostat_json": jsonstat, "ine_json": json_series}


class Found(NamedTuple):
    table: Table
    format: str


def recognised(tables: Iterable[Table]) -> Found | None:
    """The first of a text's candidate tables whose header a reader knows."""
    pairs = (Found(table, name) for table in tables for name in TABLES)
    return next((found for found in pairs if TABLES[found.format].recognises(found.table)), None)


def read_text(text: bytes, tables: list[Table], stated: StatedReading) -> Batch:
    """Read a text by the one of its candidate `tables` that has its header."""
    found = recognised(tables)
    if stated:
        # Whoever names a provider's columns means the file to be read as a plain table.
        if found and found.format not in PLAIN and not (stated.columns or stated.across):
            refuse_stated(stated, say(f"file.format.{found.format}"))
        if table := likeliest(tables, stated):
            return _read_stated(table, stated)
    if found is None:
        raise _unrecognised(text)
    return _read_table(*found)


def refuse_stated(stated: StatedReading, form: Text) -> None:
    if stated:
        raise BadRequest("stated.provider", format=form)


def read_large(file: IO[bytes], size: int, origin: str) -> Batch | None:
    """The batch of a file that is read as a stream, packed or not. None for any other."""
    if found := momo.read_stream(file, size, origin):
        table, batch = found
        return replace(batch, reading=_reading(table, "momo"))
    return None


def _read_stated(written: Table, stated: StatedReading) -> Batch:
    table = restated(written, stated)
    name = next((name for name in PLAIN if TABLES[name].recognises(table)), None)
    if name is None:
        raise question(table)
    batch = _read_table(table, name)
    statement = Statement(written.header, stated, written.dataset)
    return replace(batch, reading=_reading(table, name)._replace(statement=statement))


def _read_table(table: Table, name: str) -> Batch:
    if name == "plain":
        batch = temperature.read_beside(table, counts_table.read_table)
    else:
        batch = TABLES[name].read_table(table)
    return replace(batch, reading=batch.reading or _reading(table, name))


def _reading(table: Table, name: str) -> Reading:
    roles = {column: table.roles.get(column) for column in table.columns}
    columns = [(table.title(c), say(f"file.role.{r}") if r else None) for c, r in roles.items()]
    return Reading(say(f"file.format.{name}"), tuple(columns))


def _unrecognised(text: bytes) -> BadRequest:
    """Say what the file is instead, or what its likeliest header lacks."""
    start = text[:4096].decode(errors="ignore").strip("\ufeff \t\n")
    if not start:
        return BadRequest("file.empty")
    if start.startswith("<"):
        return BadRequest("file.markup")
    if start.startswith("%PDF") or re.search("[\x00-\x08]", start):
        return BadRequest("file.unknown")
    if start.startswith("```"):
        return BadRequest("file.fenced")
    table = likeliest(candidates(text, ""), UNSTATED)
    if table is None:
        return BadRequest("file.unknown")
    try:
        return question(table.first_rows())
    except BadRequest as error:  # from its rows, which matter only if the header is a table's
        is_table = len(known_roles(table)) > 1
        return error if is_table else BadRequest("file.unknown_columns", found=some(table.header))
