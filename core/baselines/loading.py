"""A selection's `History`, read from the store."""

from dataclasses import replace

import numpy as np
import polars as pl

from ..domain.baselines import Method
from ..domain.regions import country
from ..domain.selection import Selection
from ..domain.weeks import YEARS_PER_WEEK
from ..query.age_groups import Grouping, Groups, groupings
from ..query.counts import band_counts
from ..query.provenance import Provenance, provenance_of
from ..query.resolution import ResolvedSelection, resolve
from ..store import Store, cached
from .history import WEEKS, Floats, History, Mask, mean_of_known
from .simple import NORTHERN_SUMMER, SOUTHERN_SUMMER

SOUTHERN_PEAK_RATIO = 1.05
"""A user's region counts as southern if its deaths in mid-year are this many times those around
New Year. The margin keeps a series without seasons in the north."""


@cached
def history_of(store: Store, selection: Selection) -> History:
    """The selection's deaths and person-years, in total and by age band."""
    resolved, totals = resolve(store, selection), totals_history(store, selection)
    # Bands that cover only some ages still show how the population ages.
    if not (each := groupings(store, resolved)):
        return totals
    bands = tuple(sorted({band for grouping in each for band in grouping.groups}))
    rows = pl.concat(_counts_by_band(store, grouping, bands) for grouping in each)
    deaths, population = _as_arrays(resolved, rows, ["deaths", "population"], len(bands))
    population *= YEARS_PER_WEEK
    return replace(totals, band_deaths=deaths, band_person_years=population, bands=bands)


@cached
def totals_history(store: Store, selection: Selection) -> History:
    """The history without its age bands, which for hundreds of regions outgrow the cache."""
    resolved = resolve(store, selection)
    rows = band_counts(store, resolved).with_columns(layer=pl.lit(0))
    deaths, population, status = _as_arrays(resolved, rows, ["deaths", "population", "flags"], 1)
    return History(
        regions=tuple(resolved.names),
        first_year=resolved.first.year,
        deaths=deaths[:, 0],
        person_years=population[:, 0] * YEARS_PER_WEEK,
        band_deaths=deaths[:, :0],
        band_person_years=population[:, :0],
        status=np.nan_to_num(status[:, 0]).astype(np.int8),
        southern=_is_southern(resolved, deaths[:, 0]),
    )


def age_groups_history(counts: pl.DataFrame, grouping: Grouping) -> History:
    """One place's `band_counts`, with its age groups where the regions would be.

    So one fit predicts all the groups together, each as it would be predicted alone.
    """
    resolved, groups = grouping
    layers = {band.age_from: position for position, band in enumerate(groups)}
    rows = counts.with_columns(layer=pl.col("band").replace_strict(layers))
    arrays = _as_arrays(resolved, rows, ["deaths", "population", "flags"], len(groups))
    deaths, population, status = (array[0] for array in arrays)
    no_bands = deaths[:, None][:, :0]
    return History(
        regions=tuple(map(str, groups)),
        first_year=resolved.first.year,
        deaths=deaths,
        person_years=population * YEARS_PER_WEEK,
        band_deaths=no_bands,
        band_person_years=no_bands,
        status=np.nan_to_num(status).astype(np.int8),
        southern=np.repeat(_is_southern(resolved, deaths.sum(axis=0, keepdims=True)), len(groups)),
    )


def baseline_provenance(store: Store, selection: Selection, method: Method) -> Provenance:
    """The baselines that model counts read the population by age, and the others its total."""
    return provenance_of(store, resolve(store, selection), by_age=method.baseline.models_counts)


def _counts_by_band(store: Store, grouping: Grouping, bands: Groups) -> pl.DataFrame:
    """The counts by age group, with each group's position in `bands` as `layer`."""
    layers = {band.age_from: bands.index(band) for band in grouping.groups}
    return band_counts(store, *grouping).with_columns(layer=pl.col("band").replace_strict(layers))


def _as_arrays(
    resolved: ResolvedSelection, rows: pl.DataFrame, columns: list[str], layers: int
) -> list[Floats]:
    """Each column as region x layer x year x week."""
    first, last = resolved.first.year, resolved.last.year
    regions = {place: position for position, place in enumerate(resolved.places)}
    cells = rows.select(
        pl.col("place").replace_strict(regions, return_dtype=pl.Int32),
        "layer",
        pl.col("year") - first,
        pl.col("week") - 1,
    )
    grids = np.full((len(columns), len(regions), layers, last - first + 1, WEEKS + 1), np.nan)
    for grid, column in zip(grids, columns, strict=True):
        grid[tuple(axis.to_numpy() for axis in cells)] = rows[column].to_numpy()
    return list(grids)


def _is_southern(resolved: ResolvedSelection, deaths: Floats) -> Mask:
    """Whether each region lies south of the equator.

    A user's own region has no latitude, so it is judged by whether its deaths peak in mid-year.
    """
    if resolved.dataset.declared.level == "any":
        july, january = (
            mean_of_known(deaths[..., :WEEKS][..., ~summer], (1, 2)).ravel()
            for summer in (SOUTHERN_SUMMER, NORTHERN_SUMMER)
        )
        return july > SOUTHERN_PEAK_RATIO * january
    rows = [country(region.code) for region in resolved.regions]
    southern = [row is not None and float(row["latitude"] or 0) < 0 for row in rows]
    return np.array([all(southern)] if resolved.summed else southern)
