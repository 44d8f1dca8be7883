"""A selection matched against the store: which cells it stands for, or why there are none."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

import polars as pl

from ..base.errors import MonitorError
from ..base.i18n import Text, say
from ..domain.ages import ALL_AGES, Band, format_ages, merged, standard_weight, tiles, within
from ..domain.selection import Selection
from ..domain.weeks import Week, calendar, weeks_in
from ..store import Store, cached
from ..store.queries import Arrays, sql
from .catalog import Dataset, Region, Series, dataset

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_REGIONS_BY_AGE_AT_ONCE = 24
_SUMMED = 0  # the `place` of a sum of regions


@dataclass(frozen=True)
class ResolvedSelection:
    selection: Selection
    dataset: Dataset
    regions: tuple[Region, ...]
    by_age: bool

    @cached_property
    def series(self) -> list[Series]:
        return [region.sexes[self.selection.sex] for region in self.regions]

    @cached_property
    def ages(self) -> tuple[Band, ...]:
        return self.selection.ages or (ALL_AGES,)

    @cached_property
    def bands(self) -> tuple[Band, ...]:
        """The stored bands within the selected ages."""
        return tuple(sorted({b for one in self.series for b in within(one.bands, self.ages)}))

    @cached_property
    def band_starts(self) -> list[int]:
        """The values of `weekly.band` to read. All ages have rows of their own."""
        in_bands = self.by_age or self.selection.ages
        return sorted({band.age_from for band in self.bands}) if in_bands else [-1]

    @cached_property
    def summed(self) -> bool:
        return len(self.regions) > 1 and not self.selection.by_region

    @cached_property
    def first(self) -> Week:
        return min(one.first for one in self.series)

    @cached_property
    def last(self) -> Week:
        return max(one.last for one in self.series)

    @cached_property
    def code(self) -> str:
        """What the `region` column calls the regions' sum: `all`, `ES30` or `ES63+ES64`."""
        if len(self.regions) == len(self.dataset.regions) > 1:
            return "all"
        return "+".join(region.code for region in self.regions)

    @cached_property
    def name(self) -> Text:
        """The regions in words."""
        declared = self.dataset.declared
        whole = declared.each if self.selection.by_region else declared.whole
        if whole and len(self.regions) == len(declared.listed):
            return whole
        if len(self.regions) > 4:
            kind = "countries" if declared.of_countries else "regions"
            return say(f"selection.{kind}", count=len(self.regions))
        return say("selection.listed", names=[region.name for region in self.regions])

    @cached_property
    def names(self) -> dict[str, Text]:
        """The name for each code that the `region` column can hold."""
        if self.summed:
            return {self.code: self.name}
        return {region.code: region.name for region in self.regions}

    @cached_property
    def places(self) -> list[int]:
        """What a query's `place` column holds for each of `names`."""
        return [_SUMMED] if self.summed else [region.place for region in self.regions]

    def weeks(self) -> pl.DataFrame:
        """`place, region, year, week` for every row that a result should have, gaps included."""
        codes = [self.code] if self.summed else [region.code for region in self.regions]
        return _every_week(tuple(zip(self.places, codes, strict=True)), self.first, self.last)

    def positions(self, rows: Arrays) -> "NDArray[np.int64]":
        """Where each `place, year, week` is in `weeks()`, in a fraction of a join's time."""
        import numpy as np

        place, year, week = (rows[name] for name in ("place", "year", "week"))
        places = self.places
        place_starts = np.zeros(max(places) + 1, np.int64)
        place_starts[places] = np.arange(len(places)) * calendar(self.first, self.last).height
        years = range(self.first.year, self.last.year)
        year_starts = np.cumsum([-self.first.week, *map(weeks_in, years)])
        return np.asarray(place_starts[place] + year_starts[year - self.first.year] + week)

    def on_every_week(self, values: Arrays) -> Arrays:
        """The figures beside `place, year, week`, in the order of `weeks()`, with gaps as NaN."""
        at, length = self.positions(values), self.weeks().height
        return {name: placed(values[name], at, length) for name in list(values)[3:]}

    def in_parts(self) -> list["ResolvedSelection"]:
        """Regions that stand side by side, a few at a time, which bounds the memory they need."""
        size = _REGIONS_BY_AGE_AT_ONCE * (1 if self.by_age else 10)
        if self.summed or len(self.regions) <= size:
            return [self]
        starts = range(0, len(self.regions), size)
        return [replace(self, regions=self.regions[start : start + size]) for start in starts]

    def query(
        self, store: Store, name: str, steps: Mapping[str, str], /, **values: object
    ) -> Arrays:
        """Run a named query, after the `steps` that it reads (by alias, the query's name).

        All of them can read `counts`: the selection by week, and by band if `by_age`.
        """
        if len(parts := self.in_parts()) > 1:
            from concurrent.futures import ThreadPoolExecutor

            with ThreadPoolExecutor(2) as pool:  # one is planned while the other runs
                return stacked(
                    [*pool.map(lambda one: one.query(store, name, steps, **values), parts)]
                )
        places = [region.place for region in self.regions]
        among = f"{_among('band', self.band_starts)} and {_among('place', places)}"
        cells = f"from weekly where sex = '{self.selection.sex}' and {among}"  # a checked letter
        if self.summed or (len(self.band_starts) > 1 and not self.by_age):
            summing = "selection/summed_bands" if self.by_age else "selection/crude"
            texts = {"cells": cells, "counts": sql(summing)}
        else:
            texts = {"counts": cells}
        texts |= {alias: sql(step) for alias, step in steps.items()}
        named = ", ".join(f"{alias} as ({text})" for alias, text in texts.items())
        return store.numbers(
            f"with {named} from ({sql(name)})",
            regions_summed=len(places) if self.summed else 1,
            width=sum(span.width for span in self.ages),
            weight=sum(map(standard_weight, self.ages)),
            **values,
        )


