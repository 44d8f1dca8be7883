"""The stored hospital admissions, and the places that they bear on."""

import polars as pl

from ..domain.admissions import OLDEST
from ..domain.regions import country
from ..domain.temperature_areas import SPAIN
from ..store import Store, cached
from .resolution import ResolvedSelection


@cached
def stored_admissions(store: Store) -> pl.DataFrame:
    """Every row, in the columns of `ADMISSIONS` and in order of time. It may be empty."""
    return store.query("select * exclude (import_id) from admissions order by all").sort(
        "year", "week", maintain_order=True
    )


def admission_rates(store: Store) -> pl.DataFrame:
    """`year, week, value, source` at 65+."""
    rates = stored_admissions(store).filter(indicator="rate", ages=OLDEST)
    return rates.select("year", "week", "value", "source")


def spanish_places(resolved: ResolvedSelection) -> set[str]:
    """The codes in the `region` column that stand for Spain, or for a part of it."""
    spanish = {
        region.code
        for region in resolved.regions
        if resolved.dataset.declared.level in ("community", "province")
        or ((land := country(region.code)) and land["iso2"] == SPAIN)
    }
    if resolved.summed:
        return {resolved.code} if len(spanish) == len(resolved.regions) else set()
    return spanish
