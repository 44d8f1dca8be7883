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
    regions = pl.DataFrame({"region": list(resolve(store, selection).names)})
    rows = regions.join(weeks, how="cross", maintain_order="left_right").join(
        weekly_temperatures(store, selection),
        on=["region", "year", "week"],
        how="left",
        maintain_order="left",
    )
    return {
        str(code): Weather(
            own["temperature"].to_numpy(),
            own["forecast"].fill_null(False).to_numpy(),
            # A region's series never mixes sources, so its first week speaks for all.
            tuple(next(iter(own["source"].drop_nulls()), ())),
        )
        for (code,), own in rows.group_by("region", maintain_order=True)
    }
