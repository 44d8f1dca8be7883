"""What the alarm compares a week with: its deaths in a season without a severe epidemic.

The `seasonal` baseline predicts, so past epidemics rightly raise its winter and widen its interval,
until it hides the next one. Here they are taken out again, much as Farrington's method does.
"""

import numpy as np

from ..baselines.calibration import around_the_year, short_history_factor
from ..baselines.comparison import Comparison
from ..baselines.history import WEEKS, Flags, Floats, History, divide, mean_of_known, with_week_53
from ..baselines.reference import reference_for
from ..baselines.uncertainty import SMALL_COUNT_VARIANCE, Distribution
from ..domain.baselines import DEFAULT_METHOD

OUTBREAK_Z = 2.58  # Farrington and Noufaily's limit for a past outbreak
PASSES = 3  # a severe epidemic hides a milder one until it has been taken out
LEAST_SPREAD = 0.02  # weather alone moves a large population's deaths by this share
# Small series are nearly all chance, and so many are watched that some would ring every year.
CHANCE_MARGIN = 0.2
# In deviations. A week with no more than the expected deaths must never count as raised.
LARGEST_DROP = 1.5
DEVIATION_PER_MEDIAN = 1.4826  # of the absolute values of a normal variable


def ordinary_weeks(history: History, predicted: Comparison) -> Distribution:
    """The deaths of some whole years of `seasonal`, had they no severe epidemic, as region x week.

    Each year is judged from its reference years alone, so later weeks never change a score.
    """
    years = predicted.year[0]
    parts = [_ordinary_year(history, predicted[years == year]) for year in np.unique(years)]
    share, spread = (np.hstack(arrays) for arrays in zip(*parts, strict=True))
    expected = predicted.expected
    variance = spread * expected**2 + predicted.level_sd**2 + CHANCE_MARGIN * expected
    lowest = expected - LARGEST_DROP * np.sqrt(expected + variance)
    return _around(np.maximum(share * expected, lowest), variance)


def _ordinary_year(history: History, predicted: Comparison) -> tuple[Floats, Floats]:
    """For each week, the ordinary share of its expected deaths and their relative variance."""
    reference = reference_for(history, int(predicted.year[0, 0]), DEFAULT_METHOD)
    past = history.take(history.deaths, reference.years)[..., :WEEKS]
    past = np.where(reference.used[..., None], past, np.nan)
    share, spread = _without_outbreaks(past, predicted.expected[:, None, :WEEKS])
    share = with_week_53(share[:, 0])[:, : predicted.week.shape[1]]
    widening = short_history_factor(reference.used.sum(axis=1, keepdims=True))
    return share, np.broadcast_to(widening * spread[:, 0], share.shape)


def _without_outbreaks(past: Floats, season: Floats) -> tuple[Floats, Floats]:
    """Fit `season` to the `past` (region x year x week), leaving out the weeks that stand out."""
    calm = season <= np.median(season, axis=2, keepdims=True)  # whichever the hemisphere
    kept, share = np.isfinite(past), np.ones_like(season)
    for _ in range(PASSES):
        level = divide(_sum(past, kept & calm, 2), _sum(season * share, kept & calm, 2))
        levelled = season * level
        usual = levelled * share
        spread = _spread(np.where(calm, past, np.nan), usual)
        z = _around(usual, spread * usual**2).z(past)
        kept = np.isfinite(z) & (_over_three_weeks(z) < OUTBREAK_Z)
        # The season counts as one more year, for the weeks that had an outbreak in all the others.
        seen, due = ((_sum(one, kept, 1) + season) @ around_the_year() for one in (past, levelled))
        share = np.minimum(divide(seen, due), 1)
    return share, spread


def _spread(observed: Floats, usual: Floats) -> Floats:
    """Each region's relative variance beyond chance, by two measures that outbreaks hardly move.

    The median error serves most. Shortfalls are larger where holidays delay registrations.
    """
    errors = (observed - usual) / np.sqrt(usual + SMALL_COUNT_VARIANCE)
    sizes = np.where(np.isnan(errors).all((1, 2), keepdims=True), 0, abs(errors))  # or numpy warns
    dispersion = np.maximum(
        (DEVIATION_PER_MEDIAN * np.nanmedian(sizes, (1, 2), keepdims=True)) ** 2,
        2 * mean_of_known(np.minimum(errors, 0) ** 2, (1, 2)),
    )
    deaths = mean_of_known(np.where(np.isfinite(errors), usual, np.nan), (1, 2))
    return np.fmax(divide(dispersion - 1, deaths), LEAST_SPREAD**2)


def _over_three_weeks(z: Floats) -> Floats:
    """Each week's score pooled with its neighbours', which shows an outbreak in a small region."""
    series = np.pad(np.nan_to_num(z).reshape(len(z), -1), ((0, 0), (1, 1)))
    pooled: Floats = (series[:, :-2] + series[:, 1:-1] + series[:, 2:]) / np.sqrt(3)
    return pooled.reshape(z.shape)


def _around(mean: Floats, variance: Floats) -> Distribution:
    """Poisson counts with some more variance, but without the long tail that epidemics give."""
    return Distribution.of(mean, np.zeros_like(mean), variance)


def _sum(values: Floats, where: Flags, axis: int) -> Floats:
    return np.asarray(np.where(where, values, 0).sum(axis, keepdims=True))
