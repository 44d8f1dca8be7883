"""Keeping `Norte` and `NORTE` one region, which would otherwise be summed with itself."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from ..domain.batch import Batch
from .queries import Connection, fetch

_OWN = pl.col("dataset") == "own"


def one_spelling(connection: Connection, batches: Sequence[Batch]) -> Sequence[Batch]:
    """The batches with each of the user's own regions spelled as it first was."""
    frames = [rows for batch in batches for rows in (batch.deaths, batch.population) if rows.height]
    if not frames:
        return batches
    places = pl.concat([rows[["dataset", "region"]] for rows in frames], rechunk=False)
    brought = places.filter(_OWN)["region"].unique(maintain_order=True).to_list()
    if not brought:
        return batches
    stored = fetch(connection, "select region from regions where dataset = 'own'")["region"]
    first = {name.casefold(): name for name in reversed([*stored, *brought])}
    others = {name: first[name.casefold()] for name in brought if first[name.casefold()] != name}
    if not others:
        return batches
    respelled = pl.col("region").cast(pl.String).replace(others).cast(pl.Categorical)
    region = pl.when(_OWN).then(respelled).otherwise("region")
    return [
        replace(
            batch,
            deaths=batch.deaths.with_columns(region),
            population=batch.population.with_columns(region),
        )
        for batch in batches
    ]
