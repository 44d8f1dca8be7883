"""Whose deaths."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..base.arguments import one_of, whole_number, wrong_argument
from ..base.errors import BadRequest
from .ages import ALL_AGES, Band, merged, parse_ages
from .datasets import DATASETS, DEFAULT_DATASET

SEXES = ("T", "M", "F")
_SEX_WORDS = {"both": "T", "total": "T", "men": "M", "male": "M", "women": "F", "female": "F"}


@dataclass(frozen=True, init=False)
class Selection:
    """A population: regions of one dataset, a sex and ages.

    `regions` are codes or names; None stands for the dataset's default. They are summed unless
    `by_region` is set. `ages` is text such as `"0-14,65+"`, or bands; empty means all ages.
    """

    dataset: str
    regions: tuple[str, ...] | None
    sex: str
    ages: tuple[Band, ...]
    by_region: bool

    def __init__(
        self,
        dataset: str = DEFAULT_DATASET,
        regions: str | Iterable[str] | None = None,
        sex: str = "T",
        ages: str | Iterable[Band] = (),
        by_region: bool = False,
    ) -> None:
        if by_region not in (True, False, None):
            raise wrong_argument("by_region", by_region, "switch")
        vars(self).update(
            dataset=one_of(dataset, DATASETS),
            regions=_regions(regions),
            sex=_SEX_WORDS.get(str(sex).lower()) or one_of(sex, SEXES),
            ages=_bands(ages),
            by_region=bool(by_region),
        )


def _regions(given: object) -> tuple[str, ...] | None:
    if given is None:
        return None
    names = (*given,) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
    if not all(isinstance(name, str) for name in names):
        raise wrong_argument("regions", given, "regions")
    return tuple(map(str, names))


def _bands(given: object) -> tuple[Band, ...]:
    """From a text, or from several texts or pairs of ages. A bare pair could mean either."""
    parts = ["" if given is None else given]
    if isinstance(given, Iterable) and not isinstance(given, str | Band):
        parts = [*given]
    bands: list[Band] = []
    for part in parts:
        if isinstance(part, tuple | list) and len(part) == 2:
            part = Band(*(whole_number("ages", age) for age in part))
        if not isinstance(part, str | Band):
            raise BadRequest("error.ages_format", text=given)
        bands += parse_ages(str(part)) or [ALL_AGES]
    return () if merged(bands) == (ALL_AGES,) else merged(bands)
