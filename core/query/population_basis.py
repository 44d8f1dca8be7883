"""Which population a selection's figures rest on: whose it is, and its last date."""

import datetime as dt
from typing import Any

import polars as pl

from ..store import Store, cached
from ..store.queries import sql
from .resolution import ResolvedSelection

POPULATION_COLUMNS = ("population_source", "population_date")


def with_population(
    store: Store,
    resolved: ResolvedSelection,
    rows: pl.DataFrame,
    *,
    by_age: bool,
    used: pl.Series | bool = True,
) -> pl.DataFrame:
    """Add `POPULATION_COLUMNS` for each `region`: null where none is stored, or none was `used`.

    A sum of regions has all their sources, and the earliest of their last dates.
    """
    bases = population_bases(store, resolved, by_age=by_age)
    columns = (
        pl.col("region").replace_strict(
            {code: basis[n] for code, basis in bases.items()}, default=None, return_dtype=kind
        )
        for n, kind in enumerate((pl.String, pl.Date))
    )
    return rows.with_columns(
        pl.when(used).then(column).alias(name)
        for name, column in zip(POPULATION_COLUMNS, columns, strict=True)
    )


def population_bases(
    store: Store, resolved: ResolvedSelection, *, by_age: bool
) -> dict[str, tuple[str, dt.date]]:
    """The sources, joined by `+`, and the last date, for each code of the `region` column."""
    ends = _ends(store, resolved.dataset.name)
    by_age = by_age or bool(resolved.selection.ages)
    codes = [region.code for region in resolved.regions]
    members = {resolved.code: codes} if resolved.summed else {code: [code] for code in codes}
    bases = {}
    for name, regions in members.items():
        if held := [ends[code] for code in regions if code in ends]:
            sources = sorted({source for row in held for source in row["sources"]})
            dates = ((by_age and row["last_date_by_age"]) or row["last_date"] for row in held)
            bases[name] = "+".join(sources), min(dates)
    return bases


@cached
def _ends(store: Store, dataset: str) -> dict[str, dict[str, Any]]:
    rows = store.query(sql("selection/population_ends"), datasets=[dataset])
    return {row["region"]: row for row in rows.iter_rows(named=True)}
