"""The outlook's model: how far deaths will stand from the baseline in the coming weeks.

Two ridge regressions explain the log of observed over expected deaths. The first is a distributed
lag model of unusual temperature. The second is a direct autoregression of what that leaves, with
one regression for each horizon. Their penalties are priors, so the fewer deaths a series has, the
closer its outlook stays to the baseline. The model is this project's own, and its settings were
chosen on the backtest of Spain and its communities in `docs/outlook.md`.

In Spain's winters a third regression, on hospital admissions, can stand between the two.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..baselines.history import Floats, Mask
from ..domain.quality import ESTIMATED_DEATHS, PROVISIONAL_DEATHS
from ..temperature.splines import natural_basis
from .known_weeks import KnownWeeks

ADDED_DEATHS = 10
"""They are added to both sides of the ratio, so that a week with no deaths has a logarithm."""
LAGS = 4
"""A week's deaths depend on its own temperature and on that of the three weeks before."""
KNOT_PERCENTILES = (0, 10, 50, 90, 100)
"""The knots of the temperature's spline, as in the model of deaths from heat and cold."""
HARMONICS = 4
"""The yearly harmonics that describe the usual temperature for the season."""
TEMPERATURE_PRIOR_SD, PERSISTENCE_PRIOR_SD = 0.07, 0.2
"""The prior standard deviations of the coefficients of the two regressions."""
ADMISSIONS_PRIOR_SD = 0.15
ADMISSIONS_FIRST_YEAR = 2023
"""Admissions explain no earlier week, since the pandemic's were of another kind."""
WINTER_WAVE_SCALE = 4
"""It brings the baseline's winter wave to about the size of the scaled rates, from 0 to 1."""
PREDICTOR_WINDOWS = np.array([1, 2, 4, 26])
"""The autoregression's predictors are the mean residuals over so many last weeks."""
PROVISIONAL_COUNT_SD = np.array([0.046, 0.022, 0.006])
"""The relative error of the newest three counts while they are provisional. It is twice the median
share by which Spain's were short in 47 releases, since one in ten is three times as short."""
WEEKS_A_YEAR = 52.18
UNSETTLED_FLAGS = PROVISIONAL_DEATHS | ESTIMATED_DEATHS
"""The marks of a count that can still change."""

_AVERAGING = (np.arange(PREDICTOR_WINDOWS[-1])[:, None] < PREDICTOR_WINDOWS) / PREDICTOR_WINDOWS
"""The matrix, as lag x window, that turns the last weeks' values into the windows' means."""


@dataclass(frozen=True)
class Fit:
    """The deaths that the regressions predict."""

    past: Floats
    """The predictions of the training weeks, as horizon x the week predicted."""
    ahead: Floats
    """The predictions from the last reported week, by horizon."""
    unusual_residual: float
    """How far the last two weeks' mean residual lies beyond two deviations of ordinary years."""
    count_error: Floats
    """The relative error that provisional counts may have passed on to `ahead`."""


def newest_count_errors(series: KnownWeeks) -> Floats:
    """The relative error of the last reported week and the two before; none if they are final."""
    flags = series.flags[series.last - np.arange(len(PROVISIONAL_COUNT_SD))]
    return np.where(flags & UNSETTLED_FLAGS, PROVISIONAL_COUNT_SD, 0)


def training_weeks(series: KnownWeeks) -> Mask:
    """The ordinary weeks, less the newest if they are still filling."""
    weeks = series.ordinary
    weeks[series.last - np.flatnonzero(newest_count_errors(series))] = False
    return weeks


def temperature_effect(series: KnownWeeks, training: Mask) -> Floats:
    """What each week's temperatures add to its log ratio. An unknown one is taken as usual."""
    knots = np.percentile(series.weather.temperature[training], KNOT_PERCENTILES)
    if not (np.diff(knots) > 0).all():  # temperatures that hardly vary explain nothing
        return np.zeros_like(series.expected)
    splines = natural_basis(series.weather.temperature, knots)
    # The baseline has the usual weather already, so each spline loses its seasonal mean.
    angle = 2 * np.pi * (series.week / WEEKS_A_YEAR)[:, None] * np.arange(1, HARMONICS + 1)
    season = np.column_stack([np.ones(len(angle)), np.cos(angle), np.sin(angle)])
    anomalies = splines - season @ np.linalg.lstsq(season[training], splines[training])[0]
    design = _lagged(np.nan_to_num(anomalies), LAGS).reshape(len(anomalies), -1)
    return design @ _ridge(design[training], _log_ratios(series)[training], TEMPERATURE_PRIOR_SD)


