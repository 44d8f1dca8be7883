"""Reading the labels that say whose count a cell is: region, sex and age."""

import re
from collections.abc import Callable
from typing import TypeVar

import polars as pl

from ..ages import ALL_AGES, OPEN, UNKNOWN_AGE, Band
from ..errors import MonitorError

T = TypeVar("T")


def parse_age(label: str) -> Band | None:
    """Eurostat's codes (`Y_LT5`, `Y5-9`, `Y_GE90`), with or without the `Y`, and `90+`."""
    code = label.strip().upper()
    if code in ("TOTAL", "UNK"):
        return ALL_AGES if code == "TOTAL" else UNKNOWN_AGE
    if match := re.fullmatch(r"Y_LT(\d{1,3})", code):
        return Band(0, int(match[1]) - 1)
    if match := re.fullmatch(r"Y_GE(\d{1,3})|(\d{1,3})\+", code):
        return Band(int(match[1] or match[2]), OPEN)
    if match := re.fullmatch(r"Y?(\d{1,3})(?:-(\d{1,3}))?", code):
        band = Band(int(match[1]), int(match[2] or match[1]))
        return band if band.width > 0 else None
    return None


def parse_sex(label: str) -> str | None:
    code = label.strip().upper()
    return code if code in ("T", "M", "F") else None


def decoded(rows: pl.DataFrame, column: str, parse: Callable[[str], T | None]) -> dict[str, T]:
    """What each distinct label of a column means. `rows` has the file's `line` numbers."""
    meanings = {}
    for label, line in rows.group_by(column).agg(pl.min("line")).sort("line").rows():
        meaning = parse(label or "")
        if meaning is None:
            raise MonitorError("file.bad_label", line=line, column=column, text=label or "")
        meanings[label] = meaning
    return meanings


def with_sex_and_age(rows: pl.DataFrame) -> pl.DataFrame:
    """Turn `sex` into a code and `age` into `age_from` and `age_to`. Absent, they mean all."""
    totals = {"sex": "T", "age": "TOTAL"}
    rows = rows.with_columns(pl.lit(v).alias(k) for k, v in totals.items() if k not in rows.columns)
    ages = decoded(rows, "age", parse_age)
    return rows.with_columns(
        pl.col("sex").replace_strict(decoded(rows, "sex", parse_sex)),
        age_from=pl.col("age").replace_strict({k: v.age_from for k, v in ages.items()}),
        age_to=pl.col("age").replace_strict({k: v.age_to for k, v in ages.items()}),
    )


def refuse(rows: pl.DataFrame, faulty: pl.Expr, key: str) -> None:
    """Stop at faulty rows, naming their lines."""
    lines = rows.filter(faulty)["line"].unique().sort()
    if lines.len():
        raise MonitorError(key, count=lines.len(), lines=", ".join(map(str, lines.head(8))))
