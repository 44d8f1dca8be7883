"""One region's likely deaths and their interval, with temperature and admissions where known.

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
from .model import LAGS, admission_weeks, admissions_effect, fit, temperature_effect, training_weeks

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
ADMISSIONS_FROM_WEEK, ADMISSIONS_TO_WEEK = 48, 13
"""Admissions serve for these weeks of winter. They gained nothing in the others."""
CARRIED_WEEKS = 2
"""Admissions end before today's week, where the outlook would jump by up to 6%. So for this many
more weeks it keeps its last ratio to the outlook without them."""


@dataclass(frozen=True)
class Prediction:
    """The likely deaths and their 95% limits by horizon, beginning one week on."""

    value: Floats
    lower: Floats
    upper: Floats
    temperature_used: NDArray[np.str_]
    admissions_used: Mask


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
    temperature_used = np.full(horizons, NONE)
    if (training & np.isfinite(series.weather.temperature)).sum() >= FEWEST_WITH_TEMPERATURE:
        temperature_used = _temperature_used(series, coming)
    moments = _by_temperature(series, training, temperature_used, with_admissions=False)

    explained, week = admission_weeks(series), series.week[coming]
    in_winter = (week >= ADMISSIONS_FROM_WEEK) | (week <= ADMISSIONS_TO_WEEK)
    admissions_used = in_winter & explained[coming] & ((training & explained).sum() >= FEWEST_WEEKS)
    if admissions_used.any():
        informed = _by_temperature(series, training, temperature_used, with_admissions=True)
        moments, admissions_used = _with_admissions(moments, informed, admissions_used, in_winter)
    return Prediction(moments.mean, *limits(moments), temperature_used, admissions_used)


def _by_temperature(
    series: KnownWeeks, training: Mask, used: NDArray[np.str_], *, with_admissions: bool
) -> Moments:
    """Each week's moments, from the fit with temperature if it has one and else without."""
    horizons = len(used)

    def moments_given(weeks: Mask, effect: Floats) -> Moments:
        if with_admissions:
            effect = effect + admissions_effect(series, training, effect)
        return _moments(series, weeks, effect, horizons)

    moments = moments_given(training, np.zeros_like(series.expected))
    if (used == NONE).all():
        return moments
    with_weather = training & np.isfinite(series.weather.temperature)
    with_temperature = moments_given(with_weather, temperature_effect(series, with_weather))
    # A forecast is assumed to take off half as much variance as an observed temperature.
    is_known = np.isfinite(series.weather.temperature[series.last + 1 :][:horizons])
    weight = np.select([used == OBSERVED, used == FORECAST], [1, is_known / 2], 0)
    return Moments(
        np.where(used == NONE, moments.mean, with_temperature.mean),
        weight * with_temperature.variance + (1 - weight) * moments.variance,
        weight * with_temperature.drift_variance + (1 - weight) * moments.drift_variance,
    )


def _with_admissions(
    without: Moments, informed: Moments, known: Mask, in_winter: Mask
) -> tuple[Moments, Mask]:
    """The moments, and the weeks that admissions bear on: the `known`, and those just after."""
    horizon = np.arange(len(known))
    last_known = np.maximum.accumulate(np.where(known, horizon, -1))
    carried = in_winter & ~known & (last_known >= 0) & (horizon - last_known <= CARRIED_WEEKS)
    ratio = np.where(carried, (informed.mean / without.mean)[last_known], 1)
    scaled = Moments(without.mean * ratio, without.variance * ratio**2, without.drift_variance)
    chosen = (np.where(known, *pair) for pair in zip(informed, scaled, strict=True))
    return Moments(*chosen), known | carried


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
