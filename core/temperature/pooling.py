"""Multivariate random-effects meta-regression: what regions' curves can learn from each other.

This is the second stage of Gasparrini, Armstrong and Kenward (2012). As in Ballester and others
(2023), its predictors are a region's mean temperature and interquartile range.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..baselines.history import Floats
from .regression import TERMS, Estimate

_TOLERANCE, _MOST_STEPS = 1e-5, 1000
"""The iteration ends once a step raises the log likelihood by less than the tolerance."""


@dataclass(frozen=True)
class Pool:
    """A region's coefficients are `effects` times its climate, plus a deviation of its own."""

    effects: Floats
    influences: Floats
    """How far each fitted year moves the effects through all regions at once, as year x effect."""
    between: Floats
    """The covariance of the regions' deviations."""

    def predict(self, climate: Floats, own: Estimate | None) -> Estimate:
        """A region's best linear unbiased prediction; with no estimate, what its climate suggests.

        The result's covariance is that of the region's deviation, as far as it is still unknown.
        """
        design = _design(climate)
        typical = Estimate(design @ self.effects, self.between, self.influences @ design.T)
        if own is None:
            return typical
        shrinkage = self.between @ np.linalg.inv(self.between + own.covariance)
        return Estimate(
            typical.coefficients + shrinkage @ (own.coefficients - typical.coefficients),
            self.between - shrinkage @ self.between,
            typical.influences + (own.influences - typical.influences) @ shrinkage.T,
        )


def pool(estimates: Sequence[Estimate], climates: Sequence[Floats]) -> Pool:
    """Fit the meta-regression by restricted maximum likelihood, with the EM algorithm."""
    observed = np.array([one.coefficients for one in estimates])[..., None]
    within = np.array([one.covariance for one in estimates])
    design = np.array([_design(climate) for climate in climates])
    between, likelihood = np.median(within.diagonal(0, 1, 2), axis=0) * np.eye(TERMS), -np.inf
    for _ in range(_MOST_STEPS):
        weight = np.linalg.inv(between + within)
        weighted = weight @ design
        information = (design.mT @ weighted).sum(axis=0)
        covariance = np.linalg.inv(information)
        effects = covariance @ (weighted.mT @ observed).sum(axis=0)
        residual = observed - design @ effects
        weighted_residual = weight @ residual
        log_determinants = np.linalg.slogdet(information)[1] - np.linalg.slogdet(weight)[1].sum()
        before, likelihood = (
            likelihood,
            -(log_determinants + (residual * weighted_residual).sum()) / 2,
        )
        if likelihood - before < _TOLERANCE:
            break
        em_update = (
            weighted_residual @ weighted_residual.mT - weight + weighted @ covariance @ weighted.mT
        )
        between = between + between @ em_update.mean(axis=0) @ between
        between = (between + between.T) / 2
    influences = np.array([one.influences for one in estimates])
    return Pool(effects[:, 0], (influences @ weighted).sum(axis=0) @ covariance, between)


def _design(climate: Floats) -> Floats:
    """Each coefficient has an intercept, and a slope on each figure of the climate."""
    return np.kron(np.eye(TERMS), np.append(1, climate))
