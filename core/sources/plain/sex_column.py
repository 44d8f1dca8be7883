"""A plain table's sexes, which may be written in codes that only its owner knows."""

import polars as pl

from ...base.errors import MonitorError
from ...domain.stated_reading import StatedReading
from ..parsing.faults import Unclear
from ..parsing.labels import is_unknown_sex, parse_sex, sexes
from ..parsing.table import Table
from ..parsing.text import bare, tidy

_AMBIGUOUS = ("m", "v")  # men in one language, and women in another


def plain_sexes(table: Table, column: str | None) -> pl.Series | pl.Expr:
    """Each row's `sex`. Where two codes are not understood, either could be the men's."""
    try:
        return sexes(table, column, or_unknown=True)
    except MonitorError as error:
        codes = [tidy(label) for label in table.labels(str(column)) if _is_code(label)]
        if len(codes) not in (1, 2):
            raise
        orders = (("male", "female"), ("female", "male"))
        choices = [StatedReading(settings=zip(order, codes, strict=False)) for order in orders]
        raise Unclear("stated.ask.sexes", choices, cause=error.text) from error


def _is_code(label: str) -> bool:
    is_known = parse_sex(label) is not None or is_unknown_sex(label)
    return bool(label) and (not is_known or bare(label) in _AMBIGUOUS)
