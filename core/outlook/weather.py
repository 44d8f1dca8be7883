"""A selection's weekly temperatures, with nothing in them that depends on later deaths."""

from dataclasses import replace

import numpy as np
import polars as pl

from ..baselines.history import PANDEMIC, mean_of_known
from ..baselines.loading import history_of
from ..domain.selection import Selection
from ..domain.weeks import Week
from ..query.resolution import resolve
from ..query.temperatures import SPAIN, stored_areas, weekly_temperatures
from ..store import Store


def temperatures_for(store: Store, selection: Selection, cut_off: Week) -> pl.DataFrame:
    """`weekly_temperatures`, but a sum weights its regions by earlier ordinary years' deaths."""
    resolved = resolve(store, selection)
    whole = len(resolved.regions) == len(resolved.dataset.declared.listed)
    if not resolved.summed or (whole and SPAIN in stored_areas(store)):
        return weekly_temperatures(store, selection)
    codes = tuple(region.code for region in resolved.regions)
    apart = replace(selection, regions=codes, by_region=True)
    rows = weekly_temperatures(store, apart)
    if rows.is_empty():
        return rows
    history = history_of(store, apart)
    years = [year for year in history.years if year < cut_off.year and year not in PANDEMIC]
    usual = (
        np.nan_to_num(mean_of_known(history.take(history.deaths, years), (1, 2))[:, 0, 0]) + 1e-9
    )
    share = pl.col("region").replace_strict(history.regions, usual / usual.sum())
    return (
        rows.with_columns(pl.col("temperature") * share)
        .group_by("year", "week")
        .agg(pl.sum("temperature"), pl.any("forecast"), regions=pl.len())
        .filter(regions=len(codes))
        .with_columns(region=pl.lit(resolved.code))
    )
