"""Eurostat's TSV: one series a row, one period a column."""

from functools import lru_cache

import numpy as np
import polars as pl

from ..errors import MonitorError
from ..regions import community_code
from ..weeks import Week
from .batch import DEATHS, Batch
from .cells import parse_age, parse_sex

_KEY = {name: DEATHS[name] for name in ("dataset", "region", "sex", "age_from", "age_to", "source")}
_VALUE = {name: DEATHS[name] for name in ("deaths", "provisional", "estimated")}


def recognises(text: str) -> bool:
    return "geo\\time" in text[:200].lower()


def read(text: str, origin: str) -> Batch:
    """Few cells differ, so each spelling is read once, and the rows are gathered from those."""
    header, *lines = text.rstrip("\r\n").splitlines()
    corner, *periods = header.split("\t")
    dimensions = corner.split("\\")[0].split(",")
    weeks = _weeks(tuple(periods))
    spellings: dict[str, int] = {}
    keys = []
    values: list[tuple[float | None, bool, bool]] = []
    indices = np.empty((len(lines), len(periods)), np.uint32)
    for row, line in enumerate(lines):
        key, *cells = line.split("\t")
        if len(cells) != len(periods):
            raise MonitorError("file.ragged", lines=row + 2)
        keys.append(_key(dict(zip(dimensions, key.split(","), strict=False)), row + 2))
        for cell in set(cells) - spellings.keys():
            spellings[cell] = len(values)
            values.append(_value(cell, row + 2))
        indices[row] = list(map(spellings.__getitem__, cells))
    present = np.array([value[0] is not None for value in values], bool)[indices]
    rows, columns = np.nonzero(present)
    parts = [
        pl.DataFrame(keys, _KEY, orient="row")[rows],
        weeks[columns],
        pl.DataFrame(values, _VALUE, orient="row")[indices[present]],
    ]
    found = {column.name: column for part in parts for column in part}
    return Batch(origin, deaths=pl.DataFrame([found[name] for name in DEATHS]))


def _key(labels: dict[str, str], line: int) -> tuple[object, ...]:
    region = community_code(labels.get("geo", ""))
    sex, band = parse_sex(labels.get("sex", "T")), parse_age(labels.get("age", "TOTAL"))
    if region is None or sex is None or band is None:
        raise MonitorError("file.bad_label", line=line, column=1, text=",".join(labels.values()))
    return "spain", region, sex, *band, "eurostat"


def _value(cell: str, line: int) -> tuple[float | None, bool, bool]:
    text, _, flags = cell.strip().partition(" ")
    try:
        count = None if text == ":" else float(text)
    except ValueError:
        raise MonitorError("file.bad_count", lines=line) from None
    if count is not None and count < 0:
        raise MonitorError("file.negative", lines=line)
    return count, "p" in flags, False


@lru_cache(maxsize=4)
def _weeks(periods: tuple[str, ...]) -> pl.DataFrame:
    weeks = [Week.parse(period) for period in periods]
    return pl.DataFrame(weeks, {"year": pl.Int16, "week": pl.Int16}, orient="row")
