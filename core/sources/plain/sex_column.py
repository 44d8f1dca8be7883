"""A plain table's sexes, which may be written in codes that only its owner knows."""

from itertools import permutations

import polars as pl

from ...base.errors import BadRequest
from ...domain.stated_reading import StatedReading
from ..parsing.faults import Unclear
from ..parsing.labels import is_unknown_sex, parse_sex, sexes
from ..parsing.table import Table
from ..parsing.text import bare, tidy

_AMBIGUOUS = ("m", "v")  # men in one language, and women in another
_SELDOM_A_SEX = ("0", "3", "9", "99")  # but the total, or the unknown


def plain_sexes(table: Table, column: str | None) -> pl.Series | pl.Expr:
    """Each row's `sex`. A refusal offers the meanings that the codes could have."""
    try:
        return sexes(table, column, or_unknown=True)
    except BadRequest as error:
        labels = [tidy(label) for label in table.labels(str(column))]
        if "" in labels:
            raise
        raise Unclear("stated.ask.sexes", _meanings(labels), cause=error.text) from error


def _meanings(labels: list[str]) -> list[StatedReading]:
    """First for men and women, and once those are known, for one other code at a time."""
    codes = [label for label in labels if _is_code(label)]
    lacking = [
        word
        for word, sex in (("male", "M"), ("female", "F"))
        if sex not in {parse_sex(label) for label in labels if label not in codes}
    ]
    if not lacking:
        return [StatedReading(settings={sex: codes[:1]}) for sex in ("both", "unknown")]
    if len(codes) > len(lacking):
        codes = [code for code in codes if code not in _SELDOM_A_SEX]
    if len(codes) > len(lacking):
        return []
    orders = permutations(lacking, len(codes)) if codes else ()
    return [StatedReading(settings=zip(order, codes, strict=True)) for order in orders]


def _is_code(label: str) -> bool:
    is_known = parse_sex(label) is not None or is_unknown_sex(label)
    return not is_known or bare(label) in _AMBIGUOUS
