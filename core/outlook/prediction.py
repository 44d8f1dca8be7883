"""One region's likely deaths and their interval, with temperature wherever there is one.

The interval is the baseline's, narrowed by the share of its variance that `model.py` explains, and
widened after unusual weeks. Its settings come from the backtest in `docs/outlook.md`.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..baselines.history import WEEKS, Floats, Mask
from ..baselines.uncertainty import Distribution
from ..indicators.life_table import Z_95
from .known_weeks import KnownWeeks
from .model import LAGS, fit, temperature_effect, training_weeks

OBSERVED, FORECAST, NONE = "observed", "forecast", "none"
FEWEST_WEEKS, FEWEST_WITH_TEMPERATURE = 45, 100
"""The training weeks that an outlook needs, about a year, and that its use of temperature needs."""
SEASON_KERNEL_WEEKS = 6
"""The standard deviation of the kernel by which errors at nearby weeks of the year are pooled."""
BASELINE_VARIANCE_WORTH_WEEKS = 4
"""Among those errors, the baseline's own variance weighs as much as this many weeks."""
OUT_OF_SAMPLE_VARIANCE_FACTOR, OVERDISPERSION_FACTOR = 1.1, 1.3
"""New weeks stray further than those that were fitted. The first factor is on all their variance.
The second is on the part beyond Poisson noise, whose few spells are easily overfitted."""
EPIDEMIC_DRIFT = 0.4
"""An epidemic grows or fades in ways that ordinary years do not show. Its logarithm is taken for a
random walk, with this share of the unusual residual as the deviation of a week's step."""


@dataclass(frozen=True)
class Prediction:
    """The likely deaths and their 95% limits by horizon, beginning one week on."""

    value: Floats
    lower: Floats
    upper: Floats
    temperature_used: NDArray[np.str_]


class Moments(NamedTuple):
    """What is known of the coming weeks' deaths, by horizon."""

    mean: Floats
    variance: Floats
    """The variance of the count, as in ordinary years."""
    drift_variance: Floats
    """A further variance of the count's logarithm after unusual weeks, and else 0."""


def predict(series: KnownWeeks, horizons: int) -> Prediction | None:
    """The coming weeks' deaths. None if the series is too short, or they have no baseline."""
    training, coming = training_weeks(series), np.arange(horizons) + series.last + 1
    if training.sum() < FEWEST_WEEKS or np.isnan(series.expected[coming]).any():
        return None
    moments = _moments(series, training, np.zeros_like(series.expected), horizons)
    used = np.full(horizons, NONE)
    training = training & np.isfinite(series.weather.temperature)
    if training.sum() >= FEWEST_WITH_TEMPERATURE:
        used = _temperature_used(series, coming)
    if (used != NONE).any():
        effect = temperature_effect(series, training)
        with_temperature = _moments(series, training, effect, horizons)
        # A forecast is assumed to take off half as much variance as an observed temperature.
        weight = np.where(used == OBSERVED, 1, np.isfinite(series.weather.temperature[coming]) / 2)
        weight = np.where(used == NONE, 0, weight)
        moments = Moments(
            np.where(used == NONE, moments.mean, with_temperature.mean),
            weight * with_temperature.variance + (1 - weight) * moments.variance,
            weight * with_temperature.drift_variance + (1 - weight) * moments.drift_variance,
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


def _temperature_used(series: KnownWeeks, coming: NDArray[np.intp]) -> NDArray[np.str_]:
    """Which kind of temperature each of the coming weeks has.

    A forecast also serves for the first week beyond it, through its lags.
    """
    lags = coming[:, None] - np.arange(LAGS)
    known, forecast = (
        np.isfinite(series.weather.temperature[lags]),
        series.weather.forecast[lags].any(axis=1),
    )
    return np.select(
        [forecast & known[:, 1:].all(axis=1), known.all(axis=1)], [FORECAST, OBSERVED], NONE
    )


def _moments(series: KnownWeeks, training: Mask, effect: Floats, horizons: int) -> Moments:
    """The predicted deaths and their variances.

    The variance is the baseline's, times the share of it that the fit left unexplained at that
    horizon and that time of year.
    """
    fitted, coming = fit(series, training, effect, horizons), np.arange(horizons) + series.last + 1
    squares = (series.observed - fitted.past) ** 2 / np.where(training, series.variance, np.nan)
    apart = np.abs(series.week - series.week[coming, None])
    nearness = np.exp(-0.5 * (np.minimum(apart, WEEKS - apart) / SEASON_KERNEL_WEEKS) ** 2)
    total, count = np.nansum(nearness * squares, 1), (nearness * np.isfinite(squares)).sum(1)
    share = (OUT_OF_SAMPLE_VARIANCE_FACTOR * total + BASELINE_VARIANCE_WORTH_WEEKS) / (
        count + BASELINE_VARIANCE_WORTH_WEEKS
    )
    level = (fitted.ahead + 1e-9) / (series.expected[coming] + 1e-9)
    return Moments(
        mean=fitted.ahead,
        variance=share * series.variance[coming] * level**2
        + (fitted.count_error * fitted.ahead) ** 2,
        drift_variance=(EPIDEMIC_DRIFT * fitted.unusual_residual) ** 2 * (coming - series.last),
    )