@cached
def resolve(store: Store, selection: Selection, *, by_age: bool = False) -> ResolvedSelection:
    """Match a selection to the store. With `by_age`, all ages are needed band by band.

    Regions that lack the sex or ages stop a sum; side by side, they are left out.
    """
    data = dataset(store, selection.dataset)
    if selection.regions is None:
        codes = tuple(data.regions) if selection.by_region else data.default_regions
    else:
        codes = tuple(sorted({data.find(name).code for name in selection.regions}))
    if not codes:
        raise MonitorError("error.no_regions")
    if not selection.by_region and (pair := data.declared.overlapping(codes)):
        raise MonitorError("error.overlap", names=[data.regions[code].name for code in pair])
    lacks = {code: _lack(data.regions[code], selection, by_age) for code in codes}
    regions = tuple(data.regions[code] for code in codes if lacks[code] is None)
    if not regions or (len(regions) < len(codes) and not selection.by_region):
        raise next(lack for lack in lacks.values() if lack)
    resolved = ResolvedSelection(selection, data, regions, by_age)
    if (
        by_age
        and resolved.summed
        and len({within(one.bands, resolved.ages) for one in resolved.series}) > 1
    ):
        raise MonitorError("error.bands_differ")
    return resolved


def _lack(region: Region, selection: Selection, by_age: bool) -> MonitorError | None:
    sex = f"sex.{selection.sex}_of"
    series = region.sexes.get(selection.sex)
    if series is None:
        return MonitorError("error.no_sex", region=region.name, sex=say(sex))
    if not (selection.ages or by_age) or tiles(series.bands, selection.ages or (ALL_AGES,)):
        return None
    if not series.bands:
        if any(other.bands for other in region.sexes.values()):
            return MonitorError("error.no_ages_by_sex", region=region.name, sex=say(sex))
        return MonitorError("error.no_ages", region=region.name)
    covered = merged(series.bands)
    if len(within(selection.ages or (ALL_AGES,), covered)) < len(selection.ages or (ALL_AGES,)):
        return MonitorError("error.partial_ages", region=region.name, ages=format_ages(covered))
    return MonitorError(
        "error.ages_split_band",
        ages=format_ages(selection.ages),
        region=region.name,
        bands=", ".join(map(str, series.bands)),
    )


def placed(values: "NDArray[Any]", positions: "NDArray[np.int64]", length: int) -> "NDArray[Any]":
    """A longer array with each value at its position, and NaN elsewhere."""
    import numpy as np

    spread = np.full(length, np.nan)
    spread[positions] = values
    return spread


def stacked(parts: list[Arrays]) -> Arrays:
    import numpy as np

    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


@lru_cache(maxsize=32)
def _every_week(places: tuple[tuple[int, str], ...], first: Week, last: Week) -> pl.DataFrame:
    regions = pl.DataFrame(places, {"place": pl.Int32, "region": pl.String}, orient="row")
    return regions.join(
        calendar(first, last).drop("date"), how="cross", maintain_order="left_right"
    )


def _among(column: str, numbers: list[int]) -> str:
    """A filter on the store's own small numbers. A range is the cheaper one to plan and to run."""
    if len(numbers) == max(numbers) - min(numbers) + 1:
        return f"{column} between {min(numbers)} and {max(numbers)}"
    return f"{column} in ({', '.join(map(str, numbers))})"
