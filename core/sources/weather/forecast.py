"""Continuing an archive's series with a forecast."""

import polars as pl

LEAST_SHARED_DAYS = 3


def shifted_forecast(archive: pl.DataFrame, forecast: pl.DataFrame) -> pl.DataFrame:
    """The days after the archive's last, moved by the mean difference on the days that both have.

    With too few of those there are none: unshifted, they would be another source's.
    """
    shared = archive.join(forecast, on="date", suffix="_forecast")
    if shared.height < LEAST_SHARED_DAYS:
        return forecast.clear()
    shift = (shared["temperature"] - shared["temperature_forecast"]).mean()
    later = forecast.filter(pl.col("date") > archive["date"].max())
    return later.with_columns((pl.col("temperature") + shift).round(2))
