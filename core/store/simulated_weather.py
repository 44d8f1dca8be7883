"""Made-up daily temperatures, and their known effect on the simulation's deaths."""

import datetime as dt
from collections.abc import Mapping
from functools import cache

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from ..domain.batch import TEMPERATURES
from ..domain.datasets import dataset_of
from ..domain.temperature_areas import SPAIN

Array = NDArray[np.float64]

FIRST_DAY = dt.date(2009, 12, 14)  # a Monday, three weeks before the first deaths
FORECAST_DAYS = 16
"""As many days as Open-Meteo forecasts."""
_MEMORY_DAYS = 30
"""How long a day's weather still shows in later days, as it fades."""

# The year's mean temperature, and how far above it a usual day of late July is.
_CLIMATES = {
    "ES11": (15, 5.5), "ES12": (13.5, 5.5), "ES13": (15, 5), "ES21": (14.5, 6), "ES22": (13.5, 8),
    "ES23": (14.5, 8.5), "ES24": (15.5, 9.5), "ES30": (16, 10), "ES41": (12, 8.5),
    "ES42": (16, 10), "ES43": (17.5, 9), "ES51": (17, 8), "ES52": (19, 7), "ES53": (17.5, 8),
    "ES61": (19, 8), "ES62": (18, 7.5), "ES63": (19, 6), "ES64": (19.5, 6), "ES70": (19.5, 3.5),
}  # fmt: skip
_MEAN, _SWING = np.array(list(_CLIMATES.values())).T
# The share of the effect that comes in the week itself and in each of the next three.
_HEAT_LAGS = np.array([0.7, 0.25, 0.05, 0])
_COLD_LAGS = np.array([0.15, 0.4, 0.3, 0.15])


def true_optimum(area: str) -> float:
    """The weekly mean temperature at which fewest die, in a community or province."""
    community, warmer = _community_and_offset()[area]
    mean, swing = _CLIMATES[community]
    return mean + warmer + 0.45 * swing


def true_log_risk(area: str, temperature: ArrayLike, age: float = 80) -> Array:
    """The log relative risk of a week's mean temperature against the optimum, over all lags.

    That of all ages together is close to that at 80.
    """
    swing = _CLIMATES[_community_and_offset()[area][0]][1]
    heat, cold = _heat_and_cold((np.asarray(temperature, float) - true_optimum(area)) / swing)
    return np.asarray((heat + cold) * frailty(age))


def frailty(age: ArrayLike) -> Array:
    """How much an age feels weather, seasons and epidemics, against 80."""
    return np.asarray(np.clip((np.asarray(age) - 25) / 55, 0.1, 1.15))


def weekly_log_risk(last: dt.date, seed: int) -> Array:
    """The log relative risk at age 80 by week and community, up to the week that ends `last`."""
    usual, departure = _weather(last, seed)
    weekly = (usual + departure).round(1).reshape(-1, 7, len(_CLIMATES)).mean(axis=1)
    optimum = np.array([true_optimum(code) for code in _CLIMATES])
    heat, cold = _heat_and_cold((weekly - optimum) / _SWING)
    return _lagged(heat, _HEAT_LAGS) + _lagged(cold, _COLD_LAGS)


def daily_temperatures(today: dt.date, seed: int, people: Mapping[str, float]) -> pl.DataFrame:
    """The communities' and Spain's days through `today`, and a forecast that fades to the usual."""
    last = today + dt.timedelta(FORECAST_DAYS)
    usual, departure = _weather(last, seed)
    departure[-FORECAST_DAYS:] *= 0.93 ** np.arange(1, FORECAST_DAYS + 1)[:, None]
    values = (usual + departure).round(1)
    whole = np.average(values, axis=1, weights=[people[code] for code in _CLIMATES]).round(1)
    return (
        pl.DataFrame(np.column_stack([values, whole]), [*_CLIMATES, SPAIN], orient="row")
        .with_columns(date=pl.date_range(FIRST_DAY, last))
        .unpivot(index="date", variable_name="area", value_name="temperature")
        .with_columns(source=pl.lit("simulation"), forecast=pl.col("date") > today)
        .select(TEMPERATURES.names())
    )


def of_provinces(days: pl.DataFrame) -> pl.DataFrame:
    """Spain's days, and each province's: its community's, a little warmer or colder."""
    places = [
        (code, *found) for code, found in _community_and_offset().items() if code not in _CLIMATES
    ]
    provinces = pl.DataFrame(
        [*places, (SPAIN, SPAIN, 0.0)], ["province", "area", "warmer"], orient="row"
    )
    return (
        provinces.join(days, on="area", maintain_order="left_right")
        .with_columns((pl.col("temperature") + pl.col("warmer")).round(1), area="province")
        .select(TEMPERATURES.names())
    )


@cache
def _community_and_offset() -> dict[str, tuple[str, float]]:
    """Each area's community, and how many degrees warmer than it the area is."""
    found = {code: (code, 0.0) for code in _CLIMATES}
    for community, provinces in dataset_of("province").parts.items():
        for place, code in enumerate(provinces):
            found[code] = (community, round(0.2 * (2 * place + 1 - len(provinces)), 1))
    return found


def _heat_and_cold(above: Array) -> tuple[Array, Array]:
    """The log relative risks from heat and from cold, for a temperature `above` the optimum.

    That is in units of the region's seasonal swing, because people adapt to their climate.
    """
    return 0.32 * np.maximum(above, 0) ** 2, 0.085 * np.minimum(above, 0) ** 2


def _weather(last: dt.date, seed: int) -> tuple[Array, Array]:
    """The usual temperature and the departure from it, by day and community."""
    days = (last - FIRST_DAY).days + 1
    since_july = (np.arange(days) - (dt.date(2010, 7, 26) - FIRST_DAY).days) / 365.25
    usual = _MEAN + _SWING * np.cos(2 * np.pi * since_july)[:, None]
    # Drawn a day at a time, so that more days leave the earlier ones as they were.
    shocks = np.random.default_rng([seed, 3]).normal(size=(days + _MEMORY_DAYS, len(_MEAN) + 1))
    mixed = 0.8 * shocks[:, :1] + 0.6 * shocks[:, 1:]  # all Spain's weather, and each region's
    fading = 0.8 ** np.arange(_MEMORY_DAYS + 1)
    return usual, _lagged(mixed, fading / np.linalg.norm(fading)) * (0.6 + 0.22 * _SWING)


def _lagged(series: Array, weights: Array) -> Array:
    """Each column's weighted sum of a row and those before it, where there are enough."""
    return np.column_stack([np.convolve(column, weights, "valid") for column in series.T])
