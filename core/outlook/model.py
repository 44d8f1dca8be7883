"""How far deaths will stand from the baseline: what temperature adds, and what lingers.

Both parts are ridge regressions of log(observed / expected). Their penalties are priors, so the
fewer deaths a series has, the closer its outlook stays to the baseline.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..baselines.history import WEEKS, Flags, Floats
from ..domain.quality import ESTIMATED_DEATHS, PROVISIONAL_DEATHS
from ..temperature.splines import natural_basis
from .series import Series

ADDED_DEATHS = 10  # to both sides of the ratio, so that a week with none has a logarithm
LAGS = 4  # the week's own temperature and that of the three before
KNOT_PERCENTILES = (0, 10, 50, 90, 100)
HARMONICS = 4
TEMPERATURE_PRIOR, LINGERING_PRIOR = 0.07, 0.2  # the coefficients' standard deviations
WINDOWS = np.array([1, 2, 4, 26])  # the last weeks whose mean departures are the predictors
# How far the newest three counts may be out while they are provisional: twice the median share
# by which Spain's were short, since one release in ten is three times as short.
SHORTFALLS = np.array([0.046, 0.022, 0.006])
UNSETTLED = PROVISIONAL_DEATHS | ESTIMATED_DEATHS

_AVERAGING = (np.arange(WINDOWS[-1])[:, None] < WINDOWS) / WINDOWS


@dataclass(frozen=True)
class Fit:
    """The deaths that the regressions predict."""

    past: Floats
    """As horizon x the week predicted, for the weeks that were learnt from."""
    ahead: Floats
    """By horizon, from the last reported week."""
    unusual: float
    """How far the last two weeks' departure lies beyond those of ordinary years."""
    doubt: Floats
    """The relative error that provisional counts may have passed on to `ahead`."""


def newest_doubts(series: Series) -> Floats:
    """The relative error of the last reported week and the two before; none if they are final."""
    flags = series.flags[series.last - np.arange(len(SHORTFALLS))]
    return np.where(flags & UNSETTLED, SHORTFALLS, 0)


def learnt_weeks(series: Series) -> Flags:
    """The ordinary weeks, less the newest if they are still filling."""
    weeks = series.ordinary
    weeks[series.last - np.flatnonzero(newest_doubts(series))] = False
    return weeks


def temperature_effect(series: Series, learnt: Flags) -> Floats:
    """What each week's temperatures add to its departure. An unknown one is taken as usual."""
    knots = np.percentile(series.weather.temperature[learnt], KNOT_PERCENTILES)
    if not (np.diff(knots) > 0).all():  # temperatures that hardly vary explain nothing
        return np.zeros_like(series.expected)
    splines = natural_basis(series.weather.temperature, knots)
    angle = 2 * np.pi * (series.week / (WEEKS + 0.18))[:, None] * np.arange(1, HARMONICS + 1)
    season = np.column_stack([np.ones(len(angle)), np.cos(angle), np.sin(angle)])
    unusual = splines - season @ np.linalg.lstsq(season[learnt], splines[learnt])[0]
    design = _lagged(np.nan_to_num(unusual), LAGS).reshape(len(unusual), -1)
    return design @ _ridge(design[learnt], _departures(series)[learnt], TEMPERATURE_PRIOR)


def fit(series: Series, learnt: Flags, effect: Floats, horizons: int) -> Fit:
    """One regression a horizon, of what `effect` leaves unexplained on its own last weeks."""
    left, last = _departures(series) - effect, series.last
    predictors = _lagged(np.where(learnt, left, 0), WINDOWS[-1]) @ _AVERAGING
    latest = _lagged(np.nan_to_num(left), WINDOWS[-1])[last] @ _AVERAGING
    # Fitting as if every past week had been as doubtful moves the weight to the weeks before.
    errors = newest_doubts(series)[:, None] * _AVERAGING[: len(SHORTFALLS)]
    past, slopes = np.full((horizons, len(left)), np.nan), np.zeros((horizons, len(WINDOWS)))
    for step, horizon in enumerate(range(1, horizons + 1)):
        origins = np.flatnonzero(learnt[:-horizon] & learnt[horizon:])
        slopes[step] = _ridge(
            predictors[origins], left[origins + horizon], LINGERING_PRIOR, errors.T @ errors
        )
        past[step, origins + horizon] = predictors[origins] @ slopes[step]
    likely = series.expected * np.exp(effect)
    return Fit(
        past=likely * np.exp(past),
        ahead=likely[last + 1 : last + 1 + horizons] * np.exp(slopes @ latest),
        unusual=max(abs(latest[1]) - 2 * predictors[learnt, 1].std(), 0),
        doubt=np.abs(slopes @ errors.T).sum(axis=1),
    )


def _departures(series: Series) -> Floats:
    return np.log((series.observed + ADDED_DEATHS) / (series.expected + ADDED_DEATHS))


def _lagged(values: Floats, count: int) -> Floats:
    """A last axis with each week's value and those before it, the newest first."""
    before = np.zeros((count - 1, *values.shape[1:]))
    return sliding_window_view(np.concatenate([before, values]), count, axis=0)[..., ::-1]


def _ridge(design: Floats, target: Floats, prior: float, noise: Floats | float = 0) -> Floats:
    """`noise` is the covariance of errors in the predictors that the coefficients will meet."""
    penalty = (target @ target / max(len(target), 1) + 1e-9) / prior**2 * np.eye(design.shape[1])
    return np.linalg.solve(design.T @ design + len(target) * noise + penalty, design.T @ target)
