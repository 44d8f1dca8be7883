"""The point that stands for each province, and the areas that the provinces are weighted to."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import polars as pl

from ...domain.regions import reference_table
from ...domain.temperature_areas import SPAIN


class Capital(NamedTuple):
    province: str
    name: str
    latitude: str
    longitude: str
    weight: int
    """The province's population, in thousands."""


@cache
def capitals() -> list[Capital]:
    return [
        Capital(
            row["region"], row["capital"], row["latitude"], row["longitude"], int(row["thousands"])
        )
        for row in reference_table("capitals")
    ]


@cache
def wholes() -> dict[str, list[Capital]]:
    """Each community, and Spain, with the capitals of its provinces."""
    parents = {row["region"]: row["parent"] for row in reference_table("provinces")}
    found: dict[str, list[Capital]] = {}
    for capital in capitals():
        found.setdefault(parents[capital.province], []).append(capital)
    return found | {SPAIN: capitals()}


def areas() -> list[str]:
    """All that a download fills."""
    return [*(capital.province for capital in capitals()), *wholes()]


def weighted_mean(parts: Mapping[Capital, pl.DataFrame]) -> pl.DataFrame:
    """`date, temperature, forecast` for the days that every part has."""
    # Whole hundredths of a degree add up alike in any order, so a rounding never flips.
    hundredths = (pl.col("temperature") * 100).round().cast(pl.Int64)
    weighted = (
        days.select("date", "forecast", share=hundredths * capital.weight)
        for capital, days in parts.items()
    )
    mean = pl.col("share") / (100 * sum(capital.weight for capital in parts))
    return (
        pl.concat(weighted)
        .group_by("date")
        .agg(pl.sum("share"), pl.any("forecast"), parts=pl.len())
        .filter(parts=len(parts))
        .select("date", mean.round(2).alias("temperature"), "forecast")
        .sort("date")
    )
