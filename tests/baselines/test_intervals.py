"""Each of the baselines' intervals, worked out by hand on a small example."""

import numpy as np
import pytest
from scipy.stats import gamma

from core.api import Dates, Method, Selection, Week, indicator, period_excess, weekly_excess
from core.baselines import calibration, total_excess
from core.baselines.comparison import Comparison
from core.baselines.figures import running_columns, weekly_columns
from core.baselines.uncertainty import (
    Distribution,
    running_level_variance,
    running_transient_variance,
)
from core.baselines.vienna.method import limits as vienna_limits
from core.domain.columns import public_table
from tests.samples import steady_population, weekly_table

Z = 1.959964
EARLIER, LATER = frozenset(range(2009, 2019)), frozenset(range(2010, 2020))


def gamma_limits(mean, transient_variance, level_variance):
    """Wilson and Hilferty's 95% limits, for Poisson counts with these two more variances."""
    poisson, extra = mean + 0.25, transient_variance + level_variance
    deviation = (poisson + extra) ** 0.5
    skewness = (poisson + 3 * extra + 0.8 * transient_variance**1.5) / deviation**3
    shape = 4 / skewness**2
    cubes = [(1 - 1 / (9 * shape) + z / (3 * shape**0.5)) ** 3 for z in (-Z, Z)]
    return [mean + deviation * shape**0.5 * (cube - 1) for cube in cubes]


def weeks(observed, expected, transient_sd=0.0, level_sd=0.0, **others):
    """One region's consecutive weeks of 1,000 person-years each."""
    fields = {
        "region": "ES30",
        "year": 2019,
        "week": np.arange(1, len(observed) + 1),
        "observed": np.array(observed, float),
        "expected": np.array(expected, float),
        "transient_sd": np.array(transient_sd, float),
        "level_sd": np.array(level_sd, float),
        "person_years": 1000.0,
        "flags": np.int8(0),
        "reference": np.array(EARLIER),
        "uses_population": True,
    } | others
    return Comparison(**{k: np.broadcast_to(v, (1, len(observed))) for k, v in fields.items()})


def test_the_distribution_is_a_gamma_with_the_stated_moments():
    found = Distribution.of(np.array(999.75), np.array(1600.0), np.array(1000.0))
    variance = 999.75 + 0.25 + 1600 + 1000
    skewness = (1000 + 3 * 2600 + 0.8 * 40**3) / 60**3
    assert (found.deviation, found.skewness) == pytest.approx((variance**0.5, skewness))
    shape = 4 / skewness**2
    exact = 999.75 + 60 * (gamma.ppf([0.025, 0.975], shape) - shape) / shape**0.5
    assert [found.at(-Z), found.at(Z)] == pytest.approx(exact, abs=0.05)
    assert found.z(exact) == pytest.approx([-Z, Z], abs=0.002)


def test_a_weeks_limits_in_deaths_and_as_rates():
    week = weeks([1100], [1000], transient_sd=40, level_sd=30)
    limits = gamma_limits(1000, 40**2, 30**2)
    assert limits == pytest.approx([892.3, 1123.8], abs=0.1)
    deaths, rates = (weekly_columns(week, Method(measure=one)) for one in ("deaths", "rate"))
    names = ("observed", "expected", "lower", "upper", "excess")
    assert [deaths[name].item() for name in names] == pytest.approx([1100, 1000, *limits, 100])
    for name in names:  # per 100,000, of 1,000 person-years
        assert rates[name].item() == pytest.approx(100 * deaths[name].item())
    assert rates["z"] == deaths["z"]


def test_passing_errors_fade_by_a_fifth_a_week():
    assert running_transient_variance(np.array([10.0, 20, 30])) == pytest.approx(
        [
            10**2,
            10**2 + 20**2 + 2 * 0.8 * 10 * 20,
            10**2 + 20**2 + 30**2 + 2 * (0.8 * 10 * 20 + 0.8 * 20 * 30 + 0.8**2 * 10 * 30),
        ]
    )


def test_a_misjudged_level_is_shared_within_a_fit_and_half_shared_between_fits():
    fits = np.array([EARLIER, EARLIER, LATER])
    assert running_level_variance(np.array([10.0, 20, 40]), fits) == pytest.approx(
        [10**2, 30**2, 30**2 + 40**2 + 2 * 0.5 * 30 * 40]
    )


def test_a_total_across_new_year():
    run = weeks([1100, 1300], [1000, 1000], 40, 30, reference=np.array([EARLIER, LATER]))
    total = {name: values[0, -1] for name, values in running_columns(run, Method()).items()}
    lower, upper = gamma_limits(2000, 2 * 40**2 + 2 * 0.8 * 40**2, 2 * 30**2 + 2 * 0.5 * 30**2)
    assert (total["lower"], total["upper"]) == pytest.approx((lower, upper))
    assert (total["excess_lower"], total["excess"], total["excess_upper"]) == pytest.approx(
        (2400 - upper, 400, 2400 - lower)
    )
    assert total["excess_share"] == 400 / 2000


