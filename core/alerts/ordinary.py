"""What the alarm compares a week with: its deaths in a season without a severe epidemic.

The `seasonal` baseline predicts, so past epidemics rightly raise its winter and widen its interval,
until it hides the next one. Here past outbreaks are found and left out, after the idea of
Farrington and others (1996) as Noufaily and others (2012) revised it. The settings that are not
theirs were chosen on the backtest of Spain and its communities in `docs/alerts.md`.
"""

import numpy as np

from ..baselines.calibration import circular_week_kernel, short_history_inflation
from ..baselines.comparison import Comparison
from ..baselines.history import WEEKS, Floats, History, Mask, divide, mean_of_known, with_week_53
from ..baselines.reference import reference_for
from ..baselines.uncertainty import SMALL_COUNT_VARIANCE, Distribution
from ..domain.baselines import DEFAULT_METHOD

OUTBREAK_Z = 2.58
"""Noufaily's limit, from which a past week counts as an outbreak."""
PASSES = 3
"""Outbreaks are sought again, because a severe one hides a milder one until it is left out."""
LEAST_RELATIVE_SD = 0.02
"""Weather alone moves a large population's weekly deaths by this share."""
EXTRA_POISSON_VARIANCE = 0.2
"""The Poisson variance is raised by this share. Small series are nearly all chance, and so many are
watched that some would otherwise raise an alarm every year."""
LARGEST_DROP_SD = 1.5
"""The expectation is lowered by at most so many deviations. That is under `RAISED_Z`, so a week
with no more than the baseline's expected deaths never counts as raised."""
MAD_TO_SD = 1.4826
"""A normal variable's standard deviation over its median absolute deviation."""


def ordinary_weeks(history: History, predicted: Comparison) -> Distribution:
    """The deaths of some whole years of `seasonal`, had they no severe epidemic, as region x week.

    Each year is judged from its reference years alone, so later weeks never change a score.
    """
    years = predicted.year[0]
    parts = [_ordinary_year(history, predicted[years == year]) for year in np.unique(years)]
    share, relative_variance = (np.hstack(arrays) for arrays in zip(*parts, strict=True))
    expected = predicted.expected
    variance = (
        relative_variance * expected**2 + predicted.level_sd**2 + EXTRA_POISSON_VARIANCE * expected
    )
    lowest = expected - LARGEST_DROP_SD * np.sqrt(expected + variance)
    return _without_epidemic_tail(np.maximum(share * expected, lowest), variance)


def _ordinary_year(history: History, predicted: Comparison) -> tuple[Floats, Floats]:
    """For each week, the ordinary share of its expected deaths and their relative variance."""
    reference = reference_for(history, int(predicted.year[0, 0]), DEFAULT_METHOD)
    past = history.in_years(history.deaths, reference.years)[..., :WEEKS]
    past = np.where(reference.used[..., None], past, np.nan)
    share, relative_variance = _without_outbreaks(past, predicted.expected[:, None, :WEEKS])
    share = with_week_53(share[:, 0])[:, : predicted.week.shape[1]]
    inflation = short_history_inflation(reference.used.sum(axis=1, keepdims=True))
    return share, np.broadcast_to(inflation * relative_variance[:, 0], share.shape)


def _without_outbreaks(past: Floats, season: Floats) -> tuple[Floats, Floats]:
    """Fit `season` to the `past` deaths (region x year x week), leaving out weeks that stand out.

    Returns the share of `season` that each week has without outbreaks, and each region's relative
    variance beyond chance.
    """
    calm = season <= np.median(season, axis=2, keepdims=True)  # whichever the hemisphere
    kept, share = np.isfinite(past), np.ones_like(season)
    for _ in range(PASSES):
        level = divide(_sum_where(past, kept & calm, 2), _sum_where(season * share, kept & calm, 2))
        levelled = season * level
        usual = levelled * share
        relative_variance = _robust_relative_variance(np.where(calm, past, np.nan), usual)
        z = _without_epidemic_tail(usual, relative_variance * usual**2).z(past)
        kept = np.isfinite(z) & (_pooled_with_neighbours(z) < OUTBREAK_Z)
        # The season counts as one more year, for the weeks that had an outbreak in all the others.
        observed_sum, expected_sum = (
            (_sum_where(one, kept, 1) + season) @ circular_week_kernel() for one in (past, levelled)
        )
        share = np.minimum(divide(observed_sum, expected_sum), 1)
    return share, relative_variance


def _robust_relative_variance(observed: Floats, usual: Floats) -> Floats:
    """Each region's relative variance beyond chance, by two measures that outbreaks hardly move.

    One is the median absolute error, and the other the mean square of the shortfalls. The larger is
    taken, which is the second where holidays delay registrations.
    """
    errors = (observed - usual) / np.sqrt(usual + SMALL_COUNT_VARIANCE)
    sizes = np.where(np.isnan(errors).all((1, 2), keepdims=True), 0, abs(errors))  # or numpy warns
    dispersion = np.maximum(
        (MAD_TO_SD * np.nanmedian(sizes, (1, 2), keepdims=True)) ** 2,
        2 * mean_of_known(np.minimum(errors, 0) ** 2, (1, 2)),
    )
    deaths = mean_of_known(np.where(np.isfinite(errors), usual, np.nan), (1, 2))
    return np.fmax(divide(dispersion - 1, deaths), LEAST_RELATIVE_SD**2)


def _pooled_with_neighbours(z: Floats) -> Floats:
    """Each week's score pooled with its neighbours', which shows an outbreak in a small region."""
    series = np.pad(np.nan_to_num(z).reshape(len(z), -1), ((0, 0), (1, 1)))
    pooled: Floats = (series[:, :-2] + series[:, 1:-1] + series[:, 2:]) / np.sqrt(3)
    return pooled.reshape(z.shape)


def _without_epidemic_tail(mean: Floats, variance: Floats) -> Distribution:
    """Poisson counts with some more variance, but without the long tail that epidemics give."""
    return Distribution.of(mean, np.zeros_like(mean), variance)


def _sum_where(values: Floats, where: Mask, axis: int) -> Floats:
    return np.asarray(np.where(where, values, 0).sum(axis, keepdims=True))