def admission_weeks(series: KnownWeeks) -> Mask:
    """The weeks that admissions can explain: with a baseline, their own rate and the one before."""
    if series.admissions is None:
        return np.zeros(len(series.year), bool)
    has_rate = np.isfinite(series.admissions)
    has_both = has_rate & np.append(False, has_rate[:-1])
    return np.asarray(has_both & (series.year >= ADMISSIONS_FIRST_YEAR) & (series.expected > 0))


def admissions_effect(series: KnownWeeks, training: Mask, of_temperature: Floats) -> Floats:
    """What admissions add to each week's log ratio beyond temperature, in the `admission_weeks`.

    The baseline has a usual winter already, so its wave is a predictor too, which takes that out.
    """
    assert series.admissions is not None
    explained = admission_weeks(series)
    learnt = training & explained
    rates = _lagged(np.nan_to_num(series.admissions), 2)
    rates = rates / max(rates[learnt, 0].max(), 1e-9)
    design = np.column_stack([rates, _winter_wave(series), np.ones(len(rates))])
    left = _log_ratios(series) - of_temperature
    return np.where(
        explained, design @ _ridge(design[learnt], left[learnt], ADMISSIONS_PRIOR_SD), 0
    )


def _winter_wave(series: KnownWeeks) -> Floats:
    """How far each week's log of expected deaths lies above the mean of its year, if it does."""
    logs = np.log(np.where(series.expected > 0, series.expected, np.nan))
    year = series.year - series.year[0]
    means = np.bincount(year, logs) / np.bincount(year)
    return np.asarray(WINTER_WAVE_SCALE * np.nan_to_num(np.maximum(logs - means[year], 0)))


def fit(series: KnownWeeks, training: Mask, effect: Floats, horizons: int) -> Fit:
    """For each horizon, regress what the known `effect` leaves on its own last weeks."""
    residuals, last = _log_ratios(series) - effect, series.last
    predictors = _lagged(np.where(training, residuals, 0), PREDICTOR_WINDOWS[-1]) @ _AVERAGING
    latest = _lagged(np.nan_to_num(residuals), PREDICTOR_WINDOWS[-1])[last] @ _AVERAGING
    # The fit allows for the errors of provisional counts, which moves weight to earlier weeks.
    errors = newest_count_errors(series)[:, None] * _AVERAGING[: len(PROVISIONAL_COUNT_SD)]
    past = np.full((horizons, len(residuals)), np.nan)
    slopes = np.zeros((horizons, len(PREDICTOR_WINDOWS)))
    for step, horizon in enumerate(range(1, horizons + 1)):
        origins = np.flatnonzero(training[:-horizon] & training[horizon:])
        slopes[step] = _ridge(
            predictors[origins],
            residuals[origins + horizon],
            PERSISTENCE_PRIOR_SD,
            errors.T @ errors,
        )
        past[step, origins + horizon] = predictors[origins] @ slopes[step]
    likely = series.expected * np.exp(effect)
    return Fit(
        past=likely * np.exp(past),
        ahead=likely[last + 1 : last + 1 + horizons] * np.exp(slopes @ latest),
        unusual_residual=max(abs(latest[1]) - 2 * predictors[training, 1].std(), 0),
        count_error=np.abs(slopes @ errors.T).sum(axis=1),
    )


def _log_ratios(series: KnownWeeks) -> Floats:
    """Each week's log of observed over expected deaths."""
    return np.log((series.observed + ADDED_DEATHS) / (series.expected + ADDED_DEATHS))


def _lagged(values: Floats, count: int) -> Floats:
    """A last axis with each week's value and those before it, the newest first."""
    before = np.zeros((count - 1, *values.shape[1:]))
    return sliding_window_view(np.concatenate([before, values]), count, axis=0)[..., ::-1]


def _ridge(design: Floats, target: Floats, prior: float, noise: Floats | float = 0) -> Floats:
    """The coefficients of a ridge regression, given their `prior` standard deviation.

    `noise` is the covariance of the errors that the predictors will have when the coefficients are
    used.
    """
    penalty = (target @ target / max(len(target), 1) + 1e-9) / prior**2 * np.eye(design.shape[1])
    return np.linalg.solve(design.T @ design + len(target) * noise + penalty, design.T @ target)
