"""The default baseline: a Serfling-type Poisson regression with a population offset.

Expected deaths are a population index by age, times a yearly wave of harmonics, times holiday
factors, times a damped log-linear trend. The model is this project's own, and `docs/baselines.md`
gives its formula. Its settings were chosen on the backtests of Spanish, European and STMF series in
`docs/backtest.md`.

Each region is fitted several times at once. The last fit predicts the target year from all the
reference years. The others are hindcasts, which each predict one reference year from those before
it, and whose errors set the width of the intervals.
"""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from ..domain.periods import PANDEMIC
from . import calibration
from .exposure import PopulationIndex, population_index
from .history import WEEKS, Expectation, Floats, History, Mask, Reference, divide, with_week_53
from .holidays import holiday_factors
from .regression import Regressions, solve

FEWEST_YEARS = 2
"""A trend takes at least two years, so the hindcasts begin with the third reference year."""
HARMONICS = 6
HARMONIC_PRIOR_SD, HARMONIC_PRIOR_DECAY = 0.07, 1.75
"""The k-th harmonic has a prior deviation of SD / k**DECAY. So a large series can show a sharp
January peak, while a small one keeps a plain wave."""
PRE_PANDEMIC_WAVE_WEIGHT = 0.25
"""Winters have peaked earlier since the pandemic, so the years before it say less about the wave.
It was tuned on Spain's weeks of 2024-2026, so their backtest is not out of sample."""
TREND_PRIOR_MEAN, TREND_PRIOR_SD = -0.01, 0.01
"""Death rates at a given age fall by about 1% a year. Crude rates and counts have no such habit,
so without a population by age the prior's mean is 0."""
WEEK_RELATIVE_SD, YEAR_RELATIVE_SD = 0.08, 0.015
"""Weeks and years vary by these shares beyond Poisson noise, so they are worth less than their
counts suggest. Multiplying the priors' precision by that dispersion has the same effect on the
coefficients as dividing the likelihood by it."""
HALF_LIFE_RANKS = 2.5
"""A training year's weight in the trend halves for every 2.5 years that are nearer to the year
predicted. Years are ranked by their distance, so that the pandemic's gap does not erase the
years before it."""
WINTER_DOWNWEIGHT_POWER = 4
"""A week's weight in the trend is the wave to minus this power: 20% above the mean halves it."""
TREND_DAMPING = 0.75
"""The share of the trend that is carried beyond the reference years."""
DAYS_A_YEAR = 365.2425


@dataclass(frozen=True)
class Fits:
    """Every fit to be made: the hindcasts, and last the fit for the target year."""

    years: list[int]
    """The reference years, followed by the target year."""
    predicted_position: NDArray[np.intp]
    """For each fit, the position in `years` of the year that it predicts."""
    deaths: Floats
    """As region x 1 x year x week 1-52. The target year's are left missing."""
    is_training: Mask
    """The weeks that each fit learns from, as region x fit x year x week 1-52."""
    index: PopulationIndex
    scale: Floats
    """What turns the population index into deaths, as region x fit x 1 x 1."""

    @property
    def offset(self) -> Floats:
        """The deaths that the population alone would give, before the wave and the trend."""
        return self.scale * self.index.values[:, None, :, :WEEKS]

    @property
    def training_years(self) -> Mask:
        """The years that each fit learns from, as region x fit x year."""
        return np.asarray(self.is_training.any(axis=3))

    @property
    def years_apart(self) -> Floats:
        """From each training year to the year predicted; infinite for the other years."""
        years = np.array(self.years)
        apart = np.abs(years - years[self.predicted_position][:, None])
        return np.where(self.training_years, apart, np.inf)

    def stacked(self, values: Floats | Mask) -> Floats:
        """The values as the solver takes them: a row for each region and fit, a column a week."""
        every_fit = np.broadcast_to(np.asarray(values, float), self.is_training.shape)
        return every_fit.reshape(-1, len(self.years) * WEEKS)


