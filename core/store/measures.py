"""The two tables of counts, and how their sources rank."""

from collections.abc import Collection
from typing import NamedTuple

import polars as pl

from ..domain.quality import ESTIMATED_DEATHS, PROVISIONAL_DEATHS, PROVISIONAL_POPULATION
from .queries import Connection, fetch

_SOURCE = pl.col("source")
IS_PLAIN = _SOURCE == "file"
"""Whether a row came from a user's plain table, and not from a provider's."""
_FIRM_RANK, _PREFERRED_RANK = 1, 2
"""What a row's rank gains from being firm, and from coming from the preferred source."""
_FIRM_PRIORITY = 2**40
"""A firm row's priority gains this, which is more than any recency can."""
_MOST_LAYERS = 2**10
"""A `layer` orders the rows of one import, for a snapshot that brings several imports as one."""


class Measure(NamedTuple):
    """How the table of that name tells its cells apart, and weighs them against one another."""

    name: str
    time: tuple[str, ...]
    """The columns that date a cell."""
    marks: tuple[str, ...]
    """The columns that say where a cell came from, and how settled it is."""
    flags: pl.Expr
    """The marks as bits; see `core/domain/quality.py`."""
    stand_in: pl.Expr
    """Whether a row only stands in for a firm one. Some providers' estimates are final."""
    preferred: str | None
    """The source that comes before all other providers."""
    allowance: tuple[float, float]
    """The count and the share by which a total and parts from different imports may differ."""

    @property
    def slot(self) -> tuple[str, ...]:
        """The columns shared by cells that can describe the same people."""
        return ("place", *self.time)

    @property
    def cell(self) -> tuple[str, ...]:
        """The columns that identify a cell, with the region by its `place`."""
        return (*self.slot, "sex", "age_from", "age_to")

    @property
    def key(self) -> tuple[str, ...]:
        """The columns that identify a cell in the stored table."""
        return ("dataset", "region", "sex", "age_from", "age_to", *self.time)

    @property
    def rank(self) -> pl.Expr:
        """Each row's rank. It comes before recency: no row gives way to one of a lower rank."""
        preferred = _SOURCE.eq_missing(self.preferred)
        firm = ~self.stand_in
        return firm.cast(pl.Int32) * _FIRM_RANK + preferred.cast(pl.Int32) * _PREFERRED_RANK

    @property
    def rank_on_arrival(self) -> pl.Expr:
        """The rank of incoming rows, by which a plain table's firm figures replace any older."""
        highest = _FIRM_RANK + (_PREFERRED_RANK if self.preferred else 0)
        return pl.when(IS_PLAIN & ~self.stand_in).then(highest).otherwise(self.rank)

    @property
    def priority(self) -> pl.Expr:
        """Where a total and its parts both stay, the higher priority gives the count."""
        recency = pl.col("import_id").cast(pl.Int64) * _MOST_LAYERS + pl.col("layer")
        return pl.when(self.stand_in).then(recency).otherwise(recency + _FIRM_PRIORITY)


def _bit(mark: str, bit: int) -> pl.Expr:
    return pl.col(mark).cast(pl.Int8) * bit


DEATHS = Measure(
    "deaths",
    time=("year", "week"),
    marks=("source", "provisional", "estimated"),
    flags=_bit("provisional", PROVISIONAL_DEATHS) + _bit("estimated", ESTIMATED_DEATHS),
    stand_in=pl.col("estimated") & (_SOURCE != "eurostat") & (_SOURCE != "stmf"),
    preferred=None,
    allowance=(5, 0.01),  # estimates are rounded
)
POPULATION = Measure(
    "population",
    time=("date",),
    marks=("source", "provisional"),
    flags=_bit("provisional", PROVISIONAL_POPULATION),
    stand_in=pl.col("provisional") & (_SOURCE != "stmf"),
    preferred="ine",
    allowance=(0, 1e-9),
)
MEASURES = (DEATHS, POPULATION)


def stored_cells(
    connection: Connection, measure: Measure, places: Collection[int], span: pl.Series | None = None
) -> pl.DataFrame:
    """These places' cells with their `id`: all, or those within a `span` of years or dates."""
    query = f"""select place, cells.rowid as id, cells.* exclude (dataset, region)
        from {measure.name} as cells join regions using (dataset, region)
        where place in (select unnest($places))"""
    ends = {}
    if span is not None:
        query += f" and {measure.time[0]} between $first and $last"
        ends = {"first": span.min(), "last": span.max()}
    rows = fetch(connection, query, places=list(places), **ends)
    return rows.with_columns(pl.col("sex", "source", "feed").cast(pl.Categorical))
