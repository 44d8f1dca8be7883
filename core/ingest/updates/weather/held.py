"""What the store has of the areas that a download fills."""

import polars as pl

from ....base.i18n import Text, say
from ....domain.temperature_areas import some_areas
from ....sources.weather.capitals import areas, capitals
from ....sources.weather.service import SOURCE, Series
from ....store import Store, cached
from ....store.gmt_areas import gmt_areas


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


def continuable_areas(store: Store | None) -> set[str]:
    """Those whose stored series a download can continue: Open-Meteo's, in days of GMT."""
    return _downloaded_areas(store) & gmt_areas(store.meta) if store else set()


def offset_notice(store: Store | None) -> Text | None:
    """Why series that were downloaded before have to be fetched again."""
    outdated = _downloaded_areas(store) - continuable_areas(store)
    places = [capital for capital in capitals() if capital.province in outdated]
    return say("weather.not_in_gmt", count=len(places)) if places else None


def downloaded(store: Store | None) -> Series:
    """Each capital's continuable series, with a column that says which days are a `forecast`."""
    if store is None:
        return {}
    query = "select date, temperature, forecast from temperatures where area = $area order by date"
    continuable = continuable_areas(store)
    places = [capital for capital in capitals() if capital.province in continuable]
    return {capital: store.query(query, area=capital.province) for capital in places}


def _downloaded_areas(store: Store | None) -> set[str]:
    return {area for area, source in sources_by_area(store).items() if source == SOURCE}
