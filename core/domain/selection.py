"""Whose deaths."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..base.errors import MonitorError
from .ages import ALL_AGES, Band, merged, parse_ages
from .datasets import DATASETS, DEFAULT_DATASET

SEXES = ("T", "M", "F")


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
        if dataset not in DATASETS:
            raise MonitorError("error.choice", text=dataset, choices=", ".join(DATASETS))
        if sex not in SEXES:
            raise MonitorError("error.choice", text=sex, choices=", ".join(SEXES))
        if regions is not None:
            regions = (regions,) if isinstance(regions, str) else tuple(regions)
        bands = parse_ages(ages) if isinstance(ages, str) else merged(ages)
        ages = () if bands == (ALL_AGES,) else bands
        vars(self).update(dataset=dataset, regions=regions, sex=sex, ages=ages, by_region=by_region)
