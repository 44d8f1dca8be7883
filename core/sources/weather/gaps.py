"""The days that a series lacks, and estimates of them from another model."""

import polars as pl

from .forecast import LEAST_SHARED_DAYS

NEIGHBOURS = 7
"""How many shared days on each side of a gap give the difference between two models."""


def missing_days(days: pl.DataFrame) -> pl.Series:
    """The dates that a series lacks between its first and its last."""
    every = days.select(date=pl.date_range(pl.min("date"), pl.max("date")))
    return every.join(days, on="date", how="anti", maintain_order="left")["date"]


def estimates_of_gaps(archive: pl.DataFrame, other: pl.DataFrame) -> pl.DataFrame:
    """Another model's values of the days that the archive lacks, brought to the archive's level.

    Each is moved by the mean difference on the nearest days that both have. With too few of those
    there are none: unshifted, they would be another source's.
    """
    shared = archive.join(other, on="date", suffix="_other").sort("date")
    if shared.height < LEAST_SHARED_DAYS:
        return other.clear()
    differences = shared["temperature"] - shared["temperature_other"]
    gaps = other.filter(pl.col("date").is_in(missing_days(archive).implode()))
    shifts = [
        differences[max(position - NEIGHBOURS, 0) : position + NEIGHBOURS].mean()
        for position in shared["date"].search_sorted(gaps["date"])
    ]
    return gaps.with_columns((pl.col("temperature") + pl.Series(shifts, dtype=pl.Float64)).round(2))
