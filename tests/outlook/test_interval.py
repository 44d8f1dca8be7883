"""The outlook's interval and regressions, on examples small enough to work out by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

from core import api
from core.outlook.known_weeks import KnownWeeks
from core.outlook.model import fit, training_weeks
from core.outlook.prediction import Moments, limits, predict
from core.query.weather import Weather
from tests.baselines.test_intervals import Z, gamma_limits


def moments(*values):
    return Moments(*(np.array([float(value)]) for value in values))


def series(observed, temperature=np.nan):
    """Weeks from 2012 on, and six to come, which each expect 1,000 deaths give or take 50."""
    position = np.arange(len(observed) + 6)
    others = (1000.0, 2500.0, np.int8(0), frozenset(), False)
    return KnownWeeks(
        2012 + position // 52,
        position % 52 + 1,
        Weather(np.broadcast_to(temperature, position.shape), position < 0, ("file",)),
        np.append(observed, [np.nan] * 6),
        *(np.broadcast_to(value, position.shape) for value in others),
    )


def test_after_ordinary_weeks_the_limits_are_those_of_the_count():
    assert np.ravel(limits(moments(1000, 3000, 0))) == pytest.approx(
        gamma_limits(1000, 1.3 * (3000 - 1000), 0)
    )


def test_after_unusual_weeks_the_limits_widen_on_the_log_scale():
    lower, upper = gamma_limits(1000, 1.3 * 2000, 0)
    drift = Z * math.sqrt(1.3 * 0.5)
    assert np.ravel(limits(moments(1000, 3000, 0.5))) == pytest.approx(
        [
            1000 / math.exp(math.sqrt(math.log(1000 / lower) ** 2 + drift**2)),
            1000 * math.exp(math.sqrt(math.log(upper / 1000) ** 2 + drift**2)),
        ]
    )


def test_spains_lower_limit_stays_above_zero_after_the_pandemics_peak(spain):
    rows = api.outlook(spain, api.Selection(), "2020-W14")
    deaths = api.indicator(spain, "deaths", api.Selection(), api.Period(2020, "15-20"))["value"]
    assert (rows["lower"] > rows["value"] / 10).all()
    assert deaths.is_between(rows["lower"], rows["upper"]).all()


def test_a_series_that_never_strayed_keeps_a_share_of_the_baselines_variance():
    found = predict(series(np.full(3 * 52, 1000.0)), 1)
    weeks_nearby = 3 * 6 * math.sqrt(2 * math.pi) - 1  # week 1 of the first year is not predicted
    variance = 2500 * 4 / (weeks_nearby + 4)
    assert variance < 1000  # so only Poisson noise is left
    assert (found.value, found.lower, found.upper) == pytest.approx(
        (1000, *gamma_limits(1000, 0, 0))
    )


def test_the_drift_is_a_share_of_the_last_two_weeks_beyond_the_ordinary():
    observed = np.append(np.full(8 * 52, 1000.0), [2010, 2010])  # of 2020, so not learnt from
    doubled = series(observed)
    unusual = fit(doubled, training_weeks(doubled), np.zeros(len(doubled.year)), 4).unusual_residual
    assert unusual == pytest.approx(math.log((2010 + 10) / (1000 + 10)))
    found = predict(doubled, 4)
    drift_variance = (0.4 * math.log(2)) ** 2 * 4
    assert found.lower[3] == pytest.approx(limits(moments(found.value[3], 0, drift_variance))[0])


def test_it_needs_45_weeks_to_learn_from():
    assert predict(series(np.full(44, 1000.0)), 1) is None
    assert predict(series(np.full(45, 1000.0)), 1).value == pytest.approx(1000)


@pytest.mark.parametrize(("weeks", "used"), [(99, "none"), (100, "observed")])
def test_it_needs_100_weeks_to_learn_from_temperature(weeks, used):
    degrees = np.random.default_rng(1).normal(15, 5, weeks + 6)
    assert predict(series(np.full(weeks, 1000.0), degrees), 1).temperature_used.tolist() == [used]


def test_a_forecast_earns_half_of_what_an_observed_temperature_takes_off_the_variance():
    chance = np.random.default_rng(2)
    degrees = chance.normal(15, 5, 4 * 52 + 6)
    deaths = 1000 * np.exp(0.02 * (degrees[:-6] - 15)) + chance.normal(0, 50, 4 * 52)
    observed = series(deaths, degrees)
    forecast = replace(
        observed, weather=replace(observed.weather, forecast=np.arange(len(degrees)) >= 4 * 52)
    )
    known, foreseen, unknown = (predict(one, 1) for one in (observed, forecast, series(deaths)))
    assert foreseen.value == known.value and foreseen.temperature_used.tolist() == ["forecast"]
    squares = [(one.upper - one.lower) ** 2 for one in (known, foreseen, unknown)]
    assert squares[0] < squares[2] / 2
    assert squares[1] == pytest.approx((squares[0] + squares[2]) / 2, rel=0.05)