def seasonal(history: History, year: int, reference: Reference) -> Expectation:
    """One year's expected deaths in every region, with their two standard deviations."""
    fits = plan_fits(history, year, reference)

    # The first regression gives the yearly wave, and the second the level and trend under it.
    first = wave_regressions(fits)
    coefficients = solve(first)
    harmonics = coefficients[:, 2:]  # the first two terms are the level and the trend
    wave = np.exp(harmonics @ first.design[:, 2:].T)
    predicted = _predict_years(fits, harmonics, solve(trend_regressions(fits, first, wave)))

    # What the smooth fit misses in the same week every year is put down to holidays.
    smooth = fits.stacked(fits.is_training) * first.offset * np.exp(coefficients @ first.design.T)
    holidays = holiday_factors(divide(first.deaths, smooth).reshape(len(smooth), -1, WEEKS))
    predicted *= with_week_53(holidays).reshape(predicted.shape)

    target_wave = wave.reshape(fits.is_training.shape)[:, -1, -1]
    return _with_errors(fits, predicted, target_wave, reference)


def _with_errors(fits: Fits, predicted: Floats, wave: Floats, reference: Reference) -> Expectation:
    """The last fit's prediction, with deviations that are learnt from the hindcasts' errors.

    The transient error is that of spells which fade within weeks, and the level's error is shared
    by the whole year. Neither includes Poisson noise, which `Distribution` adds. With no hindcast,
    both take the values that `calibration` assumes.
    """
    expected = predicted[:, -1]
    observed = fits.deaths[:, 0, fits.predicted_position[:-1]]
    hindcasts = np.where(np.isfinite(observed), predicted[:, :-1, :WEEKS], np.nan)
    observed = np.where(np.isfinite(hindcasts), observed, np.nan)
    years_ahead = fits.years_apart.min(axis=2)
    inflation = calibration.short_history_inflation(reference.used.sum(axis=1, keepdims=True))
    week_weights = wave**-WINTER_DOWNWEIGHT_POWER
    transient_variance = inflation * calibration.transient_variance(
        observed, hindcasts, wave, week_weights
    )
    level_variance = calibration.level_variance(
        observed, hindcasts, years_ahead[:, :-1], expected[:, :WEEKS], transient_variance
    )
    growth = calibration.level_sd_growth(years_ahead[:, -1:])
    return Expectation(
        deaths=expected,
        transient_sd=expected * with_week_53(np.sqrt(transient_variance)),
        level_sd=expected * (np.sqrt(inflation * level_variance[:, None]) * growth),
        uses_population=fits.index.uses_population,
    )


def plan_fits(history: History, year: int, reference: Reference) -> Fits:
    """The hindcasts and the target's fit.

    A hindcast learns from the reference years before the one that it predicts. The target's fit
    learns from them all, even those that a user has chosen from later than the target.
    """
    years = [*reference.years, year]
    used = np.pad(reference.used, ((0, 0), (0, 1)))
    deaths = np.where(used[..., None], history.in_years(history.deaths, years)[..., :WEEKS], np.nan)
    index = population_index(history, years, np.isfinite(deaths))
    predicted_position = np.arange(min(FEWEST_YEARS, len(years) - 1), len(years))
    earlier = np.arange(len(years)) < predicted_position[:, None]
    is_training = np.isfinite(deaths)[:, None] & earlier[..., None]
    # Scaled so that the intercept is near zero. Half a death keeps an empty series finite.
    scale = divide(
        np.where(is_training, deaths[:, None], 0).sum((2, 3), keepdims=True) + 0.5,
        (is_training * index.values[:, None, :, :WEEKS]).sum((2, 3), keepdims=True),
    )
    return Fits(
        years, predicted_position, deaths[:, None], is_training, index, np.nan_to_num(scale)
    )


