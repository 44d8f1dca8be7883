"""What a fit of the epidemic model shows: a country's forecast, its doubts, and its record."""

import datetime as dt
from typing import NamedTuple

import numpy as np
import polars as pl

from ..base.i18n import Text
from ..domain.columns import Row
from ..spread.fitting import Fit


class CountryForecast(NamedTuple):
    name: Text
    first: dt.date
    last: dt.date
    added: float
    """How many more the country is forecast to report on those days."""
    total: float


class Equation(NamedTuple):
    """One country's row of the model."""

    country: str
    population: float
    coefficients: dict[str, float]
    """By the code of the country itself, which comes first, and of each neighbour."""


class Record(NamedTuple):
    """How the model fared against the naive forecast."""

    horizons: int
    lost_at: list[int]
    longest: Row
    """The errors at the longest horizon."""


def country_forecast(fit: Fit, days: int, country: str) -> CountryForecast:
    position = fit.index(country)
    total = fit.forecast(days)[-1][position]
    first, last = (fit.as_of + dt.timedelta(days=ahead) for ahead in (1, days))
    return CountryForecast(
        fit.reports.names[country], first, last, total - fit.start[position], total
    )


def equation_of(fit: Fit, country: str) -> Equation:
    own = fit.index(country)
    sources = sorted(np.flatnonzero(fit.linked[own]).tolist(), key=lambda other: other != own)
    coefficients = {fit.countries[other]: fit.k[own, other] for other in sources}
    return Equation(fit.countries[own], fit.population[own], coefficients)


def forecast_doubts(fit: Fit, days: int, *countries: str) -> dict[str, dict[str, Text]]:
    """For each doubt that applies to any of these countries, or of all, their names by code."""
    reports, end = fit.reports, fit.forecast(days)[-1]
    doubts = {
        "runaway": (end >= fit.population) & (fit.start < fit.population),
        "flat": (end == fit.start) & (fit.naive(days)[-1] > fit.start),
        "unsettled": ~fit.settled,
        "silent": np.isnan(reports.counts[fit.days[-1], fit.columns]),
    }
    wanted = [fit.index(country) for country in countries] or range(len(fit.countries))
    return {
        doubt: {code: reports.names[code] for code in codes}
        for doubt, applies in doubts.items()
        if (codes := [fit.countries[position] for position in wanted if applies[position]])
    }


def record_of(errors: pl.DataFrame) -> Record:
    lost = errors.filter(pl.col("model_error") > pl.col("naive_error"))["horizon"]
    return Record(errors.height, lost.to_list(), errors.row(-1, named=True))
