"""Recognising a file by its content, and handing it to its reader.

A new format of table is a module with `recognises` and `read_table`, listed in `TABLES`. It
tells `Table.read_as` what each column is, and the preview shows that.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import IO, Any, Protocol

from ..base.errors import MonitorError
from ..base.i18n import say
from ..domain.batch import Batch, Reading
from . import limits, stmf, stmf_input, world
from .epidemic import borders, daily_table, ecdc
from .eurostat import jsonstat, sdmx_csv, spreadsheet, tsv
from .ine import cross_table, csv_table, json_series
from .momo import files as momo
from .parsing import workbook
from .parsing.faults import some
from .parsing.table import Table, candidates
from .parsing.text import as_utf8, is_json, parse_json, quoted
from .plain import counts_table
from .plain.column_names import columns_of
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
    "temperature": temperature,  # last, as a table of counts may have a spare temperature
}
"""By their names in `file.format`. The first that recognises a header reads the table."""
DOCUMENTS: dict[str, JsonReader] = {"eurostat_json": jsonstat, "ine_json": json_series}
_PC_AXIS = re.compile(rb'(\xef\xbb\xbf)?\s*(AXIS-VERSION|CHARSET|CODEPAGE|CREATION-DATE) ?= ?"')


def read(content: bytes, origin: str, dataset: str | None = None) -> Iterator[Batch]:
    """The batch of a file that is not packed, or one for each sheet of a workbook.

    The `dataset` is where the user asks for a plain table to go.
    """
    if workbook.is_workbook(content):
        yield from _read_sheets(content, origin, dataset)
    elif is_json(content):
        yield _read_document(parse_json(content), origin)
    else:
        limits.check_lines(content)
        text = as_utf8(content)
        if _PC_AXIS.match(text):
            raise MonitorError("ine.pc_axis")
        if not (batch := _read_table(candidates(text, origin, dataset=dataset))):
            raise _unrecognised(text)
        yield batch


def read_large(file: IO[bytes], size: int, origin: str) -> Batch | None:
    """The batch of a file that is read as a stream, packed or not. None for any other."""
    if found := momo.read_stream(file, size, origin):
        table, batch = found
        return replace(batch, reading=_reading(table, "momo"))
    return None


def _read_document(document: Any, origin: str) -> Batch:
    for name, reader in DOCUMENTS.items():
        if reader.recognises(document):
            batch = reader.read_document(document, origin)
            return replace(batch, reading=batch.reading or Reading(say(f"file.format.{name}")))
    raise MonitorError("file.unknown_json")


def _read_table(tables: Iterable[Table]) -> Batch | None:
    for table in tables:
        for name, reader in TABLES.items():
            if reader.recognises(table):
                batch = reader.read_table(table)
                return replace(batch, reading=batch.reading or _reading(table, name))
    return None


def _reading(table: Table, name: str) -> Reading:
    roles = {column: table.roles.get(column) for column in table.columns}
    columns = [(table.title(c), say(f"file.role.{r}") if r else None) for c, r in roles.items()]
    return Reading(say(f"file.format.{name}"), tuple(columns))


def _read_sheets(content: bytes, origin: str, dataset: str | None) -> list[Batch]:
    batches, others, faults = [], {}, []
    for name, text in workbook.sheets(content):
        try:
            limits.check_lines(text)
            batch = _read_table(candidates(text, origin, from_workbook=True, dataset=dataset))
        except MonitorError as error:
            if not name:
                raise
            fault = MonitorError("file.in_sheet", sheet=quoted(name), cause=error.text)
            if not _is_of_temperatures(text):
                raise fault from error
            faults.append(fault)
            continue
        if batch:
            batches.append(batch)
        else:
            others[name] = text[:100_000].decode(errors="ignore").encode()
    # A spare sheet of temperatures does not keep out a workbook's counts.
    if faults and all(batch.temperatures is not None for batch in batches):
        raise faults[0]
    if not batches:
        if any(spreadsheet.MARK in text for text in others.values()):
            title = next(iter(others.values())).decode().strip(",\n").partition("\n")[0]
            raise MonitorError("file.eurostat_workbook", table=quoted(title.strip(',"'), 160))
        raise _unrecognised(next(iter(others.values()), b""))
    notes = [say("temperature_data.sheet_left_out", cause=fault.text) for fault in faults]
    if left := [name for name in others if name != "about"]:
        notes.append(say("file.note.other_sheets", sheets=some(left)))
    return [replace(batches[0], notes=(*batches[0].notes, *notes)), *batches[1:]]


def _is_of_temperatures(text: bytes) -> bool:
    readers = (r for table in candidates(text, "") for r in TABLES.values() if r.recognises(table))
    return next(readers, None) is temperature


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
    table = max(candidates(text, ""), key=lambda one: len(columns_of(one)), default=None)
    if table is None:
        return MonitorError("file.unknown")
    if temperature.is_of_temperatures(table):
        needs = temperature.lacking(table)
        return MonitorError("temperature_data.lacks", found=some(table.header), columns=needs)
    if len(columns_of(table)) > 1 and (needs := counts_table.lacking(table)):
        return MonitorError("file.lacks", found=some(table.header), columns="; ".join(needs))
    return MonitorError("file.unknown_columns", found=some(table.header))
