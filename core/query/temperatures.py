"""The weekly mean temperature of a selection's regions."""

import datetime as dt
from dataclasses import replace

import polars as pl

from ..domain.datasets import Declaration
from ..domain.regions import country
from ..domain.selection import Selection
from ..domain.temperature_areas import SPAIN
from ..sources.temperature.areas import meanings
from ..store import Store, cached
from ..store.queries import sql
from .counts import band_counts
from .resolution import resolve


def with_days(name: str) -> str:
    """A named query that reads `days`: the stored temperatures, and whether each is `filled`."""
    return f"with days as ({sql('temperature/days')})\n{sql(name)}"


@cached
def stored_areas(store: Store) -> frozenset[str]:
    return frozenset(store.query("select distinct area from temperatures")["area"])


def area_of(store: Store, declared: Declaration, region: str) -> str:
    """The code under which a region's temperatures are stored."""
    if declared.level == "any":  # a user's own name, which the import may have known as a place
        spelled = {area.casefold(): area for area in stored_areas(store)}
        codes = (code.casefold() for code in (region, *meanings(region).values()))
        return next((spelled[code] for code in codes if code in spelled), region)
    land = country(region) if declared.of_countries else None
    return land["iso2"] if land else region


@cached
def weekly_temperatures(store: Store, selection: Selection) -> pl.DataFrame:
    """`region, year, week, temperature, forecast, source` for the weeks that have all their days.

    `region` is as in every other table. A region without temperatures has no rows. A week is a
    `forecast` if any of its days is not observed, as those of `filled_days` are not. `source` is
    a list, since a sum of regions can have several.
    """
    rows = _of_areas(store, _areas(store, selection))
    if resolve(store, selection).summed and not _is_all_spain(store, selection):
        return _mean(store, selection, rows)
    return rows


@cached
def filled_days(store: Store, selection: Selection) -> list[dt.date]:
    """The past days that a source lacks in any of the regions, and that have an estimate."""
    query = with_days("temperature/filled_days")
    return store.query(query, areas=list(_areas(store, selection).values()))["date"].to_list()


def _areas(store: Store, selection: Selection) -> dict[str, str]:
    """The areas whose temperatures a selection reads, by the code of their region."""
    resolved = resolve(store, selection)
    if _is_all_spain(store, selection):
        return {resolved.code: SPAIN}
    declared = resolved.dataset.declared
    return {region.code: area_of(store, declared, region.code) for region in resolved.regions}


def _is_all_spain(store: Store, selection: Selection) -> bool:
    """Whether it sums all of Spain's regions, and Spain has temperatures of its own."""
    resolved = resolve(store, selection)
    has_all = len(resolved.regions) == len(resolved.dataset.declared.listed)
    return resolved.summed and has_all and SPAIN in stored_areas(store)


def _of_areas(store: Store, areas: dict[str, str]) -> pl.DataFrame:
    regions = pl.DataFrame({"region": list(areas), "area": list(areas.values())})
    rows = store.query(sql("temperature/weekly"), areas=list(areas.values()))
    rows = rows.with_columns(pl.concat_list("source"))
    return regions.join(rows, on="area", maintain_order="left_right").drop("area")


def _mean(store: Store, selection: Selection, rows: pl.DataFrame) -> pl.DataFrame:
    """For the weeks that all regions have. The weights are each one's first 52 weeks of deaths,
    so that no later deaths can change them."""
    summed = resolve(store, selection)
    codes = tuple(region.code for region in summed.regions)
    apart = resolve(store, replace(selection, regions=codes, by_region=True))
    weights = (
        band_counts(store, apart)
        .group_by(region=pl.col("place").replace_strict(apart.places, list(apart.names)))
        .agg(weight=pl.col("deaths").sort_by("year", "week").head(52).mean() + 1e-9)
    )
    return (
        rows.join(weights, on="region")
        .group_by("year", "week")
        .agg(
            pl.col("temperature").dot("weight") / pl.sum("weight"),
            pl.any("forecast"),
            pl.col("source").list.first().unique().sort(),
            regions=pl.len(),
        )
        .filter(regions=len(codes))
        .select(pl.lit(summed.code).alias("region"), pl.exclude("regions"))
        .sort("year", "week")
    )
