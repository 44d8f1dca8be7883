"""What a table must say of its origin: whether it is simulated, and whose population it uses."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import polars as pl

from ..domain.columns import SOURCES
from ..store import Store, cached
from ..store.queries import sql
from .resolution import ResolvedSelection

POPULATION_COLUMNS = ("population_source", "population_date")


class PopulationBasis(NamedTuple):
    """A sum of regions has all their sources, and the earliest of their last dates."""

    sources: tuple[str, ...]
    last_date: dt.date


@dataclass(frozen=True)
class Provenance:
    """It is loaded together with the figures, so that a table can be made without the store."""

    simulated: bool
    populations: Mapping[str, PopulationBasis]
    """By the code in the `region` column. A region with no stored population is absent."""

    def with_population(self, rows: pl.DataFrame, used: pl.Series | bool = True) -> pl.DataFrame:
        """Add `POPULATION_COLUMNS`, which are null where no population is stored or `used`."""
        bases = pl.DataFrame(
            [(code, list(sources), date) for code, (sources, date) in self.populations.items()],
            {"region": pl.String, "population_source": SOURCES, "population_date": pl.Date},
            orient="row",
        )
        rows = rows.join(bases, on="region", how="left", maintain_order="left")
        return rows.with_columns(
            pl.when(used).then(name).alias(name) for name in POPULATION_COLUMNS
        )


def provenance_of(store: Store, resolved: ResolvedSelection, *, by_age: bool) -> Provenance:
    """For figures computed `by_age`, the last date is that of the population by age."""
    ends = _population_ends(store, resolved.dataset.name)
    if lender := resolved.dataset.declared.population_from:  # whose population comes first
        ends = ends | _population_ends(store, lender)
    by_age = by_age or bool(resolved.selection.ages)
    codes = [region.code for region in resolved.regions]
    members = {resolved.code: codes} if resolved.summed else {code: [code] for code in codes}
    populations = {}
    for name, regions in members.items():
        if held := [ends[code] for code in regions if code in ends]:
            sources = sorted({source for row in held for source in row["sources"]})
            dates = ((by_age and row["last_date_by_age"]) or row["last_date"] for row in held)
            populations[name] = PopulationBasis(tuple(sources), min(dates))
    return Provenance(store.simulated, populations)


@cached
def _population_ends(store: Store, dataset: str) -> dict[str, dict[str, Any]]:
    rows = store.query(sql("selection/population_ends"), datasets=[dataset])
    return {row["region"]: row for row in rows.iter_rows(named=True)}
