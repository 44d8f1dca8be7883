"""Recognising a file by its content, and handing it to its reader.

A new format of table is a module with `recognises` and `read_table`, listed in `TABLES`.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Protocol

from ..base.errors import MonitorError
from ..base.i18n import say
from ..domain.batch import Batch
from . import stmf, world
from .epidemic import borders, daily_table, ecdc
from .eurostat import jsonstat, sdmx_csv, tsv
from .ine import csv_table, json_series
from .parsing import workbook
from .parsing.faults import some
from .parsing.table import Table, candidates
from .parsing.text import as_utf8, is_json, parse_json, quoted
from .plain import counts_table


class TableReader(Protocol):
    def recognises(self, table: Table) -> bool:
        """Judge by the header alone: this is asked of every line that could be one."""

    def read_table(self, table: Table) -> Batch: ...


class JsonReader(Protocol):
    def recognises(self, document: Any) -> bool: ...

    def read_document(self, document: Any, origin: str) -> Batch: ...


TABLES: list[TableReader] = [
    tsv,
    sdmx_csv,
    stmf,
    world,
    ecdc,
    daily_table,
    borders,
    counts_table,
    csv_table,
]
"""The first that recognises a header reads the table."""
DOCUMENTS: list[JsonReader] = [jsonstat, json_series]


def read(content: bytes, origin: str) -> Iterator[Batch]:
    """The batch of a file that is not packed, or one for each sheet of a workbook."""
    if workbook.is_workbook(content):
        yield from _read_sheets(content, origin)
        return
    text = as_utf8(content)
    if is_json(text):
        document = parse_json(text)
        reader = next((one for one in DOCUMENTS if one.recognises(document)), None)
        if reader is None:
            raise MonitorError("file.unknown_json")
        yield reader.read_document(document, origin)
    elif batch := _read_table(text, origin, from_workbook=False):
        yield batch
    else:
        raise _unrecognised(text)


def _read_table(text: bytes, origin: str, *, from_workbook: bool) -> Batch | None:
    for table in candidates(text, origin, from_workbook=from_workbook):
        for reader in TABLES:
            if reader.recognises(table):
                return reader.read_table(table)
    return None


def _read_sheets(content: bytes, origin: str) -> list[Batch]:
    batches, others = [], {}
    for name, text in workbook.sheets(content):
        try:
            batch = _read_table(text, origin, from_workbook=True)
        except MonitorError as error:
            if not name:
                raise
            raise MonitorError("file.in_sheet", sheet=quoted(name), cause=error.text) from error
        if batch:
            batches.append(batch)
        else:
            others[name] = text[:100_000].decode(errors="ignore").encode()
    if not batches:
        if any(b"from [ESTAT]" in text for text in others.values()):
            title = next(iter(others.values())).decode().strip(",\n").partition("\n")[0]
            raise MonitorError("file.eurostat_workbook", table=quoted(title.strip(',"'), 160))
        raise _unrecognised(next(iter(others.values()), b""))
    if left := [name for name in others if name != "about"]:
        note = say("file.note.other_sheets", sheets=some(left))
        batches[0] = replace(batches[0], notes=(*batches[0].notes, note))
    return batches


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
    table = max(
        candidates(text, ""), key=lambda one: len(counts_table.columns_of(one)), default=None
    )
    if table is None:
        return MonitorError("file.unknown")
    if len(counts_table.columns_of(table)) > 1 and (needs := counts_table.lacking(table)):
        return MonitorError("file.lacks", found=some(table.header), columns="; ".join(needs))
    return MonitorError("file.unknown_columns", found=some(table.header))
