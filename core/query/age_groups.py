"""The age groups that a figure is computed on: the finest common to all that it reads.

Periods, regions, deaths and population can each come in bands of their own. So a figure is
computed on every grouping that could be the common one, the finest first. It has a value only on
those that all its inputs can be joined to, and the first of these stands.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import polars as pl

from ..domain.ages import ALL_AGES, OPEN, Band, finest, joined, within
from ..store import Store, cached
from ..store.queries import sql
from .catalog import Region
from .resolution import ResolvedSelection

_REGIONS_AT_ONCE = 24  # side by side, which bounds the memory of a query by age

Groups = tuple[Band, ...]


class Grouping(NamedTuple):
    """Some of a selection's regions, and age groups to count them by."""

    resolved: ResolvedSelection
    groups: Groups

    def described(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Add the number of `age_groups` behind each `value`, and the `open_age` of the last."""
        last, known = self.groups[-1], pl.when(pl.col("value").is_not_null())
        return rows.with_columns(
            age_groups=known.then(len(self.groups)),
            open_age=known.then(pl.lit(last.age_from if last.age_to == OPEN else None, pl.Int32)),
        )


def groupings(store: Store, resolved: ResolvedSelection) -> list[Grouping]:
    """For each region the finest comes first. The groups may cover only some of the ages."""
    return [
        Grouping(part, groups) for part in _alike(resolved) for groups in _candidates(store, part)
    ]


def finest_values(results: Sequence[pl.DataFrame], key: Sequence[str]) -> pl.DataFrame:
    """From the results of `groupings` in their order, each key's first row that has a `value`."""
    if len(results) == 1:
        return results[0]
    rows = pl.concat(results).sort(pl.col("value").is_null(), maintain_order=True)
    return rows.unique(key, keep="first")


def _alike(resolved: ResolvedSelection) -> list[ResolvedSelection]:
    """Regions that stand side by side need to share bands only with themselves."""
    if resolved.summed:
        return [resolved]
    by_bands: dict[Groups, list[Region]] = defaultdict(list)
    for region, series in zip(resolved.regions, resolved.series, strict=True):
        by_bands[series.bands].append(region)
    return [
        replace(resolved, regions=tuple(regions[start : start + _REGIONS_AT_ONCE]))
        for regions in by_bands.values()
        for start in range(0, len(regions), _REGIONS_AT_ONCE)
    ]


def _candidates(store: Store, resolved: ResolvedSelection) -> list[Groups]:
    if joined(resolved.bands) == resolved.bands:
        return [resolved.bands] if resolved.bands else []
    places = tuple(region.place for region in resolved.regions)
    stored = _band_sets(store, places, resolved.selection.sex)
    found: set[Groups] = set()
    for groups in _without_subsets(finest(within(bands, resolved.ages)) for bands in stored):
        found |= {groups, *(joined(groups + other) for other in found)}
    return sorted(found - {(ALL_AGES,)}, key=lambda groups: (-len(groups), groups))


@cached
def _band_sets(store: Store, places: tuple[int, ...], sex: str) -> list[Groups]:
    rows = store.query(sql("selection/band_sets"), places=list(places), sex=sex)
    return [tuple(Band(*ends) for ends in bands) for bands in rows["bands"].to_list()]


def _without_subsets(band_sets: Iterable[Groups]) -> list[Groups]:
    """A week that only lacks some bands has no grouping of its own."""
    kept: list[Groups] = []
    for groups in sorted(set(band_sets), key=len, reverse=True):
        if groups and not any(set(groups) <= set(other) for other in kept):
            kept.append(groups)
    return kept
