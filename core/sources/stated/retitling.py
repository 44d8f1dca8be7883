"""Giving columns the headers that the readers know. Messages go on using the file's own."""

from collections.abc import Mapping

import polars as pl

from ...domain.stated_reading import IGNORE
from ..parsing.table import Table
from ..plain.column_names import named, vocabulary
from ..temperature.columns import HEADERS, could_be
from .header import known_roles

_REMARK = "note"  # the readers leave out a column so called, and ask nothing of it
_DATES = {"date", "start", "end"}


def retitled(table: Table, roles: Mapping[str, str]) -> Table:
    """These columns get these roles, which other columns lose.

    Those others keep the words of their headers, so that a reader still notices if one of them
    names a smaller place, an age or a sex.
    """
    header = dict(zip(table.columns, table.header, strict=True))
    for column, role in roles.items():
        header |= {rival: f"{header[rival]} (other)" for rival in _rivals(table, column, role)}
    for column, role in roles.items():
        # `provincia` says more than `region` does.
        says_level = role == "region" and _level(table, column) not in (None, "area")
        header[column] = table.header_of(column) if says_level else usual_header(role)
    return table.with_columns({column: header[column] for column in table.columns})


def with_column(table: Table, role: str, cell: str, title: str) -> Table:
    """A further column, with the same cell in every row."""
    cells = pl.repeat(cell, table.rows.height, dtype=pl.Categorical, eager=True)
    kept = dict(zip(table.columns, table.header, strict=True))
    rows = table.rows.with_columns(cells.alias(title))
    return table.with_columns(kept | {title: usual_header(role)}, rows)


def column_for(table: Table, role: str) -> str | None:
    return next((column for column, its in known_roles(table).items() if its == role), None)


def usual_header(role: str) -> str:
    """A header that the readers take for this role."""
    others = HEADERS | {IGNORE: _REMARK, "region": "region"}
    return others[role] if role in others else vocabulary("roles")[role][0]


def _level(table: Table, column: str) -> str | None:
    return next(
        (one for one in vocabulary("places") if column in named(table, one, "places")), None
    )


def _rivals(table: Table, column: str, role: str) -> list[str]:
    """The columns that a reader could take for this role, or prefer to it."""
    if role == IGNORE:
        return []
    if role in HEADERS:
        return could_be(table, role)
    if role == "region":  # larger places stay, since they tell two regions of one name apart
        levels = list(vocabulary("places"))
        own = _level(table, column)
        smaller = levels[levels.index("region" if own in (None, "area") else own) :]
        return [other for level in smaller for other in named(table, level, "places")]
    if role in _DATES:
        return [*named(table, role), *named(table, "date"), *named(table, "period")]
    return named(table, role)
