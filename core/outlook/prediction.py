"""One region's likely deaths and their interval, with temperature wherever there is one."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..baselines.history import WEEKS, Flags, Floats
from ..baselines.uncertainty import Distribution
from ..indicators.life_table import Z_95
from .model import LAGS, fit, learnt_weeks, temperature_effect
from .series import Series

OBSERVED, FORECAST, NONE = "observed", "forecast", "none"
FEWEST_WEEKS, FEWEST_WITH_TEMPERATURE = 45, 100  # to learn from
SEASON_WEEKS = 6  # errors this far from a week of the year still bear on its interval
PRIOR_WEEKS = 4  # the weight of the baseline's own variance among those errors
# New weeks stray further than those that were fitted: by these factors in all their variance,
# and again in the part beyond Poisson noise, whose spells are few and so are easily overfitted.
OUT_OF_SAMPLE_VARIANCE_FACTOR, OVERDISPERSION_FACTOR = 1.1, 1.3
# An epidemic grows or fades in ways that ordinary years do not show: by this share of it a week,
# on the log scale.
UNUSUAL_DRIFT = 0.4


@dataclass(frozen=True)
class Prediction:
    """By horizon, from 1."""

    value: Floats
    lower: Floats
    upper: Floats
    temperature_used: NDArray[np.str_]


class Moments(NamedTuple):
    """What is known of the coming weeks' deaths, by horizon."""

    mean: Floats
    variance: Floats
    """Of the count, as in ordinary years."""
    drift_variance: Floats
    """Of the count's logarithm, after unusual weeks. It is 0 after ordinary ones."""


def predict(series: Series, horizons: int) -> Prediction | None:
    """None if the series is too short to learn from, or the coming weeks have no baseline."""
    learnt, coming = learnt_weeks(series), np.arange(horizons) + series.last + 1
    if learnt.sum() < FEWEST_WEEKS or np.isnan(series.expected[coming]).any():
        return None
    moments = _moments(series, learnt, np.zeros_like(series.expected), horizons)
    used = np.full(horizons, NONE)
    learnt = learnt & np.isfinite(series.weather.temperature)
    if learnt.sum() >= FEWEST_WITH_TEMPERATURE:
        used = _temperature_used(series, coming)
    if (used != NONE).any():
        better = _moments(series, learnt, temperature_effect(series, learnt), horizons)
        # A forecast is credited with half of what an observed temperature takes off the variance.
        credit = np.where(used == OBSERVED, 1, np.isfinite(series.weather.temperature[coming]) / 2)
        credit = np.where(used == NONE, 0, credit)
        moments = Moments(
            np.where(used == NONE, moments.mean, better.mean),
            credit * better.variance + (1 - credit) * moments.variance,
            credit * better.drift_variance + (1 - credit) * moments.drift_variance,
        )
    return Prediction(moments.mean, *limits(moments), used)


def limits(moments: Moments) -> tuple[Floats, Floats]:
    """The 95% limits of the count, each moved outward for the drift on the log scale.

    An epidemic multiplies deaths, so its drift can halve the lower limit but never take it to 0.
    """
    mean, variance, drift_variance = moments
    beyond_poisson = OVERDISPERSION_FACTOR * np.maximum(variance - mean, 0)
    count = Distribution.of(mean, beyond_poisson, np.zeros_like(mean))
    drift = Z_95 * np.sqrt(OVERDISPERSION_FACTOR * drift_variance)
    with np.errstate(divide="ignore"):  # a small count's lower limit is 0 already, and stays so
        below, above = (np.hypot(np.log(count.at(z) / mean), drift) for z in (-Z_95, Z_95))
    return mean * np.exp(-below), mean * np.exp(above)


def _temperature_used(series: Series, coming: NDArray[np.intp]) -> NDArray[np.str_]:
    """A forecast also serves for the first week beyond it, through its lags."""
    lags = coming[:, None] - np.arange(LAGS)
    known, forecast = (
        np.isfinite(series.weather.temperature[lags]),
        series.weather.forecast[lags].any(axis=1),
    )
    return np.select(
        [forecast & known[:, 1:].all(axis=1), known.all(axis=1)], [FORECAST, OBSERVED], NONE
    )


def _moments(series: Series, learnt: Flags, effect: Floats, horizons: int) -> Moments:
    """The variance is the baseline's, times the share of it that the fit left at that season."""
    fitted, coming = fit(series, learnt, effect, horizons), np.arange(horizons) + series.last + 1
    squares = (series.observed - fitted.past) ** 2 / np.where(learnt, series.variance, np.nan)
    apart = np.abs(series.week - series.week[coming, None])
    nearness = np.exp(-0.5 * (np.minimum(apart, WEEKS - apart) / SEASON_WEEKS) ** 2)
    seen, count = np.nansum(nearness * squares, 1), (nearness * np.isfinite(squares)).sum(1)
    share = (OUT_OF_SAMPLE_VARIANCE_FACTOR * seen + PRIOR_WEEKS) / (count + PRIOR_WEEKS)
    level = (fitted.ahead + 1e-9) / (series.expected[coming] + 1e-9)
    return Moments(
        mean=fitted.ahead,
        variance=share * series.variance[coming] * level**2 + (fitted.doubt * fitted.ahead) ** 2,
        drift_variance=(UNUSUAL_DRIFT * fitted.unusual) ** 2 * (coming - series.last),
    )