def test_a_total_keeps_the_status_of_each_of_its_weeks():
    run = weeks([9] * 4, [9] * 4, flags=np.int8([0, 1, 2, 0]), uses_population=[1, 1, 0, 1])
    total = running_columns(run, Method())
    assert total["flags"].tolist() == [[0, 1, 3, 3]]
    assert total["uses_population"].tolist() == [[True, True, False, False]]


def test_no_deficit_is_larger_than_the_expected_deaths():
    total = running_columns(weeks([4], [10]), Method())
    lower, upper = gamma_limits(10, 0, 0)
    assert 4 - upper < -10
    assert (total["lower"].item(), total["upper"].item()) == pytest.approx((lower, upper))
    assert (total["excess_lower"].item(), total["excess_upper"].item()) == pytest.approx(
        (-10, 4 - lower)
    )


def test_melillas_last_week_of_2020_is_not_below_minus_all_its_deaths(spain):
    melilla, days = Selection(regions="ES64"), Dates("2020-W52", "2020-W52")
    weekly = indicator(spain, "baseline-excess-share", melilla, 2020).filter(week=52)
    assert weekly["lower"].item() == -1
    assert indicator(spain, "baseline-excess-share", melilla, days)["lower"].item() == -1


def test_viennas_limits_are_poissons():
    # With a mean of 10, up to 2, 3, 18 and 19 deaths have chances of 0.3, 1.0, 99.3 and 99.7%.
    lower, upper = vienna_limits(np.array([10.0, 0, 0.004]))
    assert (lower.tolist(), upper.tolist()) == ([3, 0, 0], [19, 0, 0.004])


def test_a_periods_limits_are_rates_under_the_measure_rate(load):
    table = weekly_table((2014, 1), (2019, 52), lambda *_: 700)
    store = load(table, steady_population({("ES30", "TOTAL"): 3_652_500}))
    march = Dates("2019-03-01", "2019-03-31")
    deaths, rates = (
        period_excess(store, Selection(), march, Method(measure=measure)).row(0, named=True)
        for measure in ("deaths", "rate")
    )
    person_years = 3_652_500 * 31 / 365.25
    assert (deaths["observed"], rates["observed"]) == pytest.approx((3100, 1000))
    for name in ("expected", "lower", "upper", "excess_lower", "excess_upper"):
        assert rates[name] == pytest.approx(100_000 * deaths[name] / person_years)


def test_part_of_a_week_has_that_part_of_its_errors(load):
    store = load(weekly_table((2014, 1), (2019, 52), lambda *_: 700_000))
    week = weekly_excess(store, Selection(), 2019).row(9, named=True)
    day = period_excess(store, Selection(), Dates("2019-03-04", "2019-03-04")).row(0, named=True)
    assert day["expected"] == pytest.approx(week["expected"] / 7)
    # At this size Poisson noise, which shrinks more slowly, adds under 1%.
    assert day["upper"] - day["lower"] == pytest.approx(
        (week["upper"] - week["lower"]) / 7, rel=0.01
    )


def test_the_passing_variance_blends_what_was_seen_with_what_is_assumed():
    predicted = np.full((1, 2, 52), 1000.0)
    observed = predicted + 100 * (-1) ** np.arange(52)
    flat = np.ones((1, 52))
    seen = (100**2 - 1000) / 1000**2
    assert calibration.transient_variance(observed, predicted, flat, flat) == pytest.approx(
        np.full((1, 52), (2 * seen + 4 * 0.03**2) / (2 + 4))
    )
    no_years, winter = predicted[:, :0], 1.2 * flat
    assert calibration.transient_variance(no_years, no_years, winter, flat) == pytest.approx(
        np.full((1, 52), 0.03**2 + (0.45 * 0.2) ** 2)
    )


def test_the_lasting_variance_is_the_years_errors_beyond_chance():
    predicted, expected = np.full((1, 2, 52), 1000.0), np.full((1, 52), 1000.0)
    observed, years_ahead = predicted * np.array([[1.05], [0.92]]), np.array([[1, 3]])
    chance = 1 / 52_000
    seen = (0.05**2 - chance) + (0.08**2 - chance) / (1 + 0.5 * 2) ** 2
    found = calibration.level_variance(observed, predicted, years_ahead, expected, 0 * expected)
    assert found == pytest.approx([(seen + 4 * 0.012**2) / (2 + 4)])
    assert calibration.short_history_inflation(np.array([2, 10])) == pytest.approx([2, 1.2])


@pytest.mark.parametrize(
    ("weeks_in_2017", "reference"), [(45, "2015-2018"), (44, "2015-2016,2018")]
)
def test_a_reference_year_needs_45_weeks(load, weeks_in_2017, reference):
    def deaths(_, __, year, week):
        return None if year == 2017 and week > weeks_in_2017 else 100

    store = load(weekly_table((2015, 1), (2019, 1), deaths))
    total = total_excess(store, Selection(), Week(2019, 1), Week(2019, 1))
    assert public_table(total)["reference"].item() == reference
