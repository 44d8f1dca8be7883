"""Recognising a file by its content, and handing it to its reader.

A new format of table is a module with `recognises` and `read_table`, listed in `TABLES`. It
tells `Table.read_as` what each column is, and the preview shows that.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import IO, Any, Protocol

from ..base.errors import MonitorError
from ..base.i18n import Text, say
from ..domain.batch import Batch, Reading, Statement
from ..domain.stated_reading import UNSTATED, StatedReading
from . import limits, stmf, stmf_input, world
from .epidemic import borders, daily_table, ecdc
from .eurostat import jsonstat, sdmx_csv, spreadsheet, tsv
from .ine import cross_table, csv_table, json_series
from .momo import files as momo
from .parsing import records, workbook
from .parsing.faults import Unclear, some, within
from .parsing.table import Table, candidates
from .parsing.text import as_utf8, is_json, parse_json, quoted
from .plain import counts_table
from .stated.header import is_meant, known_roles, likeliest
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
    "ecdc": ecdc,
    "epidemic": daily_table,
    "borders": borders,
    "plain": counts_table,
    "ine_csv": csv_table,
    "ine_cross": cross_table,
    "temperature": temperature,
}
"""By their names in `file.format`. The first that recognises a header reads the table."""
_PLAIN = ("plain", "temperature")
DOCUMENTS: dict[str, JsonReader] = {"eurostat_json": jsonstat, "ine_json": json_series}
_PC_AXIS = re.compile(rb'(\xef\xbb\xbf)?\s*(AXIS-VERSION|CHARSET|CODEPAGE|CREATION-DATE) ?= ?"')


def read(
    content: bytes, origin: str, dataset: str | None = None, stated: StatedReading = UNSTATED
) -> Iterator[Batch]:
    """The batch of a file that is not packed, or one for each sheet of a workbook.

    The `dataset` is where the user asks for a plain table to go, and `stated` how to read it.
    """
    if workbook.is_workbook(content):
        yield from _read_sheets(content, origin, dataset, stated)
    elif is_json(content):
        yield _read_json(content, origin, dataset, stated)
    else:
        text = _as_text(content)
        yield _read_tables(list(candidates(text, origin, dataset=dataset)), stated, text)


def plain_table(content: bytes) -> Table | None:
    """The table that a stated reading would be of. None if a provider's format is found."""
    if workbook.is_workbook(content):
        tables = [table for _, text in workbook.sheets(content) for table in candidates(text, "")]
    elif is_json(content):
        tables = _records(parse_json(content), len(content), "", None)
    else:
        tables = list(candidates(_as_text(content), ""))
    if found := _recognised(tables):
        table, name = found  # anybody's table can have a `Total`, as INE's have
        return table if name in (*_PLAIN, "ine_csv") else None
    return likeliest(tables, UNSTATED)


def refuse_stated(stated: StatedReading, form: Text) -> None:
    if stated:
        raise MonitorError("stated.provider", format=form)


def read_large(file: IO[bytes], size: int, origin: str) -> Batch | None:
    """The batch of a file that is read as a stream, packed or not. None for any other."""
    if found := momo.read_stream(file, size, origin):
        table, batch = found
        return replace(batch, reading=_reading(table, "momo"))
    return None


def _as_text(content: bytes) -> bytes:
    limits.check_lines(content)
    text = as_utf8(content)
    if _PC_AXIS.match(text):
        raise MonitorError("ine.pc_axis")
    return text


def _read_json(content: bytes, origin: str, dataset: str | None, stated: StatedReading) -> Batch:
    document = parse_json(content)
    for name, reader in DOCUMENTS.items():
        if reader.recognises(document):
            refuse_stated(stated, say(f"file.format.{name}"))
            batch = reader.read_document(document, origin)
            return replace(batch, reading=batch.reading or Reading(say(f"file.format.{name}")))
    if not (tables := _records(document, len(content), origin, dataset)):
        raise MonitorError("file.unknown_json")
    try:
        return _read_tables(tables, stated, tables[0].text)
    except Unclear:
        raise
    except MonitorError as error:
        raise within(error, "file.in_records") from error


