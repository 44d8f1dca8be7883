"""Saying where in a file something is wrong, and what its owner could state to mend it."""

from collections.abc import Iterable

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import Text, say
from ...domain.stated_reading import StatedReading
from .text import quoted

_SHOWN = 8


class Unclear(BadRequest):
    """The refusal of a plain table that could be read if its owner said how."""

    def __init__(self, key: str, choices: Iterable[StatedReading], /, **values: object) -> None:
        super().__init__(key, **values)
        self.choices = tuple(choices)
        """Additions to the stated reading, of which one may be true."""


def within(cause: BadRequest, key: str, **values: object) -> BadRequest:
    """The same refusal, with its choices, in a phrase that says which file or sheet it is of."""
    if isinstance(cause, Unclear):
        return Unclear(key, cause.choices, cause=cause.text, **values)
    return BadRequest(key, cause=cause.text, **values)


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
        raise BadRequest(key, where=where(numbers, unit), **values)


def some(labels: Iterable[object], most: int = _SHOWN) -> str:
    """The first few of a file's labels."""
    shown = [quoted(label, 40) for label in dict.fromkeys(labels)]
    return ", ".join(shown[:most]) + ("…" if len(shown) > most else "")
