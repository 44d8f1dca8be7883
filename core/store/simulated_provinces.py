"""The simulated communities, dealt out to their provinces, so that the two levels agree."""

from dataclasses import replace

import numpy as np
import polars as pl

from ..domain.batch import Batch
from ..domain.datasets import dataset_of
from .simulated_weather import of_provinces

# Tens of thousands of people in each province of a community, in the order of their codes.
_SIZES = {
    "ES11": (112, 33, 31, 94), "ES21": (33, 71, 114), "ES24": (22, 13, 97),
    "ES41": (16, 36, 46, 16, 33, 15, 9, 52, 17), "ES42": (39, 50, 20, 26, 69),
    "ES43": (67, 39), "ES51": (557, 76, 43, 80), "ES52": (186, 57, 254),
    "ES61": (71, 125, 79, 92, 52, 64, 166, 195), "ES70": (113, 105),
}  # fmt: skip


def by_province(communities: Batch, seed: int) -> Batch:
    """Each death falls in a province by chance, in proportion to its people."""
    declared = dataset_of("province")
    deaths, population = [], []
    for number, (community, provinces) in enumerate(declared.parts.items()):
        sizes = np.array(_SIZES.get(community, (1,)))
        shares = sizes / sizes.sum()
        rows = communities.deaths.filter(region=community)
        chance = np.random.default_rng([seed, number, 2, 1])
        counts = chance.multinomial(rows["deaths"].cast(pl.Int64).to_numpy(), shares)
        deaths += _rows_by_province(rows, "deaths", provinces, counts)
        rows = communities.population.filter(region=community)
        running = np.outer(rows["population"], shares.cumsum()).round()
        population += _rows_by_province(rows, "population", provinces, np.diff(running, prepend=0))
    dataset = pl.lit(declared.name, pl.Categorical)
    days = communities.temperatures
    return replace(
        communities,
        deaths=pl.concat(deaths).with_columns(dataset=dataset),
        population=pl.concat(population).with_columns(dataset=dataset),
        temperatures=None if days is None else of_provinces(days),
    )


def _rows_by_province(
    rows: pl.DataFrame, measure: str, provinces: tuple[str, ...], counts: np.ndarray
) -> list[pl.DataFrame]:
    return [
        rows.with_columns(pl.Series(measure, own, pl.Float64), region=pl.lit(code, pl.Categorical))
        for code, own in zip(provinces, counts.T, strict=True)
    ]
