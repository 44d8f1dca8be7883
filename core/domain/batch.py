"""What every source hands to the store."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import polars as pl

from ..base.i18n import Text
from .stated_reading import StatedReading

_CELL: dict[str, pl.DataType] = {
    "dataset": pl.Categorical(),
    "region": pl.Categorical(),
    "sex": pl.Categorical(),
    "age_from": pl.Int16(),
    "age_to": pl.Int16(),
}
DEATHS = pl.Schema(
    _CELL
    | {"year": pl.Int16(), "week": pl.Int16(), "deaths": pl.Float64()}
    | {"source": pl.Categorical(), "provisional": pl.Boolean(), "estimated": pl.Boolean()}
)
POPULATION = pl.Schema(
    _CELL
    | {"date": pl.Date(), "population": pl.Float64()}
    | {"source": pl.Categorical(), "provisional": pl.Boolean()}
)
TEMPERATURES = pl.Schema(
    {"area": pl.String(), "date": pl.Date(), "temperature": pl.Float64()}
    | {"source": pl.String(), "forecast": pl.Boolean()}
)
ADMISSIONS = pl.Schema(
    dict.fromkeys(("indicator", "pathogen", "ages"), pl.String())
    | {"year": pl.Int16(), "week": pl.Int16(), "value": pl.Float64(), "source": pl.String()}
)


class Statement(NamedTuple):
    """How the owner of a table with this header said that it is to be read, and where it goes."""

    header: tuple[str, ...]
    reading: StatedReading
    dataset: str | None


class Reading(NamedTuple):
    """How a file was understood."""

    format: Text
    columns: tuple[tuple[str, Text | None], ...] = ()
    """Each column's title with what it was read as, or with None if it was left out."""
    statement: Statement | None = None


@dataclass(frozen=True)
class Batch:
    """The counts of one file or reply, as published. Missing cells have no row."""

    origin: str
    deaths: pl.DataFrame = field(default_factory=DEATHS.to_frame)
    population: pl.DataFrame = field(default_factory=POPULATION.to_frame)
    names: Mapping[tuple[str, str], str] = field(default_factory=dict)
    """Region names that the file brought, by dataset and code."""
    notes: tuple[Text, ...] = ()
    """What the user should know: rows left out, and why."""
    epidemic: pl.DataFrame | None = None
    """Daily cases and deaths for the spread model; see `epidemic.py`."""
    borders: pl.DataFrame | None = None
    """Land borders for the spread model, as `country, neighbour`."""
    temperatures: pl.DataFrame | None = None
    """Daily means, in the columns of `TEMPERATURES`."""
    history: Mapping[str, pl.DataFrame] = field(default_factory=dict)
    """What a snapshot knows of its store's past: `releases`, `early_counts` and revisions."""
    reading: Reading | None = None
    """Only for the batch of one file or sheet."""
    gmt_areas: frozenset[str] | None = None
    """The areas whose temperatures are of days in GMT. None for a table, which does not say."""
    admissions: pl.DataFrame | None = None
    """Hospital admissions and their tests, in the columns of `ADMISSIONS`."""

    @property
    def is_empty(self) -> bool:
        return not any(rows.height for rows in _frames(self).values())


def joined(batches: Sequence[Batch], origin: str) -> Batch:
    """Several batches as one. Where they share a cell, the store follows the later."""
    names = {key: name for batch in batches for key, name in batch.names.items()}
    notes = tuple(note for batch in batches for note in batch.notes)
    parts: dict[str, list[pl.DataFrame]] = {}
    for batch in batches:
        for name, rows in _frames(batch).items():
            parts.setdefault(name, []).append(rows)
    frames: dict[str, Any] = {name: pl.concat(some, rechunk=False) for name, some in parts.items()}
    return replace(Batch(origin, names=names, notes=notes), **frames)


def _frames(batch: Batch) -> dict[str, pl.DataFrame]:
    return {name: rows for name, rows in vars(batch).items() if isinstance(rows, pl.DataFrame)}


def conform(rows: pl.DataFrame, schema: pl.Schema, *, source: str) -> pl.DataFrame:
    """Rows in the columns and types of `DEATHS` or `POPULATION`, without the missing cells."""
    defaults = {"source": source, "provisional": False, "estimated": False}
    return rows.select(
        (pl.col(name) if name in rows.columns else pl.lit(defaults[name])).cast(kind).alias(name)
        for name, kind in schema.items()
    ).drop_nulls("deaths" if "deaths" in schema else "population")


def distinct(rows: pl.DataFrame, *columns: str) -> pl.DataFrame:
    """In little memory, however many rows there are."""
    return rows.lazy().select(columns).unique().collect(engine="streaming")
