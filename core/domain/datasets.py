"""The datasets as `data/datasets.toml` declares them, whether or not they are stored."""

import tomllib
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any, Literal, NamedTuple

from ..base.i18n import Text, say
from ..base.settings import DATA
from .regions import (
    areas,
    country,
    listed_code,
    listed_regions,
    members,
    nested_pairs,
    reference_table,
    says_community,
    wholes_among,
)


class Feed(NamedTuple):
    """One of a provider's tables."""

    table: str
    source: str
    dataset: str
    measure: str
    estimates: bool = False
    totals_only: bool = False
    """It has no ages."""
    provisional: bool = False
    spare: bool = False
    """It is downloaded only for what the dataset's other tables lack."""
    years: int = 40
    """How many to ask Eurostat for at once, so as to stay below the size that it queues."""

    @property
    def label(self) -> Text:
        return say(f"feed.{self.table}")

    @property
    def definitive(self) -> bool:
        """Whether this is the dataset's first choice of population."""
        return self.measure == "population" and not (self.provisional or self.spare)

    @property
    def essential(self) -> bool:
        """Whether these are the dataset's own deaths, which a download replaces as a whole."""
        return self.measure == "deaths" and not self.estimates


@dataclass(frozen=True)
class Declaration:
    """See the head of `data/datasets.toml` for the fields."""

    name: str
    label: Text
    level: Literal["community", "province", "country", "any"]
    regions: str | None = None
    within: str | None = None
    whole: Text | None = None
    each: Text | None = None
    outline: str | None = None
    default: tuple[str, ...] = ()
    groups: bool = False
    feeds: tuple[Feed, ...] = ()
    megabytes: int | None = None
    heavy: bool = False
    population_from: str | None = None
    early_signal: str | None = None
    revised_daily: bool = False

    @property
    def of_countries(self) -> bool:
        return self.level == "country"

    @property
    def listed(self) -> dict[str, Text]:
        """The names of all the regions that it can have, by code. Empty where any will do."""
        return listed_regions(self.regions) if self.regions else {}

    def code_of(self, name: str) -> str | None:
        """The code of a listed region, from any usual spelling of its code or name."""
        return listed_code(self.regions, name) if self.regions else None

    @property
    def parent(self) -> "Declaration | None":
        """The dataset whose regions hold this one's."""
        return DATASETS[self.within] if self.within else None

    @property
    def finer(self) -> "Declaration | None":
        """The dataset that holds the parts of this one's regions: a community's provinces."""
        alike = (d for d in DATASETS.values() if d.parent and d.parent.regions == self.regions)
        return next(alike, None)

    @cached_property
    def parts(self) -> dict[str, tuple[str, ...]]:
        """Its regions' codes, by the code of their parent. Empty unless it is `within` another."""
        rows = reference_table(str(self.regions)) if self.within else []
        return {
            parent: tuple(sorted(row["region"] for row in rows if row["parent"] == parent))
            for parent in (row["parent"] for row in rows)
        }

    def parts_of(self, name: str) -> tuple[str, ...]:
        """Its regions within the parent of this code or name. None if that names one of its own."""
        if not self.parent or (self.code_of(name) and not says_community(name)):
            return ()
        return self.parts.get(self.parent.code_of(name) or "", ())

    def parent_name(self, code: str) -> Text:
        """Where one of its parts has the same name, as Valencia has, the parent says what it is."""
        name = (self.parent or self).region_name(code)
        if name.en in (self.listed[part].en for part in self.parts[code]):
            return say("selection.community", name=name)
        return name

    def region_name(self, code: str, brought: str | None = None) -> Text:
        """A region's name from the project's tables, else the one that its file brought."""
        if code in self.listed:
            return self.listed[code]
        if self.of_countries and (row := areas().get(code) or country(code)):
            return Text(row["en"], row["es"])
        return Text(brought or code, brought or code)

    def default_regions(self, stored: Collection[str]) -> tuple[str, ...]:
        """One region if the declaration names any, else all that can be summed."""
        if self.default:
            return (next(code for code in (*self.default, *stored) if code in stored),)
        return self.summable(stored)

    def summable(self, codes: Collection[str]) -> tuple[str, ...]:
        """These regions without those that would count the same people again."""
        if self.regions:
            return tuple(codes)
        if self.of_countries:
            kept: list[str] = []
            for code in sorted(codes, key=lambda code: (len(members(code)), len(code), code)):
                if not any(self.overlapping((one, code)) for one in kept):
                    kept.append(code)
            return tuple(kept)
        wholes = set(wholes_among(codes))
        parts = [code for code in codes if code not in wholes]
        within = {inner for _, inner in nested_pairs(tuple(parts))}
        return tuple(code for code in parts if code not in within)

    def overlapping(self, codes: Iterable[str]) -> tuple[str, str] | None:
        """Two of these regions that share people, and so must not be summed."""
        if self.regions:
            return None
        if not self.of_countries:
            return next(iter(nested_pairs(tuple(codes))), None)
        for pair in combinations(codes, 2):
            # A group whose members are not listed is summed with nothing.
            unknown_group = self.groups and any(len(c) > 2 and c not in areas() for c in pair)
            if unknown_group or members(pair[0]) & members(pair[1]):
                return pair
        return None


def dataset_of(level: str) -> Declaration:
    """The dataset that takes regions of this level, unless a file or its user names another."""
    return next(declared for declared in DATASETS.values() if declared.level == level)


def dataset_label(name: str) -> Text:
    """The label of a dataset, or of other stored data such as an epidemic's reports."""
    return DATASETS[name].label if name in DATASETS else say(f"dataset.{name}")


def _declaration(name: str, fields: dict[str, Any]) -> Declaration:
    fields |= {key: Text(**value) for key, value in fields.items() if isinstance(value, dict)}
    fields["default"] = tuple(fields.get("default", ()))
    fields["feeds"] = tuple(Feed(dataset=name, **feed) for feed in fields.get("feeds", ()))
    return Declaration(name, **fields)


DATASETS = {
    name: _declaration(name, fields)
    for name, fields in tomllib.loads((DATA / "datasets.toml").read_text("utf-8")).items()
}
DEFAULT_DATASET = next(iter(DATASETS))
SIMULATED = (DEFAULT_DATASET, dataset_of("province").name)
"""The datasets that the app can show before it has real data."""
FEEDS = tuple(feed for declared in DATASETS.values() for feed in declared.feeds)
