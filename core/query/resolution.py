"""A selection matched against the store: which cells it stands for, or why there are none."""

from dataclasses import dataclass
from functools import cached_property

import polars as pl

from ..base.errors import BadRequest, NoData
from ..base.i18n import Text, say
from ..domain.ages import ALL_AGES, Band, finest, format_ages, joined, merged, tiles, within
from ..domain.selection import Selection
from ..domain.weeks import Week, calendar
from ..store import Store, cached
from .catalog import Dataset, Region, Series, dataset

SUMMED = 0  # the `place` of a sum of regions


@dataclass(frozen=True)
class ResolvedSelection:
    """A selection with the stored regions that it stands for."""

    selection: Selection
    dataset: Dataset
    regions: tuple[Region, ...]
    left_out: tuple[tuple[Region, Text], ...] = ()
    """Each region side by side that lacks the sex or ages, and what it lacks."""

    @cached_property
    def series(self) -> list[Series]:
        return [region.sexes[self.selection.sex] for region in self.regions]

    @cached_property
    def ages(self) -> tuple[Band, ...]:
        return self.selection.ages or (ALL_AGES,)

    @cached_property
    def bands(self) -> tuple[Band, ...]:
        """The stored bands within the selected ages. They overlap where periods differ in them."""
        return tuple(sorted({b for one in self.series for b in within(one.bands, self.ages)}))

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
        codes = tuple(region.code for region in self.regions)
        for parent, parts in declared.parts.items():
            if self.summed and parts == codes:
                return declared.parent_name(parent)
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
        return [SUMMED] if self.summed else [region.place for region in self.regions]

    def weeks(self) -> pl.DataFrame:
        """`place, region, year, week` for every row that a result should have, gaps included."""
        columns = {"place": self.places, "region": list(self.names)}
        regions = pl.DataFrame(columns, {"place": pl.Int32, "region": pl.String})
        weeks = calendar(self.first, self.last).drop("date")
        return regions.join(weeks, how="cross", maintain_order="left_right")


@cached
def resolve(store: Store, selection: Selection, *, by_age: bool = False) -> ResolvedSelection:
    """Match a selection to the store. With `by_age`, all ages are needed band by band.

    Regions that lack the sex or ages stop a sum; side by side, they are left out.
    """
    data = dataset(store, selection.dataset)
    if selection.regions is None:
        codes = tuple(data.regions) if selection.by_region else data.default_regions
    else:
        codes = tuple(sorted({r.code for name in selection.regions for r in data.find_all(name)}))
    if not codes:
        raise BadRequest("error.no_regions")
    if not selection.by_region and (pair := data.overlapping(codes)):
        raise BadRequest("error.overlap", names=[data.regions[code].name for code in pair])
    lacks = {code: _lack(data.regions[code], selection, by_age) for code in codes}
    if reason := _fatal_lack(list(lacks.values()), selection):
        raise reason
    regions = tuple(data.regions[code] for code in codes if lacks[code] is None)
    left_out = tuple((data.regions[code], lack.text) for code, lack in lacks.items() if lack)
    resolved = ResolvedSelection(selection, data, regions, left_out)
    if by_age and resolved.summed and _nothing_in_common(resolved):
        raise NoData("error.bands_differ")
    return resolved


def why_not_by_age(resolved: ResolvedSelection) -> NoData | None:
    """The reason if the regions lack the age bands for a figure that is computed band by band."""
    lacks = [_lack(region, resolved.selection, by_age=True) for region in resolved.regions]
    return _fatal_lack(lacks, resolved.selection)


def _fatal_lack(lacks: list[NoData | None], selection: Selection) -> NoData | None:
    """The first region's lack that stops a sum, or that leaves no region to stand side by side."""
    if selection.by_region and not all(lacks):
        return None
    return next(filter(None, lacks), None)


def _nothing_in_common(resolved: ResolvedSelection) -> bool:
    """Whether the regions' bands cross at every age, so that joining them leaves only one."""
    return joined(band for one in resolved.series for band in finest(one.bands)) == (ALL_AGES,)


def _lack(region: Region, selection: Selection, by_age: bool) -> NoData | None:
    sex = f"sex.{selection.sex}_of"
    series = region.sexes.get(selection.sex)
    if series is None:
        return NoData("error.no_sex", region=region.name, sex=say(sex))
    if not (selection.ages or by_age) or tiles(series.bands, selection.ages or (ALL_AGES,)):
        return None
    if not series.bands:
        if any(other.bands for other in region.sexes.values()):
            return NoData("error.no_ages_by_sex", region=region.name, sex=say(sex))
        return NoData("error.no_ages", region=region.name)
    covered = merged(series.bands)
    if len(within(selection.ages or (ALL_AGES,), covered)) < len(selection.ages or (ALL_AGES,)):
        return NoData("error.partial_ages", region=region.name, ages=format_ages(covered))
    return NoData(
        "error.ages_split_band",
        ages=format_ages(selection.ages),
        region=region.name,
        bands=", ".join(map(str, finest(series.bands))),
    )
