"""Which area each name in a table of temperatures means."""

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import say
from ...domain.datasets import DATASETS, dataset_of
from ...domain.regions import country, folded, is_total, says_community
from ...domain.temperature_areas import SPAIN, is_spanish, same_land, some_areas
from ..parsing.countries import country_code
from ..parsing.faults import some
from ..parsing.table import Table
from ..parsing.text import quoted
from ..plain.place_columns import Places
from ..plain.region_columns import is_abroad, listed_region, region_labels

Meanings = dict[str, str]
"""The area that a name could be, by level: `community`, `province` or `country`."""


def areas_of(table: Table, places: Places, *, as_written: bool) -> tuple[pl.Series, dict[str, str]]:
    """Each row's area, and for some of those a second code of the same land."""
    labels = region_labels(table, places.column)
    level = DATASETS[table.dataset].level if table.dataset else places.level
    known = {} if as_written else _area_codes(table, places, list(dict.fromkeys(labels)), level)
    own = {label.casefold(): label for label in reversed(labels) if label not in known}
    if own and not as_written and level != "any":
        table.notes.append(say("temperature_data.own", regions=some(reversed(own.values()))))
    # A code means just what it says. A name stands for the land, under both of its codes.
    named = [area for label, area in known.items() if label.upper() != area]
    twins = {a: twin for a in named if (twin := same_land().get(a)) and twin not in known.values()}
    if twins:
        communities = sorted(min(pair, key=len) for pair in twins.items())
        table.notes.append(say("temperature_data.same_land", areas=some_areas(communities)))
    areas = [known.get(label) or own[label.casefold()] for label in labels]
    return table.spread(places.column, pl.Series(areas, dtype=pl.String)), twins


def meanings(name: str, level: str = "") -> Meanings:
    """`level` is the one that the header or the user says the regions have, if any."""
    found = {
        one: code
        for one in ("community", "province")
        if (code := listed_region(name, dataset_of(one), level == one))
    }
    if len(found) > 1 and says_community(name):
        del found["province"]
    is_word = len(name) <= 3 and name.istitle()  # `Sur` is not Suriname's code
    if not is_word and (land := country(country_code(name))):
        found["country"] = land["iso2"]
    elif is_total(name) and {"nacional", "national"} & set(folded(name).split()):
        found["country"] = SPAIN
    return found


def _area_codes(table: Table, places: Places, labels: list[str], level: str) -> dict[str, str]:
    """The areas of the names that are not a user's own."""
    if level in ("any", "town"):
        return {}
    found = {label: could for label in labels if (could := meanings(label, level))}
    if level == "country":
        found = {
            k: {level: could[level]} if level in could else could for k, could in found.items()
        }
    elif is_abroad(table, places):
        return {}
    elif 2 * len(found) <= len(labels):
        # Among a user's own names, `Georgia` need not be the country, nor `Córdoba` Spain's.
        found = {k: v for k, v in found.items() if is_spanish(k) or country_code(k) == SPAIN}
    if not any(could.keys() - {"country"} for could in found.values()):  # whose nation, then?
        found = {label: could for label, could in found.items() if not is_total(label)}
    sure = {a: one for could in found.values() if len(could) == 1 for one, a in could.items()}
    return {
        label: _area_of_ambiguous_label(table, label, could, level, sure)
        for label, could in found.items()
    }


def _area_of_ambiguous_label(
    table: Table, label: str, could: Meanings, level: str, sure: dict[str, str]
) -> str:
    """By the header, or else by the `sure` areas of the table, each with its level."""
    free = {one: area for one, area in could.items() if area not in sure} or could
    if len(free) == 1 or level in free:
        return free.get(level) or next(iter(free.values()))
    alike = free.keys() & {one for area, one in sure.items() if area != SPAIN}
    if len(alike) == 1:
        return free[alike.pop()]
    first, second, *_ = free.values()
    if "country" not in free and same_land().get(first) != second:
        codes = {"text": quoted(label), "community": first, "province": second}
        if alike:
            raise BadRequest("temperature_data.which_level", **codes)
        table.notes.append(say("temperature_data.as_community", **codes))
    return first
