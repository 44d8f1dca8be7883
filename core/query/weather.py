"""Weekly temperatures as arrays, which the model of heat and cold and the outlook both read."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..domain.selection import Selection
from ..store import Store
from .resolution import resolve
from .temperatures import weekly_temperatures


@dataclass(frozen=True)
class Weather:
    """One region's mean temperature in each of some weeks. It is NaN where it is not known."""

    temperature: NDArray[np.floating[Any]]
    forecast: NDArray[np.bool_]
    sources: tuple[str, ...]
    """It is empty if none of the weeks has a temperature."""


def weather_in(store: Store, selection: Selection, weeks: pl.DataFrame) -> dict[str, Weather]:
    """The weather of a `calendar` of weeks, by the code in the `region` column."""
    codes, stored = list(resolve(store, selection).names), weekly_temperatures(store, selection)
    rows = (
        pl.DataFrame({"region": codes})
        .join(weeks, how="cross", maintain_order="left_right")
        .join(stored.drop("source"), ["region", "year", "week"], "left", maintain_order="left")
    )
    temperature = rows["temperature"].to_numpy().reshape(len(codes), -1)
    forecast = rows["forecast"].fill_null(False).to_numpy().reshape(len(codes), -1)
    # A region's series never mixes sources, so its first week speaks for all.
    firsts = stored.filter(pl.col("region").is_first_distinct())
    sources = dict(firsts.select("region", "source").rows())
    return {
        code: Weather(degrees, forecasts, () if np.isnan(degrees).all() else tuple(sources[code]))
        for code, degrees, forecasts in zip(codes, temperature, forecast, strict=True)
    }
