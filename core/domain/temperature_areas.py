"""The areas that temperatures are stored by, whichever dataset their deaths are in."""

import datetime as dt
from collections.abc import Iterable
from functools import cache

from ..base.i18n import Text, say
from .datasets import DATASETS, dataset_of
from .regions import country

TEMPERATURE = "temperature"
"""What temperatures are called where a dataset would be named."""
SPAIN = "ES"
_NAMED = 8


def is_spanish(area: str) -> bool:
    listed = (dataset_of(level).listed for level in ("community", "province"))
    return area == SPAIN or any(area in codes for codes in listed)


@cache
def same_land() -> dict[str, str]:
    """The province of each community that has only one, and the community of that province."""
    pairs = {
        whole: parts[0] for whole, parts in dataset_of("province").parts.items() if not parts[1:]
    }
    return pairs | {part: whole for whole, part in pairs.items()}


def area_name(area: str) -> Text:
    """A province that shares its name with a community says which it is."""
    communities, provinces = dataset_of("community").listed, dataset_of("province").listed
    if name := provinces.get(area):
        shared = any(name.en == other.en for other in communities.values())
        return say("temperature_data.province", name=name) if shared else name
    if (land := country(area)) and land["iso2"] == area:
        return Text(land["en"], land["es"])
    return communities.get(area, Text(area, area))


def place_name(dataset: str, code: str, brought: str | None = None) -> Text:
    """The name of a dataset's region, or of an area of the temperatures or the admissions."""
    return DATASETS[dataset].region_name(code, brought) if dataset in DATASETS else area_name(code)


def some_areas(areas: Iterable[str]) -> list[Text]:
    return first_few([area_name(area) for area in areas])


def first_few(names: list[Text]) -> list[Text]:
    """The first few names, and how many more there are."""
    more = [say("temperature_data.more", count=len(names) - _NAMED)] if names[_NAMED:] else []
    return names[:_NAMED] + more


def some_days(days: Iterable[dt.date]) -> list[dt.date | Text]:
    """The latest few, and how many more there are."""
    ordered = sorted(days)
    more = [say("temperature_data.more", count=len(ordered) - 3)] if ordered[3:] else []
    return [*ordered[-3:], *more]
