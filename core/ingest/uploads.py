"""Uploaded files, which are reviewed before they are applied."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from ..base.errors import BadRequest
from ..base.settings import store_path
from ..domain.batch import Batch
from ..domain.stated_reading import UNSTATED, StatedReading
from ..sources import containers
from ..sources.parsing.text import quoted
from ..sources.parsing.unpacking import unpacked
from ..sources.stated.header import known_roles
from ..store.merge import save
from ..store.report import Report
from . import review as reviews
from .files import read_batches

Files = Sequence[tuple[str, bytes]]
_ROWS_SHOWN = 5
_VALUES_OFFERED = 100


class Glimpse(NamedTuple):
    """The beginning of a plain table, for its owner to say how it is to be read."""

    header: tuple[str, ...]
    rows: pl.DataFrame
    """Its first rows, each column under the name by which a stated reading refers to it."""
    roles: dict[str, str]
    """The role of each of those columns that is understood without being stated."""
    values: dict[str, list[str]]
    """The first values of each."""


def review(
    files: Files, dataset: str | None = None, reading: StatedReading = UNSTATED
) -> reviews.Review:
    return reviews.review(store_path(), _read(files, dataset, reading))


def apply(files: Files, dataset: str | None = None, reading: StatedReading = UNSTATED) -> Report:
    origin = ", ".join(quoted(name, 200) for name, _ in files)
    return save(store_path(), _read(files, dataset, reading), origin=origin)


def glimpse(name: str, content: bytes) -> Glimpse | None:
    """None for a provider's format, and for a file in which no table is found."""
    try:
        part, _ = next(iter(unpacked(content, name)), (b"", ""))
        found = containers.plain_table(part)
        if found is None:
            return None
        table = found.first_rows()
        names = {column: table.reference(column) for column in table.columns}
        rows = table.rows.head(_ROWS_SHOWN).cast(pl.String)[list(names)].rename(names)
    except BadRequest:  # whose cause the review gives
        return None
    roles = {names[column]: role for column, role in known_roles(table).items()}
    values = {names[c]: table.labels(c).head(_VALUES_OFFERED).to_list() for c in table.columns}
    return Glimpse(table.header, rows, roles, values)


def _read(files: Files, dataset: str | None, reading: StatedReading) -> list[Batch]:
    return [
        batch for name, content in files for batch in read_batches(content, name, dataset, reading)
    ]
