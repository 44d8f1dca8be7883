"""Telling the user where INE's estimates stand in for Eurostat's early count, or could."""

from collections.abc import Sequence

import polars as pl

from ..base.i18n import Text, say
from ..domain.datasets import DATASETS
from ..domain.weeks import Week, week_number
from .queries import Connection, fetch

_MOST_NAMED = 4
"""More regions than this are counted instead of named."""


def early_count_notes(connection: Connection, met: Sequence[pl.DataFrame]) -> list[Text]:
    """A sentence for each run of weeks among the `place, year, week, has_estimates` of `met`."""
    if not met:
        return []
    runs = (
        pl.concat(met)
        .group_by("place", "has_estimates")
        .agg(first=week_number().min(), last=week_number().max())
        .join(fetch(connection, "select place, dataset, region, name from regions"), on="place")
        .sort("dataset", "first", "last", "has_estimates", "region")
        .group_by("dataset", "first", "last", "has_estimates", maintain_order=True)
    )
    return [
        say(
            "merging.early_count" if has_estimates else "merging.early_count_stands",
            regions=_named(dataset, rows),
            weeks=_weeks(Week.numbered(first), Week.numbered(last)),
        )
        for (dataset, first, last, has_estimates), rows in runs
    ]


def _named(dataset: str, regions: pl.DataFrame) -> Text | list[Text]:
    declared = DATASETS[dataset]
    if regions.height == len(declared.listed):
        return declared.label
    if regions.height > _MOST_NAMED:
        return say("selection.regions", count=regions.height)
    return [declared.region_name(*region) for region in regions.select("region", "name").rows()]


def _weeks(first: Week, last: Week) -> Text:
    return first.label if first == last else say("merging.weeks", first=first, last=last)
