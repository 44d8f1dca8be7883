"""What the store has of the areas that a download fills."""

import polars as pl

from ....base.i18n import Text, say
from ....domain.temperature_areas import some_areas
from ....sources.weather.capitals import areas, capitals
from ....sources.weather.service import SOURCE, Series
from ....store import Store, cached


def sources_by_area(store: Store | None) -> dict[str, str]:
    return _sources_by_area(store) if store and not store.simulated else {}


@cached
def _sources_by_area(store: Store) -> dict[str, str]:
    rows = store.query("select distinct area, source from temperatures order by area")
    return dict(rows.filter(pl.col("area").is_in(areas())).rows())


def replacement_notice(store: Store | None) -> Text | None:
    """Which imported series a download would replace."""
    imported = [area for area, source in sources_by_area(store).items() if source != SOURCE]
    return (
        say("weather.replaces", count=len(imported), areas=some_areas(imported))
        if imported
        else None
    )


def downloaded(store: Store | None) -> Series:
    """The observed days of each capital that an earlier download brought."""
    if store is None:
        return {}
    query = """select date, temperature from temperatures
        where area = $area and source = $source and not forecast order by date"""
    series = {one: store.query(query, area=one.province, source=SOURCE) for one in capitals()}
    return {capital: days for capital, days in series.items() if days.height}
