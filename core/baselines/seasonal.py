"""The default baseline: population by age, times a yearly wave, times a damped trend.

Each region is fitted several times at once: to all its reference years for the target, and to
the years before each reference year, whose errors then set the width of the intervals.
"""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from ..domain.periods import PANDEMIC
from . import calibration
from .exposure import PopulationIndex, population_index
from .history import WEEKS, Expectation, Flags, Floats, History, Reference, divide, with_week_53
from .holidays import holiday_factors
from .regression import Regressions, solve

FEWEST_YEARS = 2
HARMONICS = 6
# The k-th harmonic has a prior deviation of WAVE_SIZE / k**WAVE_DECAY: a large series can show a
# sharp January peak, while a small one keeps a plain wave.
WAVE_SIZE, WAVE_DECAY = 0.07, 1.75
# Winters have peaked earlier since the pandemic, so the years before it say less about the wave.
PRE_PANDEMIC_WAVE_WEIGHT = 0.25
# Death rates at a given age fall by about 1% a year. Crude rates and counts have no such habit.
TREND_BY_AGE, TREND_DEVIATION = -0.01, 0.01
# Weeks and years are worth less than their Poisson counts suggest, by these relative errors.
WEEK_ERROR, YEAR_ERROR = 0.08, 0.015
HALF_LIFE_YEARS = 2.5
CALM_POWER = 4  # a week 20% above the yearly mean has half the say in the trend
DAMPING = 0.75  # the share of the trend that is carried beyond the reference years
DAYS_A_YEAR = 365.2425


@dataclass(frozen=True)
class Trials:
    """Every fit to be made, as region x trial x year x week. The last trial is the real one.

    The last of `years` is the target; a trial predicts the year at its index in `predicts`.
    """

    years: list[int]
    predicts: NDArray[np.intp]
    deaths: Floats
    fitted: Flags
    index: PopulationIndex
    scale: Floats
    """What turns the population index into deaths, for each fit."""

    @property
    def offset(self) -> Floats:
        return self.scale * self.index.values[:, None, :, :WEEKS]

    @property
    def trained_on(self) -> Flags:
        return np.asarray(self.fitted.any(axis=3))

    @property
    def years_apart(self) -> Floats:
        """From each training year to the year predicted; infinite for the other years."""
        years = np.array(self.years)
        apart = np.abs(years - years[self.predicts][:, None])
        return np.where(self.trained_on, apart, np.inf)

    def flat(self, values: Floats | Flags) -> Floats:
        """One row a fit, one column a week."""
        every_fit = np.broadcast_to(np.asarray(values, float), self.fitted.shape)
        return every_fit.reshape(-1, len(self.years) * WEEKS)


def seasonal(history: History, year: int, reference: Reference) -> Expectation:
    trials = plan_trials(history, year, reference)
    wave = wave_problem(trials)
    coefficients = solve(wave)
    season = np.exp(coefficients[:, 2:] @ wave.design[:, 2:].T)
    predicted = _predict(trials, coefficients[:, 2:], solve(trend_problem(trials, wave, season)))
    smooth = trials.flat(trials.fitted) * wave.offset * np.exp(coefficients @ wave.design.T)
    holidays = holiday_factors(divide(wave.deaths, smooth).reshape(len(smooth), -1, WEEKS))
    predicted *= with_week_53(holidays).reshape(predicted.shape)

    expected = predicted[:, -1]
    observed = trials.deaths[:, 0, trials.predicts[:-1]]
    past = np.where(np.isfinite(observed), predicted[:, :-1, :WEEKS], np.nan)
    observed = np.where(np.isfinite(past), observed, np.nan)
    shape = season.reshape(trials.fitted.shape)[:, -1, -1]
    ahead = trials.years_apart.min(axis=2)
    widening = calibration.short_history_factor(reference.used.sum(axis=1, keepdims=True))
    passing = widening * calibration.transient_variance(observed, past, shape, shape**-CALM_POWER)
    lasting = calibration.level_variance(
        observed, past, ahead[:, :-1], expected[:, :WEEKS], passing
    )
    lasting_deviation = np.sqrt(widening * lasting[:, None]) * calibration.growth(ahead[:, -1:])
    return Expectation(
        deaths=expected,
        transient_sd=expected * with_week_53(np.sqrt(passing)),
        level_sd=expected * lasting_deviation,
        uses_population=trials.index.uses_population,
    )


