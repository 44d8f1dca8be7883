"""Deaths from heat and cold and their intervals, worked out by hand."""

import numpy as np
import pytest
from scipy.stats import t as student

from core.domain.weeks import Week
from core.temperature.attribution import sums_of, with_limits
from core.temperature.curve import Curve
from core.temperature.draws import regional_errors, shared_errors
from core.temperature.pooling import Pool, pool
from core.temperature.regression import Estimate, Problem, estimate
from core.temperature.series import Series

DEGREES = np.linspace(0, 40, 401)
"""So the knots are at 0, 4, 20, 36 and 40 degrees, and the extremes begin at 1 and 39."""
RISKS = [2, 1.6, 1.6, 2]
"""At the knots but for 20 degrees, which by symmetry is the optimum."""
CURVE = Curve((), DEGREES, np.log(RISKS), np.log([[4, 2, 2, 4]]), "pooled")


def sums(temperatures, deaths, groups, flags=0):
    weeks = np.arange(1, len(deaths) + 1)
    flags = np.broadcast_to(np.int8(flags), weeks.shape)
    arrays = (np.array(values, float) for values in (deaths, weeks * 1000, temperatures))
    series = Series(weeks * 0 + 2019, weeks, *arrays, flags, "file")
    return sums_of(series, CURVE, [[Week(2019, week) for week in group] for group in groups])


def test_a_weeks_share_is_taken_of_the_mean_deaths_of_four_weeks():
    found = sums([36, 4, 40, 0, 20], [100, 200, 300, 400, 500], [[1], [2], [3, 4], [5]])
    heat, cold, extreme_heat, extreme_cold = found.parts[..., 0]
    assert CURVE.optimum == 20
    assert heat == pytest.approx([(1 - 1 / 1.6) * 250, 0, (1 - 1 / 2) * 400, 0])
    assert cold == pytest.approx([0, (1 - 1 / 1.6) * 350, (1 - 1 / 2) * 450, 0])
    assert extreme_heat == pytest.approx([0, 0, 200, 0])
    assert extreme_cold == pytest.approx([0, 0, 225, 0])
    assert found.parts[:2, 2, 1] == pytest.approx([(1 - 1 / 4) * 400, (1 - 1 / 4) * 450])
    assert found.deaths.tolist() == [100, 200, 700, 500]
    assert found.population.tolist() == [1000, 2000, 3500, 5000]
    assert found.later_weeks_missing.tolist() == [False, False, True, True]


def test_either_side_of_the_extremes_and_of_the_fitted_range():
    degrees = [-0.1, 0.9, 1.1, 38.9, 39.1, 40.1]
    found = sums(degrees, [100] * 6, [[week] for week in range(1, 7)])
    assert (found.parts[2, :, 0] > 0).tolist() == [False] * 4 + [True] * 2
    assert (found.parts[3, :, 0] > 0).tolist() == [True] * 2 + [False] * 4
    assert found.extrapolated.tolist() == [True, False, False, False, False, True]


def test_a_sum_has_the_status_of_every_week_and_region_that_it_reads():
    groups = [[1], [2], [5, 6], [6]]
    one = sums([30] * 8, [100] * 8, groups, flags=[0, 0, 0, 0, 1, 0, 0, 0])
    other = sums([45] * 8, [100] * 8, groups, flags=[0, 0, 0, 0, 0, 0, 0, 2])
    assert one.flags.tolist() == [0, 1, 1, 0]
    assert (one + other).flags.tolist() == [0, 1, 3, 2]
    assert (one + other).extrapolated.all() and (one + other).population[0] == 2000


def test_the_optimum_is_never_among_the_coldest_twentieth_of_weeks():
    rising = Curve((), DEGREES, np.array([-0.2, -0.16, 0.16, 0.2]), np.zeros((1, 4)), "pooled")
    assert rising.optimum == 2


def test_the_limits_leave_out_25_of_1000_draws_on_each_side():
    draws = np.array([480.0, *range(1001)])
    assert with_limits("heat", draws) == {"heat": 480, "heat_lower": 25, "heat_upper": 975}


def test_shared_errors_follow_students_t_and_are_the_same_in_every_region():
    influences = np.array([[3.0], [0], [-4], [0], [0]])
    errors = shared_errors(influences)
    scale = (5 / 4 * (3**2 + 4**2)) ** 0.5
    assert np.percentile(abs(errors), (50, 90)) == pytest.approx(
        scale * student.ppf((0.75, 0.95), df=4), rel=0.07
    )
    assert shared_errors(2 * influences) == pytest.approx(2 * errors)


def test_regional_errors_have_their_covariance_and_are_apart():
    covariance = np.array([[4.0, 1], [1, 1]])
    one, other = (regional_errors(covariance, code) for code in ("ES30", "ES51"))
    assert np.cov(one.T) == pytest.approx(covariance, rel=0.15)
    assert abs(np.corrcoef(one[:, 0], other[:, 0])[0, 1]) < 0.1


def test_a_years_influence_is_how_far_leaving_it_out_moves_the_estimate():
    chance = np.random.default_rng(1)
    design = np.column_stack([chance.normal(0, 0.1, (5000, 16)), np.ones(5000)])
    deaths = chance.poisson(1000, 5000) * 1.0
    in_year = np.arange(5000) // 50 == np.arange(100)[:, None]
    whole = estimate(Problem(deaths, design, in_year))
    without = estimate(Problem(deaths[50:], design[50:], in_year[1:, 50:]))
    moved = whole.coefficients - without.coefficients
    assert whole.influences[0] == pytest.approx(moved, abs=0.1 * abs(moved).max())


def test_a_prediction_is_shrunk_toward_the_pool_and_so_are_its_errors():
    intercepts = np.tile([1.0, 0, 0], 4)
    pooled = Pool(0.1 * intercepts, np.array([0.02 * intercepts]), between=3 * np.eye(4))
    own = Estimate(np.full(4, 0.5), np.eye(4), np.full((1, 4), 0.1))
    shrinkage = 3 / (3 + 1)
    found = pooled.predict(np.array([15, 10]), own)
    assert found.coefficients == pytest.approx([0.1 + shrinkage * (0.5 - 0.1)] * 4)
    assert found.covariance == pytest.approx((1 - shrinkage) * 3 * np.eye(4))
    assert found.influences[0] == pytest.approx([(1 - shrinkage) * 0.02 + shrinkage * 0.1] * 4)
    borrowed = pooled.predict(np.array([15, 10]), None)
    assert (borrowed.coefficients[0], borrowed.influences[0, 0]) == pytest.approx((0.1, 0.02))
    assert borrowed.covariance == pytest.approx(3 * np.eye(4))


def test_a_year_that_moves_every_region_alike_moves_the_pool_as_far():
    chance = np.random.default_rng(1)
    influences = np.array([[0.1, 0.2, 0.3, 0.4]])
    estimates = [Estimate(row, np.eye(4), influences) for row in chance.normal(size=(12, 4))]
    pooled = pool(estimates, list(chance.normal((16, 10), 2, (12, 2))))
    assert pooled.predict(np.array([15, 10]), None).influences == pytest.approx(influences)
