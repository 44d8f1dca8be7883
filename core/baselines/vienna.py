"""The method of Statistics Vienna (Trautinger, Speringer and Bauer 2022), on daily deaths."""

from calendar import isleap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

import numpy as np

from .history import Floats, divide
from .uncertainty import poisson_quantile

Period = Literal["week", "month"]

REFERENCE_YEARS = 5
LEVEL = 0.99


@dataclass(frozen=True)
class DailyDeaths:
    """Deaths as day x age from `first_day` on, and each year's population on 1 January by age."""

    first_day: date
    deaths: Floats
    population: Mapping[int, Floats]

    def on(self, days: Sequence[date]) -> Floats:
        """The deaths of some days, and none for a day outside the table."""
        index = np.array([(day - self.first_day).days for day in days])
        held = (index >= 0) & (index < len(self.deaths))
        return np.where(held[:, None], self.deaths[np.where(held, index, 0)], 0)

    def unweighted(self) -> "DailyDeaths":
        return DailyDeaths(self.first_day, self.deaths, {})

    def weights(self, year: int, reference_year: int) -> Floats:
        unknown = np.full(self.deaths.shape[1], np.nan)
        target, source = (self.population.get(one, unknown) for one in (year, reference_year))
        return np.nan_to_num(divide(target, source), nan=1)


def usual_years(year: int) -> list[int]:
    return list(range(year - REFERENCE_YEARS, year))


def limits(expected: Floats) -> tuple[Floats, Floats]:
    tail = (1 - LEVEL) / 2
    return poisson_quantile(tail, expected), poisson_quantile(1 - tail, expected)


def days_of(year: int, period: Period) -> list[date]:
    """The days of an ISO year for weeks, or of a calendar year for months."""
    start, end = (
        date.fromisocalendar(one, 1, 1) if period == "week" else date(one, 1, 1)
        for one in (year, year + 1)
    )
    return [start + timedelta(days) for days in range((end - start).days)]


def slots(days: Sequence[date], period: Period) -> list[int]:
    """The week or month of each of a year's days, counted from zero."""
    return [index // 7 if period == "week" else day.month - 1 for index, day in enumerate(days)]


def moved(days: Sequence[date], years: int) -> list[date]:
    """The same months and days so many years later; 29 February falls back to the 28th."""
    return [
        date(day.year + years, 2, 28)
        if (day.month, day.day) == (2, 29) and not isleap(day.year + years)
        else day.replace(year=day.year + years)
        for day in days
    ]


def share_out(daily: DailyDeaths, year: int, reference: Sequence[int], period: Period) -> Floats:
    """Steps 1-4: the year's expected total, shared among its periods by their medians."""
    days = days_of(year, period)
    slot = slots(days, period)
    weighted = np.array(
        [
            np.bincount(slot, daily.on(moved(days, one - year)) @ daily.weights(year, one))
            for one in reference
        ]
    )
    total = np.polyfit(np.array(reference) - year, weighted.sum(axis=1), deg=1)[1]
    return _scaled(np.median(weighted, axis=0), max(round(total), 0))


def smooth(years: Sequence[Floats]) -> list[Floats]:
    """Steps 5-6: one LOESS through consecutive years, each then scaled back to its total."""
    from skmisc.loess import loess

    if len(years) == 1:
        return smooth([years[0]] * 3)[1:2]
    joined = np.concatenate(years)
    curve = loess(np.arange(1.0, len(joined) + 1), joined, span=0.5 / len(years) ** (1 / 1.2))
    curve.fit()
    smoothed = np.maximum(curve.outputs.fitted_values, 0)
    parts = np.split(smoothed, np.cumsum([len(year) for year in years])[:-1])
    return [_scaled(part, year.sum()) for part, year in zip(parts, years, strict=True)]


def _scaled(shape: Floats, total: float) -> Floats:
    """`total` in proportion to `shape`, or evenly in a series so small that every median is 0."""
    if shape.sum() == 0:
        return np.full(len(shape), total / len(shape))
    return shape * float(total / shape.sum())
