"""Finding the tables in a file that is not packed: its text, a workbook's sheets, or JSON."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..base.errors import BadRequest
from ..base.i18n import say
from ..domain.batch import Batch, Reading
from ..domain.stated_reading import UNSTATED, StatedReading
from . import detect, limits
from .eurostat import spreadsheet
from .parsing import records, workbook
from .parsing.candidates import candidates
from .parsing.faults import Unclear, some, within
from .parsing.table import Table
from .parsing.text import as_utf8, is_json, parse_json, quoted
from .stated.header import is_meant, likeliest

_PC_AXIS = re.compile(rb'(\xef\xbb\xbf)?\s*(AXIS-VERSION|CHARSET|CODEPAGE|CREATION-DATE) ?= ?"')


def read(
    content: bytes, origin: str, dataset: str | None = None, stated: StatedReading = UNSTATED
) -> Iterator[Batch]:
    """The file's batch, or one for each sheet of a workbook.

    The `dataset` is where the user asks for a plain table to go, and `stated` how to read it.
    """
    if workbook.is_workbook(content):
        yield from _read_sheets(content, origin, dataset, stated)
    elif is_json(content):
        yield _read_json(content, origin, dataset, stated)
    else:
        text = _as_text(content)
        yield detect.read_text(text, list(candidates(text, origin, dataset=dataset)), stated)


def plain_table(content: bytes) -> Table | None:
    """The table that a stated reading would be of. None if a provider's format is found."""
    if workbook.is_workbook(content):
        tables = [table for _, text in workbook.sheets(content) for table in candidates(text, "")]
    elif is_json(content):
        tables = _records(parse_json(content), len(content), "", None)
    else:
        tables = list(candidates(_as_text(content), ""))
    if found := detect.recognised(tables):
        # Anybody's table can have a `Total`, as INE's have.
        return found.table if found.format in (*detect.PLAIN, "ine_csv") else None
    return likeliest(tables, UNSTATED)


def _as_text(content: bytes) -> bytes:
    limits.check_lines(content)
    text = as_utf8(content)
    if _PC_AXIS.match(text):
        raise BadRequest("ine.pc_axis")
    return text


def _read_json(content: bytes, origin: str, dataset: str | None, stated: StatedReading) -> Batch:
    document = parse_json(content)
    for name, reader in detect.DOCUMENTS.items():
        if reader.recognises(document):
            detect.refuse_stated(stated, say(f"file.format.{name}"))
            batch = reader.read_document(document, origin)
            return replace(batch, reading=batch.reading or Reading(say(f"file.format.{name}")))
    if not (tables := _records(document, len(content), origin, dataset)):
        raise BadRequest("file.unknown_json")
    try:
        return detect.read_text(tables[0].text, tables, stated)
    except Unclear:  # a question about the whole table, to which its lines matter little
        raise
    except BadRequest as error:
        raise within(error, "file.in_records") from error


def _records(document: Any, size: int, origin: str, dataset: str | None) -> list[Table]:
    """The one table of a list of flat records, whose lines are numbered as the records are."""
    text = records.as_table(document, size) or b""
    tables = candidates(text, origin, from_workbook=True, dataset=dataset)
    return [replace(t, header_line=0) for t in tables if (t.header_line, t.separator) == (1, ",")]


def _read_sheets(
    content: bytes, origin: str, dataset: str | None, stated: StatedReading
) -> list[Batch]:
    batches, others, faults = [], {}, []
    unread: list[Table] = []
    for name, text in workbook.sheets(content):
        tables = list(candidates(text, origin, from_workbook=True, dataset=dataset))
        found = detect.recognised(tables)
        try:
            limits.check_lines(text)
            if is_meant(tables, stated) if stated else found:
                batches.append(detect.read_text(text, tables, stated))
            else:
                others[name] = text
                unread += tables
        except BadRequest as error:
            if not name:
                raise
            fault = within(error, "file.in_sheet", sheet=quoted(name))
            if not found or found.format != "temperature":
                raise fault from error
            faults.append(fault)
    # A spare sheet of temperatures does not keep out a workbook's counts.
    if faults and all(batch.temperatures is not None for batch in batches):
        raise faults[0]
    if not batches:
        return [_read_likeliest(list(others.values()), unread, stated)]
    notes = [say("temperature_data.sheet_left_out", cause=fault.text) for fault in faults]
    if left := [name for name in others if name != "about"]:
        notes.append(say("file.note.other_sheets", sheets=some(left)))
    return [replace(batches[0], notes=(*batches[0].notes, *notes)), *batches[1:]]


def _read_likeliest(sheets: list[bytes], tables: list[Table], stated: StatedReading) -> Batch:
    """Where no sheet seems to be readable, the nearest is tried, and gives the refusal."""
    if any(spreadsheet.MARK in text for text in sheets):
        title = sheets[0][:1000].decode(errors="ignore").strip(",\n").partition("\n")[0]
        raise BadRequest("file.eurostat_workbook", table=quoted(title.strip(',"'), 160))
    if table := likeliest(tables, stated):
        return detect.read_text(table.text, [table], stated)
    return detect.read_text(sheets[0] if sheets else b"", [], stated)