def _records(document: Any, size: int, origin: str, dataset: str | None) -> list[Table]:
    """The one table of a list of flat records, whose lines are numbered as the records are."""
    text = records.as_table(document, size) or b""
    tables = candidates(text, origin, from_workbook=True, dataset=dataset)
    return [replace(t, header_line=0) for t in tables if (t.header_line, t.separator) == (1, ",")]


def _recognised(tables: Iterable[Table]) -> tuple[Table, str] | None:
    """The first header that a reader knows, with the name of its format."""
    pairs = ((table, name) for table in tables for name in TABLES)
    return next(((table, name) for table, name in pairs if TABLES[name].recognises(table)), None)


def _read_tables(tables: list[Table], stated: StatedReading, text: bytes) -> Batch:
    """Read a `text` by the one of its candidate `tables` that has its header."""
    found = _recognised(tables)
    if stated:
        # Whoever names a provider's columns means the file to be read as a plain table.
        if found and found[1] not in _PLAIN and not (stated.columns or stated.across):
            refuse_stated(stated, say(f"file.format.{found[1]}"))
        if table := likeliest(tables, stated):
            return _read_stated(table, stated)
    if found is None:
        raise _unrecognised(text)
    return _read_table(*found)


def _read_stated(written: Table, stated: StatedReading) -> Batch:
    table = restated(written, stated)
    name = next((name for name in _PLAIN if TABLES[name].recognises(table)), None)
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


def _read_sheets(
    content: bytes, origin: str, dataset: str | None, stated: StatedReading
) -> list[Batch]:
    batches, others, faults = [], {}, []
    for name, text in workbook.sheets(content):
        tables = list(candidates(text, origin, from_workbook=True, dataset=dataset))
        found = _recognised(tables)
        try:
            limits.check_lines(text)
            if is_meant(tables, stated) if stated else found:
                batches.append(_read_tables(tables, stated, text))
            else:
                others[name] = text
        except MonitorError as error:
            if not name:
                raise
            fault = within(error, "file.in_sheet", sheet=quoted(name))
            if not found or found[1] != "temperature":
                raise fault from error
            faults.append(fault)
    # A spare sheet of temperatures does not keep out a workbook's counts.
    if faults and all(batch.temperatures is not None for batch in batches):
        raise faults[0]
    if not batches:
        return [_read_likeliest_sheet(list(others.values()), origin, dataset, stated)]
    notes = [say("temperature_data.sheet_left_out", cause=fault.text) for fault in faults]
    if left := [name for name in others if name != "about"]:
        notes.append(say("file.note.other_sheets", sheets=some(left)))
    return [replace(batches[0], notes=(*batches[0].notes, *notes)), *batches[1:]]


def _read_likeliest_sheet(
    sheets: list[bytes], origin: str, dataset: str | None, stated: StatedReading
) -> Batch:
    """Where no sheet could be read, the refusal is that of the one that comes nearest."""
    if any(spreadsheet.MARK in text for text in sheets):
        title = sheets[0][:1000].decode(errors="ignore").strip(",\n").partition("\n")[0]
        raise MonitorError("file.eurostat_workbook", table=quoted(title.strip(',"'), 160))
    tables = [
        t for text in sheets for t in candidates(text, origin, from_workbook=True, dataset=dataset)
    ]
    table = likeliest(tables, stated)
    return _read_tables(
        [table] if table else [], stated, table.text if table else b"".join(sheets[:1])
    )


def _unrecognised(text: bytes) -> MonitorError:
    """Say what the file is instead, or what its likeliest header lacks."""
    start = text[:4096].decode(errors="ignore").strip("\ufeff \t\n")
    if not start:
        return MonitorError("file.empty")
    if start.startswith("<"):
        return MonitorError("file.markup")
    if start.startswith("%PDF") or re.search("[\x00-\x08]", start):
        return MonitorError("file.unknown")
    if start.startswith("```"):
        return MonitorError("file.fenced")
    table = likeliest(candidates(text, ""), UNSTATED)
    if table is None:
        return MonitorError("file.unknown")
    try:
        return question(table.first_rows())
    except MonitorError as error:  # from its rows, which matter only if the header is a table's
        is_table = len(known_roles(table)) > 1
        return error if is_table else MonitorError("file.unknown_columns", found=some(table.header))
