"""A selection's `History`, read from the store."""

import math
from dataclasses import replace

import numpy as np

from ..domain.regions import country
from ..domain.selection import Selection
from ..domain.weeks import YEARS_PER_WEEK
from ..query.counts import band_counts
from ..query.resolution import ResolvedSelection, placed, resolve
from ..store import Store, cached
from ..store.queries import Arrays
from .history import WEEKS, Flags, Floats, History, mean_of_known
from .simple import NORTHERN_SUMMER, SOUTHERN_SUMMER

CLEAR_PEAK = 1.05


@cached
def history_of(store: Store, selection: Selection) -> History:
    resolved = resolve(store, selection)
    totals = band_counts(store, resolved)
    # Not `resolve(by_age=True)`: bands that cover only some ages still show how a people ages.
    banded = replace(resolved, by_age=True)
    bands = (
        band_counts(store, banded)
        if resolved.bands
        else {name: totals[name][:0] for name in totals}
    )
    starts = banded.band_starts
    deaths, population, status = _grids(resolved, totals, ["deaths", "population", "flags"])
    band_deaths, band_population = _grids(resolved, bands, ["deaths", "population"], starts)
    return History(
        regions=tuple(resolved.names),
        first_year=resolved.first.year,
        deaths=deaths[:, 0],
        person_years=population[:, 0] * YEARS_PER_WEEK,
        band_deaths=band_deaths,
        band_person_years=band_population * YEARS_PER_WEEK,
        status=np.nan_to_num(status[:, 0]).astype(np.int8),
        southern=_southern(resolved, deaths[:, 0]),
    )


def _grids(
    resolved: ResolvedSelection, rows: Arrays, columns: list[str], starts: list[int] | None = None
) -> list[Floats]:
    """Each column as region x band x year x week. Without `starts` the rows are one band."""
    places = np.array(resolved.places)
    region_at = np.zeros(places.max() + 1, dtype=int)
    region_at[places] = np.arange(len(places))
    years = resolved.last.year - resolved.first.year + 1
    shape = (len(places), 1 if starts is None else len(starts), years, WEEKS + 1)
    band = 0 if starts is None else np.searchsorted(starts, rows["band"])
    year = rows["year"] - resolved.first.year
    cell = (
        ((region_at[rows["place"]] * shape[1] + band) * years + year) * shape[3] + rows["week"] - 1
    )
    size = math.prod(shape)
    cell[(year < 0) | (year >= years)] = size  # a band can have years that the total has not
    return [placed(rows[name], cell, size + 1)[:size].reshape(shape) for name in columns]


def _southern(resolved: ResolvedSelection, deaths: Floats) -> Flags:
    """By latitude; a user's own region has none, so by whether its deaths peak in mid-year."""
    if resolved.dataset.declared.level == "any":
        july, january = (
            mean_of_known(deaths[..., :WEEKS][..., ~summer], (1, 2)).ravel()
            for summer in (SOUTHERN_SUMMER, NORTHERN_SUMMER)
        )
        return july > CLEAR_PEAK * january
    rows = [country(region.code) for region in resolved.regions]
    southern = [row is not None and float(row["latitude"] or 0) < 0 for row in rows]
    return np.array([all(southern)] if resolved.summed else southern)
