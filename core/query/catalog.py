"""What the store holds: its datasets, and each one's regions, bands and weeks."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from itertools import groupby

from ..base.errors import BadRequest, NoData
from ..base.i18n import Text, say
from ..base.settings import program, store_path
from ..domain.ages import Band
from ..domain.datasets import DATASETS, SIMULATED, Declaration
from ..domain.regions import country, folded
from ..domain.weeks import Week
from ..domain.wholes import Wholes, wholes
from ..store import Store, cached
from ..store.queries import sql


@dataclass(frozen=True)
class Series:
    """What one region has for one sex."""

    bands: tuple[Band, ...]
    """Those of any period, so they can overlap."""
    first: Week
    last: Week
    first_provisional: Week | None
    with_population: tuple[Week, Week] | None
    last_of_every_band: Week


@dataclass(frozen=True)
class Region:
    code: str
    name: Text
    place: int
    sexes: Mapping[str, Series]


@dataclass(frozen=True)
class Dataset:
    name: str
    regions: Mapping[str, Region]
    bands: tuple[Band, ...]
    first: Week
    last: Week
    first_provisional: Week | None
    sources: tuple[str, ...]
    wholes: Wholes
    simulated: bool

    @property
    def declared(self) -> Declaration:
        return DATASETS[self.name]

    @property
    def years(self) -> range:
        return range(self.first.year, self.last.year + 1)

    @property
    def default_regions(self) -> tuple[str, ...]:
        return self.declared.default_regions(self.without_wholes(self.regions))

    def without_wholes(self, codes: Iterable[str]) -> list[str]:
        return [code for code in codes if code not in self.wholes]

    def overlapping(self, codes: Collection[str]) -> tuple[str, str] | None:
        """Two of these regions that share people, and so must not be summed."""
        held = ((whole, part) for whole in codes for part in self.wholes.get(whole, ()))
        return next((pair for pair in held if pair[1] in codes), self.declared.overlapping(codes))

    @property
    def parents(self) -> dict[str, Text]:
        """The label of each parent that has several parts, all of them stored."""
        return {
            code: say(
                "selection.with_parts", name=self.declared.parent_name(code), count=len(parts)
            )
            for code, parts in self.declared.parts.items()
            if len(parts) > 1 and self.regions.keys() >= set(parts)
        }

    def codes_named(self, name: str) -> tuple[str, ...]:
        """The listed codes that a name stands for, stored or not. Failing any, the name itself."""
        return self.declared.parts_of(name) or (self.declared.code_of(name) or name,)

    def find_all(self, name: str) -> list[Region]:
        """The region with this code or name, or all the parts of a parent so named."""
        return [self.find(one) for one in self.declared.parts_of(name) or (name,)]

    def find(self, name: str) -> Region:
        """The region with this code or name."""
        if name in self.regions:
            return self.regions[name]
        wanted = folded(self.declared.code_of(name) or name)
        for region in self.regions.values():
            if wanted in map(folded, (region.code, region.name.en, region.name.es)):
                return region
        if self.declared.of_countries and (
            land := country(name.upper())
        ):  # another provider's code
            for region in self.regions.values():
                if country(region.code) is land:
                    return region
        text = self.declared.listed.get(name, name)
        raise BadRequest(
            "error.no_such_region", text=text, dataset=self.name, choices=", ".join(self.regions)
        )


@cached
def datasets(store: Store) -> dict[str, Dataset]:
    """The datasets that have deaths, in the order of their declarations."""
    found: dict[str, dict[str, Region]] = {}
    rows = store.query(sql("store/regions")).rows()
    for (name, code, brought, place), by_sex in groupby(rows, lambda row: row[:4]):
        sexes = {row[4]: _series(*row[5:]) for row in by_sex}
        region = Region(code, DATASETS[name].region_name(code, brought), place, sexes)
        found.setdefault(name, {})[code] = region
    sources = store.query("from sources order by source").rows()
    return {
        name: _dataset(store, name, found[name], (source for of, source in sources if of == name))
        for name in DATASETS
        if name in found
    }


def on_offer(store: Store) -> list[str]:
    """The datasets that a page can turn to. The simulation builds each when it is asked for."""
    is_demo = store.simulated and store.path != store_path()
    return list(SIMULATED if is_demo else datasets(store))


def dataset(store: Store, name: str) -> Dataset:
    if name not in datasets(store):
        raise NoData("error.no_dataset", dataset=name, program=program())
    return datasets(store)[name]


def _series(
    starts: list[int] | None,
    widths: list[int] | None,
    first: int,
    last: int,
    provisional: int | None,
    first_with_population: int | None,
    last_with_population: int,
    last_of_every_band: int,
) -> Series:
    pairs = zip(starts or (), widths or (), strict=True)
    return Series(
        tuple(Band(start, start + width - 1) for start, width in pairs),
        Week.numbered(first),
        Week.numbered(last),
        Week.numbered(provisional) if provisional else None,
        (Week.numbered(first_with_population), Week.numbered(last_with_population))
        if first_with_population
        else None,
        Week.numbered(last_of_every_band),
    )


def _dataset(
    store: Store, name: str, regions: dict[str, Region], sources: Iterable[str]
) -> Dataset:
    series = [one for region in regions.values() for one in region.sexes.values()]
    is_own = DATASETS[name].level == "any"  # the others' regions are known not to overlap
    return Dataset(
        name,
        regions,
        bands=tuple(sorted({band for one in series for band in one.bands})),
        first=min(one.first for one in series),
        last=max(one.last for one in series),
        first_provisional=min(
            filter(None, (one.first_provisional for one in series)), default=None
        ),
        sources=tuple(sources),
        wholes=wholes(store.query(sql("store/comparable_deaths"), dataset=name)) if is_own else {},
        simulated=store.simulated,
    )
