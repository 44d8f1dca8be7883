"""Eurostat's JSON-stat: version 2.0, and the bundles of version 1."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from ...base.errors import BadRequest
from ...base.i18n import say
from ...domain.batch import Batch, Reading
from .. import limits
from ..parsing.text import parse_json
from .cube import Cube, check_table, to_batch
from .labels import parse_flags

_ROLES = {"time": "period", "value": "count"}


def read(content: bytes, origin: str) -> Batch:
    """A reply's weekly deaths or population. A cube without values gives an empty batch."""
    return read_document(parse_json(content, recognises), origin)


def recognises(document: Any) -> bool:
    return _dataset(document) is not None


def read_document(document: Any, origin: str) -> Batch:
    try:
        cube = _cube(_dataset(document))
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise BadRequest("file.bad_structure", format="JSON-stat") from error
    names = [*(cube.labels[0] if cube.labels else ()), "time", "value"]
    roles = {name: say(f"file.role.{_ROLES.get(name, name)}") for name in names}
    reading = Reading(say("file.format.eurostat_json"), tuple(roles.items()))
    return replace(to_batch(cube, origin, []), reading=reading)


def _dataset(document: Any) -> Any:
    if not isinstance(document, dict):
        return None
    found = (one for one in (document, *document.values()) if isinstance(one, dict))
    return next((one for one in found if one.keys() >= {"dimension", "value"}), None)


def _cube(data: Mapping[str, Any]) -> Cube:
    layout = data if "id" in data else data["dimension"]
    names = [name.lower().replace("time_period", "time") for name in layout["id"]]
    extension = data.get("extension") or {}
    code = extension.get("id") or extension.get("datasetId")
    check_table(code, [name for name in names if name != "time"], data.get("label") or "")
    codes = [_codes(data["dimension"][name]["category"]) for name in layout["id"]]
    sizes = [len(some) for some in codes]
    if sizes != list(map(int, layout["size"])):
        raise ValueError("the sizes are not those of the dimensions")
    limits.check("cells", math.prod(sizes))
    time = names.index("time")
    entries, values = _values(data["value"], math.prod(sizes))
    # Row-major: the dimensions after time vary fastest, and those before it slowest.
    inner = max(math.prod(sizes[time + 1 :]), 1)
    outer, period = np.divmod(entries // inner, max(sizes[time], 1))
    periods = tuple(codes.pop(time))
    del names[time]
    limits.check("rows", math.prod(map(len, codes)) * 20)
    labels = [dict(zip(names, key, strict=True)) for key in product(*codes)]
    flags = _flags(data.get("status"), entries)
    return Cube(
        labels, periods, outer * inner + entries % inner, period, values, flags, entries, "entry"
    )


def _codes(category: Mapping[str, Any]) -> list[str]:
    index = category.get("index", list(category.get("label", ())))
    if isinstance(index, dict):
        by_position = {int(position): code for code, position in index.items()}
        index = [by_position[position] for position in range(len(index))]
    return [str(code) for code in index]


def _values(value: Any, size: int) -> tuple[Any, Any]:
    """The positions that have a value, in order, and those values."""
    if isinstance(value, dict):
        entries = np.fromiter(map(int, value), np.int64, len(value))
        value = list(value.values())
    else:
        entries = np.arange(len(value))
        if len(value) not in (0, size):
            raise ValueError("the values do not fill the dimensions")
    values = np.array([None if one in (":", "") else one for one in value], np.float64)
    if values.shape != entries.shape or ((entries < 0) | (entries >= size)).any():
        raise ValueError("the values do not fit the dimensions")
    order = np.argsort(entries)
    order = order[~np.isnan(values[order])]
    return entries[order], values[order]


def _flags(status: Any, entries: Any) -> Any:
    if isinstance(status, list):
        status = status[0] if len(status) == 1 else dict(enumerate(status))
    if not isinstance(status, dict):
        return np.full(len(entries), parse_flags(status or ""), np.uint8)
    meanings = {text: parse_flags(text or "") for text in set(status.values())}
    flagged = {int(entry): meanings[text] for entry, text in status.items()}
    return np.fromiter(
        (flagged.get(entry, 0) for entry in entries.tolist()), np.uint8, len(entries)
    )
