"""Seven baselines that are averages, quartiles or straight lines of the reference values.

The first six follow Németh, Jdanov and Shkolnikov (2021), the last Karlinsky and Kobak (2021).
"""

from dataclasses import dataclass

import numpy as np

from .history import WEEKS, Floats, Mask, divide, mean_of_known

_WEEK = np.arange(1, WEEKS + 1)
# The weeks outside the influenza season, as Németh, Jdanov and Shkolnikov define them.
NORTHERN_SUMMER = (_WEEK >= 13) & (_WEEK <= 47)
SOUTHERN_SUMMER = (_WEEK <= 21) | (_WEEK >= 39)
YEAR_AXIS, WEEK_AXIS = 1, 2


@dataclass(frozen=True)
class Sample:
    """Reference values as region x year x week 1-52, and what is known of the target year.

    Each formula of this module returns an array that broadcasts to region x 1 x week.
    """

    values: Floats
    years_from_target: Floats
    target_has: Mask
    """The weeks in which each region has a value in the target year."""
    southern: Mask


def week_average(sample: Sample) -> Floats:
    """Each week's mean over the reference years."""
    return mean_of_known(sample.values, YEAR_AXIS)


def week_trend(sample: Sample) -> Floats:
    """A least-squares line through each week's own values, at the target year."""
    return _line_at_target(sample, slope_over=YEAR_AXIS)


def linear_trend(sample: Sample) -> Floats:
    """Least squares with a level for each week and one common slope, at the target year."""
    return _line_at_target(sample, slope_over=(YEAR_AXIS, WEEK_AXIS))


def week_quartile(sample: Sample) -> Floats:
    """The mean of each week's values at or below their lower quartile."""
    return _mean_of_lowest_quarter(sample.values)


def year_quartile(sample: Sample) -> Floats:
    """The mean of all the values at or below their pooled lower quartile."""
    return _mean_of_lowest_quarter(sample.values.reshape(len(sample.values), -1, 1))


def year_average(sample: Sample) -> Floats:
    """One level for the whole year: the mean of `week_average`."""
    return _average_over(sample, np.full(WEEKS, True))


def summer_average(sample: Sample) -> Floats:
    """One level for the whole year: the mean of `week_average` outside the influenza season."""
    summer = np.where(sample.southern[:, None], SOUTHERN_SUMMER, NORTHERN_SUMMER)
    return _average_over(sample, summer)


def _average_over(sample: Sample, weeks: Mask) -> Floats:
    """The mean of `week_average` over those of `weeks` that the target year has, else over all."""
    shared = weeks & sample.target_has
    chosen = np.where(shared.any(axis=1, keepdims=True), shared, weeks)[:, None]
    total = np.where(chosen, week_average(sample), 0).sum(WEEK_AXIS, keepdims=True)
    return divide(total, chosen.sum(WEEK_AXIS, keepdims=True))


def _line_at_target(sample: Sample, slope_over: int | tuple[int, ...]) -> Floats:
    """Least squares with one level a week; the slope is shared along the axes `slope_over`."""
    years = np.where(np.isfinite(sample.values), sample.years_from_target[:, None], np.nan)
    level, centre = week_average(sample), mean_of_known(years, YEAR_AXIS)
    slope = divide(
        np.nansum((years - centre) * (sample.values - level), slope_over, keepdims=True),
        np.nansum((years - centre) ** 2, slope_over, keepdims=True),
    )
    # A line through a handful of deaths can fall below zero, which no count can.
    return np.maximum(level - slope * centre, 0)


def _mean_of_lowest_quarter(values: Floats) -> Floats:
    # The type 7 quartile lies from this order statistic up to, but short of, the next larger one.
    # Comparing with the statistic itself keeps ties that interpolation could lose to rounding.
    known = np.isfinite(values).sum(YEAR_AXIS, keepdims=True)
    rank = np.maximum(known - 1, 0) // 4
    limit = np.take_along_axis(np.sort(values, YEAR_AXIS), rank, YEAR_AXIS)
    return mean_of_known(np.where(values <= limit, values, np.nan), YEAR_AXIS)
