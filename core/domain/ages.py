"""Age bands, and the European Standard Population."""

import re
from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from ..base.errors import BadRequest

OPEN = 999
"""The `age_to` of a band with no upper end."""


class Band(NamedTuple):
    """Completed years of age, both ends included."""

    age_from: int
    age_to: int

    @property
    def width(self) -> int:
        return self.age_to - self.age_from + 1

    @property
    def code(self) -> str:
        """Eurostat's spelling, which spreadsheets do not mistake for a date."""
        if self in (ALL_AGES, UNKNOWN_AGE):
            return "TOTAL" if self == ALL_AGES else "UNK"
        if self.age_to == OPEN:
            return f"Y_GE{self.age_from}"
        return f"Y_LT{self.age_to + 1}" if self.age_from == 0 else f"Y{self}"

    def holds(self, other: "Band") -> bool:
        return self.age_from <= other.age_from and other.age_to <= self.age_to

    def overlaps(self, other: "Band") -> bool:
        return self.age_from <= other.age_to and other.age_from <= self.age_to

    def __str__(self) -> str:
        if self.age_to == OPEN:
            return f"{self.age_from}+"
        return str(self.age_from) if self.width == 1 else f"{self.age_from}-{self.age_to}"


ALL_AGES = Band(0, OPEN)
UNKNOWN_AGE = Band(-1, -1)
FIVE_YEAR_BANDS = (*(Band(age, age + 4) for age in range(0, 90, 5)), Band(90, OPEN))
_ESP_2013 = (
    *(5000, 5500, 5500, 5500, 6000, 6000, 6500, 7000, 7000, 7000),
    *(7000, 6500, 6000, 5500, 5000, 4000, 2500, 1500, 1000),
)


def standard_weight(band: Band) -> float:
    """The band's people in the standard population, spread evenly within five-year groups."""
    ages = range(band.age_from, min(band.age_to, 90) + 1)
    return sum(_ESP_2013[age // 5] / (1 if age == 90 else 5) for age in ages)


def parse_ages(text: str) -> tuple[Band, ...]:
    """Read `65+`, `20-64` or `0-14,65+`. All ages is the empty tuple."""
    if text.strip().lower() in ("", "all"):
        return ()
    bands = []
    for part in text.split(","):
        match = re.fullmatch(r"([0-9]{1,3})(?:(\+)|-([0-9]{1,3}))?", part.strip())
        band = match and Band(int(match[1]), OPEN if match[2] else int(match[3] or match[1]))
        if not band or band.width < 1:
            raise BadRequest("error.ages_format", text=text)
        bands.append(band)
    return merged(bands)


def format_ages(bands: Iterable[Band]) -> str:
    return ",".join(map(str, bands))


def merged(bands: Iterable[Band]) -> tuple[Band, ...]:
    """The same ages as the fewest bands."""
    runs: list[Band] = []
    for band in sorted(bands):
        if runs and band.age_from <= runs[-1].age_to + 1:
            runs[-1] = Band(runs[-1].age_from, max(runs[-1].age_to, band.age_to))
        else:
            runs.append(band)
    return tuple(runs)


def within(bands: Iterable[Band], ages: Iterable[Band]) -> tuple[Band, ...]:
    spans = tuple(ages)
    return tuple(band for band in bands if any(span.holds(band) for span in spans))


def joined(bands: Iterable[Band]) -> tuple[Band, ...]:
    """The finest bands that cut through none of these: 85-89, 90+ and 85+ meet at 85+."""
    runs: list[Band] = []
    for band in sorted(bands):
        if runs and band.overlaps(runs[-1]):
            runs[-1] = Band(runs[-1].age_from, max(runs[-1].age_to, band.age_to))
        else:
            runs.append(band)
    return tuple(runs)


def with_joins(bands: Iterable[Band]) -> set[Band]:
    """The bands, and every band that two or more overlapping ones join to."""
    found = set(bands)
    while new := {band for pair in combinations(found, 2) for band in joined(pair)} - found:
        found |= new
    return found


def finest(bands: Iterable[Band]) -> tuple[Band, ...]:
    """Those of the bands that cover the most ages without overlapping, as finely as possible."""
    ordered = tuple(sorted(set(bands)))
    if joined(ordered) == ordered:
        return ordered
    choices: list[tuple[Band, ...]] = [()]  # for each band, the best choice that ends with it
    for band in ordered:
        before = (one for one in choices if not one or one[-1].age_to < band.age_from)
        choices.append((*max(before, key=_fineness), band))
    return max(choices, key=_fineness)


def tiles(bands: Iterable[Band], ages: tuple[Band, ...]) -> bool:
    """Whether some of the bands can make up exactly these ages."""
    return _width(finest(within(bands, ages))) == _width(ages)


def broad_groups(bands: Iterable[Band]) -> list[Band]:
    """The broad age groups that these bands can make up, and that do not overlap."""
    bands = tuple(bands)
    groups: list[Band] = []
    for text in ("0-14", "15-44", "45-64", "15-64", "0-64", "65-74", "75-84", "85+", "65+"):
        (group,) = parse_ages(text)
        if tiles(bands, (group,)) and not any(map(group.overlaps, groups)):
            groups.append(group)
    return groups


def _width(bands: Iterable[Band]) -> int:
    return sum(band.width for band in bands)


def _fineness(bands: tuple[Band, ...]) -> tuple[int, int]:
    return _width(bands), len(bands)
