"""The pieces of the model, against plain computations of the same things."""

import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize
from scipy.stats import multivariate_normal

from core.temperature.pooling import pool
from core.temperature.regression import Estimate
from core.temperature.splines import natural_basis


def test_the_basis_is_scipys_natural_spline_and_straight_beyond_the_knots():
    knots, values = np.array([2.0, 7, 15, 26, 31]), np.array([0.3, 0.1, 0, 0.05, 0.4])
    spline = CubicSpline(knots, values, bc_type="natural")
    inside = np.linspace(2, 31, 50)
    assert natural_basis(inside, knots) @ values == pytest.approx(spline(inside))
    beyond = natural_basis(np.array([-3.0, 35]), knots) @ values
    assert beyond == pytest.approx([0.3 - 5 * spline(2, 1), 0.4 + 4 * spline(31, 1)])


def test_pooling_maximises_the_restricted_likelihood_and_beats_the_regions_own_estimates():
    chance = np.random.default_rng(1)
    climates = chance.normal((16, 10), 2, (30, 2))
    truth = 0.01 * climates @ chance.normal(size=(2, 4)) + chance.normal(0, 0.1, (30, 4))
    errors = chance.uniform(0.03, 0.2, 30)
    own = truth + errors[:, None] * chance.normal(size=(30, 4))
    estimates = [
        Estimate(row, np.eye(4) * error**2, np.zeros((1, 4)))
        for row, error in zip(own, errors, strict=True)
    ]
    pooled = pool(estimates, list(climates))

    design = np.vstack([np.kron(np.eye(4), [1, *climate]) for climate in climates])
    contrasts = np.linalg.svd(design)[0][:, design.shape[1] :].T

    def cost(root):
        between = root.reshape(4, 4) @ root.reshape(4, 4).T
        covariance = np.kron(np.eye(30), between) + np.diag(np.repeat(errors**2, 4))
        return -multivariate_normal.logpdf(
            contrasts @ own.ravel(), cov=contrasts @ covariance @ contrasts.T
        )

    ours = np.linalg.cholesky(pooled.between).ravel()
    assert cost(ours) - minimize(cost, ours, options={"maxiter": 3}).fun < 0.05
    predicted = [
        pooled.predict(*pair).coefficients for pair in zip(climates, estimates, strict=True)
    ]
    assert np.mean((predicted - truth) ** 2) < 0.7 * np.mean((own - truth) ** 2)
