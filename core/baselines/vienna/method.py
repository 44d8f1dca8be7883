"""The method of Statistics Vienna (Trautinger, Speringer and Bauer 2022), on daily deaths.

The reference years' deaths are weighted by the change in population, a line through their totals
gives the year's total, weekly medians share that out, and LOESS smooths the result. The limits are
Poisson quantiles. `docs/baselines.md` lists the steps.
"""

from calendar import isleap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ...base.optional import require
from ...domain.baselines import VIENNA_COVERAGE
from ...domain.weeks import weeks_in
from ..history import Floats, divide
from ..uncertainty import poisson_quantile

TimeUnit = Literal["week", "month"]


@dataclass(frozen=True)
class DailyDeaths:
    """Deaths as day x age from `first_day` on, and each year's population on 1 January by age."""

    first_day: date
    deaths: Floats
    population: Mapping[int, Floats]

    def on(self, year: int, source_year: int, period: TimeUnit) -> Floats:
        """The deaths on a year's days moved to `source_year`; none on a day outside the table."""
        index = _ordinals(year, source_year, period) - self.first_day.toordinal()
        held = (index >= 0) & (index < len(self.deaths))
        return np.where(held[:, None], self.deaths[np.where(held, index, 0)], 0)

    def unweighted(self) -> "DailyDeaths":
        return DailyDeaths(self.first_day, self.deaths, {})

    def weights(self, year: int, reference_year: int) -> Floats:
        """By age, the target year's population over the reference year's, or 1 where unknown."""
        unknown = np.full(self.deaths.shape[1], np.nan)
        target, source = (self.population.get(one, unknown) for one in (year, reference_year))
        return np.nan_to_num(divide(target, source), nan=1)


def limits(expected: Floats) -> tuple[Floats, Floats]:
    """The Poisson quantiles that enclose `VIENNA_COVERAGE` of the counts."""
    tail = (1 - VIENNA_COVERAGE) / 2
    # Where under 0.005 deaths are expected both quantiles are 0, which would leave them outside.
    return poisson_quantile(tail, expected), np.maximum(
        poisson_quantile(1 - tail, expected), expected
    )


def days_of(year: int, period: TimeUnit) -> list[date]:
    """The days of an ISO year for weeks, or of a calendar year for months."""
    start, end = (
        date.fromisocalendar(one, 1, 1) if period == "week" else date(one, 1, 1)
        for one in (year, year + 1)
    )
    return [start + timedelta(days) for days in range((end - start).days)]


def unit_of_each_day(year: int, period: TimeUnit) -> NDArray[np.intp]:
    """The week or month of each of a year's days, counted from zero."""
    if period == "week":
        return np.arange(7 * weeks_in(year)) // 7
    return np.array([day.month - 1 for day in days_of(year, period)])


def shifted_by_years(days: Sequence[date], years: int) -> list[date]:
    """The same months and days so many years later; 29 February falls back to the 28th."""
    return [
        date(day.year + years, 2, 28)
        if (day.month, day.day) == (2, 29) and not isleap(day.year + years)
        else day.replace(year=day.year + years)
        for day in days
    ]


def unsmoothed_expected(
    daily: DailyDeaths, year: int, reference: Sequence[int], period: TimeUnit
) -> Floats:
    """The year's expected total, shared among its weeks or months by their medians."""
    slot = unit_of_each_day(year, period)
    weighted = np.array(
        [
            np.bincount(slot, daily.on(year, one, period) @ daily.weights(year, one))
            for one in reference
        ]
    )
    total = np.polyfit(np.array(reference) - year, weighted.sum(axis=1), deg=1)[1]
    return _scaled(np.median(weighted, axis=0), max(round(total), 0))


def smooth(years: Sequence[Floats]) -> list[Floats]:
    """One LOESS through consecutive years, each of which is then scaled back to its total.

    The span is the authors' own. A single year is repeated three times, so that its ends meet.
    """
    require("vienna")
    from skmisc.loess import loess

    if len(years) == 1:
        return smooth([years[0]] * 3)[1:2]
    joined = np.concatenate(years)
    curve = loess(np.arange(1.0, len(joined) + 1), joined, span=0.5 / len(years) ** (1 / 1.2))
    curve.fit()
    smoothed = np.maximum(curve.outputs.fitted_values, 0)
    parts = np.split(smoothed, np.cumsum([len(year) for year in years])[:-1])
    return [_scaled(part, year.sum()) for part, year in zip(parts, years, strict=True)]


@lru_cache(maxsize=512)
def _ordinals(year: int, source_year: int, period: TimeUnit) -> NDArray[np.intp]:
    """The days of `year` moved to `source_year`, as ordinal numbers."""
    return np.array(
        [day.toordinal() for day in shifted_by_years(days_of(year, period), source_year - year)]
    )


def _scaled(shape: Floats, total: float) -> Floats:
    """`total` in proportion to `shape`, or evenly in a series so small that every median is 0."""
    if shape.sum() == 0:
        return np.full(len(shape), total / len(shape))
    return shape * float(total / shape.sum())
