"""Saying where in a file something is wrong."""

from collections.abc import Iterable

import polars as pl

from ...base.errors import MonitorError
from ...base.i18n import Text, say
from .text import quoted

_SHOWN = 8


def where(numbers: Iterable[int] | pl.Series, unit: str = "line") -> Text:
    """`Lines 4, 9`, or for JSON, which has none to speak of, `Entries 4, 9`."""
    found = (
        (numbers if isinstance(numbers, pl.Series) else pl.Series(list(numbers))).unique().sort()
    )
    listed = ", ".join(map(str, found.head(_SHOWN)))
    if found.len() > _SHOWN:
        return say(f"file.{unit}_and_more", listed=listed, more=found.len() - _SHOWN)
    return say(f"file.{unit}", listed=listed, count=found.len())


def refuse(rows: pl.DataFrame, faulty: pl.Expr | pl.Series, key: str, **values: object) -> None:
    """Stop at faulty rows, naming their `line` or `entry`."""
    unit = "line" if "line" in rows.columns else "entry"
    numbers = rows.select(pl.col(unit).filter(faulty)).to_series()
    if numbers.len():
        raise MonitorError(key, where=where(numbers, unit), **values)


def some(labels: Iterable[object]) -> str:
    """The first few of a file's labels."""
    shown = [quoted(label, 40) for label in dict.fromkeys(labels)]
    return ", ".join(shown[:_SHOWN]) + ("…" if len(shown) > _SHOWN else "")
