"""A selection's deaths and temperatures on one calendar."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..baselines.history import Floats
from ..domain.quality import PROVISIONAL_DEATHS
from ..domain.selection import Selection
from ..domain.weeks import calendar
from ..query.counts import band_counts
from ..query.resolution import resolve
from ..query.weather import Weather, weather_in
from ..store import Store, cached

LAGS = 4
"""A week's temperature acts on the deaths of that week and the next three, as in the paper."""


@dataclass(frozen=True)
class Series:
    """One region's weeks, from three before its first deaths. NaN marks what is missing."""

    year: NDArray[np.int16]
    week: NDArray[np.int16]
    deaths: Floats
    population: Floats
    temperature: Floats
    flags: NDArray[np.int8]
    sources: tuple[str, ...]
    """Whose temperatures these are. It is empty if the region has none."""

    @property
    def lagged(self) -> Floats:
        """Each week's temperature and those before it, as week x lag."""
        return np.column_stack([shifted(self.temperature, lag) for lag in range(LAGS)])

    @property
    def deaths_ahead(self) -> Floats:
        """Each week's deaths and those after it, as week x lag."""
        return np.column_stack([shifted(self.deaths, -lag) for lag in range(LAGS)])

    @property
    def usable(self) -> NDArray[np.bool_]:
        """The weeks that a regression can read."""
        return np.asarray(np.isfinite(self.deaths) & np.isfinite(self.lagged).all(axis=1))


@cached
def series_of(store: Store, selection: Selection) -> dict[str, Series]:
    """Each region's series, by the code in the `region` column. All have the same weeks."""
    resolved = resolve(store, selection)
    weeks = calendar(resolved.first.plus(1 - LAGS), resolved.last).drop("date")
    regions = pl.DataFrame({"region": list(resolved.names), "place": resolved.places})
    counts = band_counts(store, resolved).cast({"place": pl.Int64})
    weather = weather_in(store, selection, weeks)
    rows = regions.join(weeks, how="cross", maintain_order="left_right").join(
        counts, on=["place", "year", "week"], how="left", maintain_order="left"
    )
    return {
        str(code): _series(own, weather[str(code)])
        for (code,), own in rows.group_by("region", maintain_order=True)
    }


def _series(counts: pl.DataFrame, weather: Weather) -> Series:
    flags = counts["flags"].fill_null(0).cast(pl.Int8).to_numpy()
    return Series(
        **{name: counts[name].to_numpy() for name in ("year", "week", "deaths", "population")},
        temperature=weather.temperature,
        # A figure that rests on a forecast temperature can still change, so it is provisional.
        flags=np.where(weather.forecast, flags | PROVISIONAL_DEATHS, flags),
        sources=weather.sources,
    )


def shifted(values: Floats, weeks: int) -> Floats:
    """The values of so many weeks earlier."""
    unknown = np.full(abs(weeks), np.nan)
    padded = np.concatenate([unknown, values, unknown])
    return padded[abs(weeks) - weeks :][: len(values)]