def wave_regressions(fits: Fits) -> Regressions:
    """Regressions on a level, a trend and the harmonics, of which only the harmonics are kept."""
    time = _time_in_years(fits.years).ravel()
    order = np.arange(1, HARMONICS + 1)
    design = np.column_stack([np.ones_like(time), time, _harmonics(time)])
    deaths = fits.stacked(np.nan_to_num(fits.deaths))
    weight = fits.stacked(fits.is_training * _wave_weights(fits)[..., None])
    is_training = fits.stacked(fits.is_training)
    weekly_deaths = (is_training * deaths).sum(1) / np.maximum(is_training.sum(1), 1)
    level_precision = np.ones_like(weekly_deaths)  # a vague prior, since `scale` has set the level
    trend_precision = (1 + WEEKS * weekly_deaths * YEAR_RELATIVE_SD**2) / TREND_PRIOR_SD**2
    harmonic_precision = np.outer(
        1 + weekly_deaths * WEEK_RELATIVE_SD**2,
        np.tile(order**HARMONIC_PRIOR_DECAY / HARMONIC_PRIOR_SD, 2) ** 2,
    )
    precision = np.column_stack([level_precision, trend_precision, harmonic_precision])
    prior = np.zeros_like(precision)
    prior[:, 1] = np.repeat(fits.index.by_age * TREND_PRIOR_MEAN, len(fits.predicted_position))
    return Regressions(design, deaths, fits.stacked(fits.offset), weight, prior, precision)


def trend_regressions(fits: Fits, first: Regressions, wave: Floats) -> Regressions:
    """Regressions on a level and a trend, with the fitted wave as a part of the offset.

    Near years weigh more than far ones, and calm weeks more than those of winter.
    """
    apart = fits.years_apart
    nearer_years = (apart[..., None, :] < apart[..., None]).sum(axis=-1)
    nearness = fits.stacked(0.5 ** (nearer_years[..., None] / HALF_LIFE_RANKS))
    return Regressions(
        design=first.design[:, :2],
        deaths=first.deaths,
        offset=first.offset * wave,
        weight=fits.stacked(fits.is_training) * nearness * wave**-WINTER_DOWNWEIGHT_POWER,
        prior=first.prior[:, :2],
        precision=first.precision[:, :2],
    )


def _wave_weights(fits: Fits) -> Floats:
    """Each year's weight in the wave, as region x fit x year. Training years average 1."""
    before_pandemic = np.array(fits.years) < PANDEMIC[0]
    weights = fits.training_years * np.where(before_pandemic, PRE_PANDEMIC_WAVE_WEIGHT, 1)
    count = fits.training_years.sum(axis=2, keepdims=True)
    return np.nan_to_num(divide(weights * count, weights.sum(axis=2, keepdims=True)))


def _predict_years(fits: Fits, harmonics: Floats, trend: Floats) -> Floats:
    """Each fit's predicted year as region x fit x week 1-53, from the fitted coefficients.

    It is missing where there was too little to learn from.
    """
    time = _time_in_years(fits.years, WEEKS + 1)[fits.predicted_position]
    middle, trained = _time_in_years(fits.years).mean(axis=1), fits.training_years
    first = np.where(trained, middle, middle.max()).min(axis=2, keepdims=True)
    last = np.where(trained, middle, middle.min()).max(axis=2, keepdims=True)
    # The trend runs in full between the middles of the first and the last training year.
    inside = np.clip(time, first, last)
    damped = inside + TREND_DAMPING * (time - inside)
    level, slope = trend.T.reshape(2, *first.shape)
    log_season = (_harmonics(time) @ harmonics.reshape(*trained.shape[:2], -1, 1))[..., 0]
    offset = fits.scale[..., 0] * fits.index.values[:, fits.predicted_position]
    enough = trained.sum(axis=2, keepdims=True) >= FEWEST_YEARS
    return np.where(enough, offset * np.exp(log_season + level + slope * damped), np.nan)


def _harmonics(time: Floats) -> Floats:
    """The cosines and sines of the yearly wave, on one more axis than `time`."""
    angle = 2 * np.pi * time[..., None] * np.arange(1, HARMONICS + 1)
    return np.concatenate([np.cos(angle), np.sin(angle)], axis=-1)


def _time_in_years(years: list[int], weeks: int = WEEKS) -> Floats:
    """Each week's Thursday as year x week, in years since 1 January of the last reference year."""
    origin = date(years[-2], 1, 1)
    starts = np.array([(date.fromisocalendar(year, 1, 4) - origin).days for year in years])
    return np.asarray((starts[:, None] + 7 * np.arange(weeks)) / DAYS_A_YEAR)
