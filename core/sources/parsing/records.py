"""A JSON list of flat records as delimited text, so that one set of readers serves it too."""

import csv
import io
import re
from typing import Any

from .. import limits

_DOUBTFUL = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


def as_table(document: Any, size: int) -> bytes | None:
    """CSV with a line for each record, from a file of `size` bytes. None for any other JSON."""
    if isinstance(document, dict):  # as in `{"data": [...], "updated": "..."}`
        lists = [value for value in document.values() if _are_records(value)]
        document = lists[0] if len(lists) == 1 else None
    if not _are_records(document):
        return None
    keys = list(dict.fromkeys(key for record in document for key in record))
    limits.check("columns", len(keys))
    limits.check_cells(len(keys) * len(document), size)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, keys))
    writer.writerows([_cell(record.get(key)) for key in keys] for record in document)
    return text.getvalue().encode(errors="replace")


def _are_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(map(_is_flat, value))


def _is_flat(record: Any) -> bool:
    return isinstance(record, dict) and not any(isinstance(v, dict | list) for v in record.values())


def _cell(value: object) -> str:
    text = "" if value is None else " ".join(str(value).splitlines())
    # As text, the number 1.234 would look as if it might have a mark of thousands.
    return f"{text}0" if isinstance(value, float) and _DOUBTFUL.fullmatch(text) else text