def plan_trials(history: History, year: int, reference: Reference) -> Trials:
    years = [*reference.years, year]
    used = np.pad(reference.used, ((0, 0), (0, 1)))
    deaths = np.where(used[..., None], history.take(history.deaths, years)[..., :WEEKS], np.nan)
    index = population_index(history, years, np.isfinite(deaths))
    predicts = np.arange(min(FEWEST_YEARS, len(years) - 1), len(years))
    earlier = np.arange(len(years)) < predicts[:, None]
    fitted = np.isfinite(deaths)[:, None] & earlier[..., None]
    # Scaled so that the intercept is near zero. Half a death keeps an empty series finite.
    scale = divide(
        np.where(fitted, deaths[:, None], 0).sum((2, 3), keepdims=True) + 0.5,
        (fitted * index.values[:, None, :, :WEEKS]).sum((2, 3), keepdims=True),
    )
    return Trials(years, predicts, deaths[:, None], fitted, index, np.nan_to_num(scale))


def wave_problem(trials: Trials) -> Regressions:
    """Level, trend and harmonics, of which only the harmonics are kept."""
    time = _time(trials.years).ravel()
    order = np.arange(1, HARMONICS + 1)
    design = np.column_stack([np.ones_like(time), time, _harmonics(time)])
    deaths = trials.flat(np.nan_to_num(trials.deaths))
    weight = trials.flat(trials.fitted * _wave_weights(trials)[..., None])
    fitted = trials.flat(trials.fitted)
    weekly = (fitted * deaths).sum(1) / np.maximum(fitted.sum(1), 1)
    precision = np.column_stack(
        [
            np.ones_like(weekly),
            (1 + WEEKS * weekly * YEAR_ERROR**2) / TREND_DEVIATION**2,
            np.outer(1 + weekly * WEEK_ERROR**2, np.tile(order**WAVE_DECAY / WAVE_SIZE, 2) ** 2),
        ]
    )
    prior = np.zeros_like(precision)
    prior[:, 1] = np.repeat(trials.index.by_age * TREND_BY_AGE, len(trials.predicts))
    return Regressions(design, deaths, trials.flat(trials.offset), weight, prior, precision)


def trend_problem(trials: Trials, wave: Regressions, season: Floats) -> Regressions:
    """Level and trend again, trusting near years over far ones and calm weeks over winter."""
    apart = trials.years_apart
    # Years are counted, not measured, so that the pandemic's gap does not erase those before it.
    nearer_years = (apart[..., None, :] < apart[..., None]).sum(axis=-1)
    nearness = trials.flat(0.5 ** (nearer_years[..., None] / HALF_LIFE_YEARS))
    return Regressions(
        design=wave.design[:, :2],
        deaths=wave.deaths,
        offset=wave.offset * season,
        weight=trials.flat(trials.fitted) * nearness * season**-CALM_POWER,
        prior=wave.prior[:, :2],
        precision=wave.precision[:, :2],
    )


def _wave_weights(trials: Trials) -> Floats:
    """Each year's weight in the wave, as region x trial x year. Those trained on average 1."""
    before_pandemic = np.array(trials.years) < PANDEMIC[0]
    weights = trials.trained_on * np.where(before_pandemic, PRE_PANDEMIC_WAVE_WEIGHT, 1)
    count = trials.trained_on.sum(axis=2, keepdims=True)
    return np.nan_to_num(divide(weights * count, weights.sum(axis=2, keepdims=True)))


def _predict(trials: Trials, wave: Floats, trend: Floats) -> Floats:
    """Each trial's year as region x trial x week 1-53, from the fitted coefficients.

    It is missing where there was too little to learn from.
    """
    time = _time(trials.years, WEEKS + 1)[trials.predicts]
    middle, trained = _time(trials.years).mean(axis=1), trials.trained_on
    first = np.where(trained, middle, middle.max()).min(axis=2, keepdims=True)
    last = np.where(trained, middle, middle.min()).max(axis=2, keepdims=True)
    inside = np.clip(time, first, last)
    damped = inside + DAMPING * (time - inside)
    level, slope = trend.T.reshape(2, *first.shape)
    log_season = (_harmonics(time) @ wave.reshape(*trained.shape[:2], -1, 1))[..., 0]
    offset = trials.scale[..., 0] * trials.index.values[:, trials.predicts]
    enough = trained.sum(axis=2, keepdims=True) >= FEWEST_YEARS
    return np.where(enough, offset * np.exp(log_season + level + slope * damped), np.nan)


def _harmonics(time: Floats) -> Floats:
    """The cosines and sines of the yearly wave, on one more axis than `time`."""
    angle = 2 * np.pi * time[..., None] * np.arange(1, HARMONICS + 1)
    return np.concatenate([np.cos(angle), np.sin(angle)], axis=-1)


def _time(years: list[int], weeks: int = WEEKS) -> Floats:
    """Each week's Thursday as year x week, in years since 1 January of the last reference year."""
    origin = date(years[-2], 1, 1)
    starts = np.array([(date.fromisocalendar(year, 1, 4) - origin).days for year in years])
    return np.asarray((starts[:, None] + 7 * np.arange(weeks)) / DAYS_A_YEAR)
