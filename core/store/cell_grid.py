"""The count of any sex and ages, from whichever cells give it: a published one, or its parts.

For example, the deaths of both sexes at 65+ can be one cell, the sum of two sexes, or the sum of
several age bands. Where there are several ways, the one with the highest priority gives the count.
"""

from collections.abc import Iterable, Iterator
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..domain.ages import ALL_AGES, UNKNOWN_AGE, Band
from .measures import Measure


class People(NamedTuple):
    """Whom a cell counts."""

    sex: str
    band: Band

    def holds(self, other: "People") -> bool:
        """Whether all of the other's people are among these."""
        ages = self.band == ALL_AGES or self.band.holds(other.band)  # all ages hold the unknown
        return ages and self.sex in ("T", other.sex)

    def overlaps(self, other: "People") -> bool:
        ages = ALL_AGES in (self.band, other.band) or self.band.overlaps(other.band)
        return ages and (self.sex == other.sex or "T" in (self.sex, other.sex))


class Count(NamedTuple):
    """Some people's count in each slot. The `amount` is NaN where they have none.

    `highest` and `lowest` are the extremes of the priorities of the cells that it was summed from.
    """

    amount: NDArray[np.float64]
    highest: NDArray[np.int64]
    lowest: NDArray[np.int64]
    flags: NDArray[np.int8]

    @property
    def known(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.amount)

    def plus(self, other: "Count") -> "Count":
        return Count(
            self.amount + other.amount,
            np.maximum(self.highest, other.highest),
            np.minimum(self.lowest, other.lowest),
            self.flags | other.flags,
        )

    def where(self, chosen: NDArray[np.bool_], other: "Count") -> "Count":
        """This count in the chosen slots, and the other in the rest."""
        pairs: Iterable[tuple[Any, Any]] = zip(self, other, strict=True)
        return Count._make(np.where(chosen, ours, theirs) for ours, theirs in pairs)

    def or_stronger(self, other: "Count") -> "Count":
        """In each slot, the count whose cells have the higher priority. This one wins a tie."""
        same = other.highest == self.highest
        newer = (other.highest > self.highest) | (same & (other.lowest > self.lowest))
        return other.where(other.known & (newer | ~self.known), self)


class CellGrid:
    """Cells by slot, a region's week or date, so that each rule works on all slots at once."""

    def __init__(self, cells: pl.DataFrame, slots: pl.DataFrame, measure: Measure) -> None:
        """`cells` are the measure's rows with a `priority`, in any of the `slots`."""
        self.slots = slots
        self._counts: dict[People, Count] = {}
        self._lower_bounds: dict[People, NDArray[np.float64]] = {}
        self.published: dict[People, Count] = {}
        cells = cells.select(*measure.cell, "priority", amount=measure.name, flags=measure.flags)
        numbered = cells.join(slots.with_row_index("slot"), on=measure.slot)
        for (sex, *ages), rows in numbered.group_by("sex", "age_from", "age_to"):
            count = self.published[People(sex, Band(*ages))] = self._missing()
            at = rows["slot"].to_numpy()
            count.amount[at], count.flags[at] = rows["amount"].to_numpy(), rows["flags"].to_numpy()
            count.highest[at] = count.lowest[at] = rows["priority"].to_numpy()
        self.bands = sorted({band for _, band in self.published} - {ALL_AGES, UNKNOWN_AGE})
        self._has_bands_of_both_sexes = self.has(People("T", band) for band in self.bands)

    def count(self, people: People) -> Count:
        """These people's count, from the cells of the highest priority.

        Among equals, a published total comes before the sum of its parts.
        """
        if people not in self._counts:
            self._counts[people] = self.published_count(people).or_stronger(self.summed(people))
        return self._counts[people]

    def published_count(self, people: People) -> Count:
        """The cell that counts just these people."""
        return self.published.get(people) or self._missing()

    def summed(self, people: People) -> Count:
        """The sum of their own age bands, else of the sexes, where those make up the whole."""
        by_age = self.by_age(people)
        if people.sex != "T":
            return by_age
        by_sex = self.count(People("M", people.band)).plus(self.count(People("F", people.band)))
        return by_age.or_stronger(by_sex).where(
            self._has_bands_of_both_sexes, by_sex.or_stronger(by_age)
        )

    def by_age(self, people: People) -> Count:
        """The sum of the bands that make up these ages. All ages include the unknown one."""
        sums = [self.count(young).plus(self.count(old)) for young, old in self._age_splits(people)]
        total = reduce(Count.or_stronger, sums) if sums else self._missing()
        if people.band == ALL_AGES:
            unknown = self.count(People(people.sex, UNKNOWN_AGE))
            total = total.plus(unknown).where(unknown.known, total)
        return total

    def lower_bound(self, people: People) -> NDArray[np.float64]:
        """The least that their count can be, given those of its parts that are known."""
        if people not in self._lower_bounds:
            sex, (start, end) = people
            splits = list(self._age_splits(people))
            later = (band.age_from for band in self.bands if start < band.age_from <= end)
            ways: list[Iterable[People]] = [*splits]
            if first := min(later, default=None):  # with the youngest ages unknown
                ways.append([People(sex, Band(first, end))])
            if sex == "T":
                ways.append([People(one, people.band) for one in "MF"])
            sums = [sum(map(self._at_least, parts)) for parts in ways]
            self._lower_bounds[people] = reduce(np.maximum, sums, np.zeros(self.slots.height))
        return self._lower_bounds[people]

    def has(self, some: Iterable[People]) -> NDArray[np.bool_]:
        """The slots that have a cell for any of these."""
        nowhere = np.zeros(self.slots.height, bool)
        return reduce(
            np.logical_or, (self.published_count(people).known for people in some), nowhere
        )

    def _at_least(self, people: People) -> NDArray[np.float64]:
        """The count where it is known, and its lower bound elsewhere."""
        count = self.count(people)
        return np.where(count.known, count.amount, self.lower_bound(people))

    def _age_splits(self, people: People) -> Iterator[tuple[People, People]]:
        """Each band that these ages can begin with, the widest first, and the ages after it."""
        sex, (start, end) = people
        for band in reversed(self.bands):
            if band.age_from == start and band.age_to < end:
                yield People(sex, band), People(sex, Band(band.age_to + 1, end))

    def _missing(self) -> Count:
        size = self.slots.height
        priorities = np.zeros(size, np.int64), np.zeros(size, np.int64)
        return Count(np.full(size, np.nan), *priorities, np.zeros(size, np.int8))
