"""Many small Poisson regressions with one design matrix, solved together.

Each has normal priors on its coefficients, which makes it a ridge regression. They are solved by
Newton's method on the penalised likelihood, which is iteratively reweighted least squares.
"""

from dataclasses import dataclass

import numpy as np

from .history import Floats

TOLERANCE = 1e-4
"""Newton's method squares the error at each step, so the result is good to about 1e-8."""
MAX_STEPS = 40
MAX_STEP_SIZE = 1.0
"""A longer step, on the log scale, is cut to this length so that it cannot overshoot."""


@dataclass(frozen=True)
class Regressions:
    """log E[deaths] = log(offset) + design @ coefficients, for each of many series.

    `design` is week x term; `deaths`, `offset` and `weight` are series x week. Each coefficient
    has a normal prior, whose `prior` mean and `precision` are series x term.
    """

    design: Floats
    deaths: Floats
    offset: Floats
    weight: Floats
    prior: Floats
    precision: Floats


def solve(problem: Regressions) -> Floats:
    """The coefficients of highest penalised likelihood, as series x term, by Newton's method."""
    design = problem.design
    terms = design.shape[1]
    products = (design[:, :, None] * design[:, None, :]).reshape(len(design), -1)
    ridge = problem.precision[:, :, None] * np.eye(terms)
    observed = (problem.weight * problem.deaths) @ design
    exposure = problem.weight * problem.offset
    coefficients = problem.prior.copy()
    for _ in range(MAX_STEPS):
        fitted = exposure * np.exp(coefficients @ design.T)
        score = observed - fitted @ design - problem.precision * (coefficients - problem.prior)
        information = (fitted @ products).reshape(-1, terms, terms) + ridge
        step = np.linalg.solve(information, score[..., None])[..., 0]
        size = np.abs(step).max(axis=1, keepdims=True)
        coefficients += step / np.maximum(size / MAX_STEP_SIZE, 1)
        if size.max() < TOLERANCE:
            break
    return coefficients
