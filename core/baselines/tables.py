"""A `Comparison` as the rows of a table, each with its baseline, status and population."""

from collections.abc import Iterable
from typing import Any

import polars as pl

from ..domain.baselines import Method
from ..domain.columns import Years, reference_column
from ..domain.quality import with_status
from ..query.provenance import Provenance
from .comparison import Comparison
from .figures import Columns, running_columns, total_columns, weekly_columns


def weekly_table(weeks: Comparison, method: Method, provenance: Provenance) -> pl.DataFrame:
    """One row a region and week."""
    references = ((years,) for years in weeks.reference.flat)
    return excess_table(weekly_columns(weeks, method), references, method, provenance)


def running_table(weeks: Comparison, method: Method, provenance: Provenance) -> pl.DataFrame:
    """One row a region and week, with the sums up to that week and its own reference years."""
    references = ((years,) for years in weeks.reference.flat)
    return excess_table(running_columns(weeks, method), references, method, provenance)


def total_table(weeks: Comparison, method: Method, provenance: Provenance) -> pl.DataFrame:
    """One row a region, with the sums over all the weeks."""
    references = weeks.references_by_region()
    return excess_table(total_columns(weeks, method), references, method, provenance)


def excess_table(
    columns: Columns,
    references: Iterable[tuple[Years, ...]],
    method: Method,
    provenance: Provenance,
) -> pl.DataFrame:
    """One row for each cell of the arrays, region by region. `references` has one item a row."""
    flat: dict[str, Any] = {name: values.ravel() for name, values in columns.items()}
    rows = pl.DataFrame(flat | {"region": flat["region"].tolist()}, nan_to_null=True)
    table = rows.select(
        pl.exclude("flags", "uses_population"),
        baseline=pl.lit(method.name),
        reference=reference_column(references),
        flags="flags",
    )
    table = with_status(table, simulated=provenance.simulated)
    return provenance.with_population(table, used=rows["uses_population"])
