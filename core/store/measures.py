"""The two tables of counts, and how their sources rank."""

from collections.abc import Collection
from typing import NamedTuple

import polars as pl

from ..domain.quality import ESTIMATED_DEATHS, PROVISIONAL_DEATHS, PROVISIONAL_POPULATION
from .queries import Connection, fetch

_SOURCE = pl.col("source")
IS_PLAIN = _SOURCE == "file"
_FIRM, _PREFERRED = 1, 2
_FIRMNESS = 2**40  # above any recency
_LAYERS = 2**10


class Measure(NamedTuple):
    """How the table of that name tells its cells apart, and weighs them against one another."""

    name: str
    time: tuple[str, ...]
    marks: tuple[str, ...]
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
        return (*self.slot, "sex", "age_from", "age_to")

    @property
    def key(self) -> tuple[str, ...]:
        return ("dataset", "region", "sex", "age_from", "age_to", *self.time)

    @property
    def rank(self) -> pl.Expr:
        """Rank comes before recency: no row gives way to one of a lower rank."""
        preferred = _SOURCE.eq_missing(self.preferred)
        return (~self.stand_in).cast(pl.Int32) * _FIRM + preferred.cast(pl.Int32) * _PREFERRED

    @property
    def rank_on_arrival(self) -> pl.Expr:
        """Ranks are for providers. A plain table's firm figures replace anything older."""
        highest = _FIRM + (_PREFERRED if self.preferred else 0)
        return pl.when(IS_PLAIN & ~self.stand_in).then(highest).otherwise(self.rank)

    @property
    def priority(self) -> pl.Expr:
        """Of a total and its parts that both stay, the one with the highest gives the figure."""
        recency = pl.col("import_id").cast(pl.Int64) * _LAYERS + pl.col("layer")
        return pl.when(self.stand_in).then(recency).otherwise(recency + _FIRMNESS)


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
