"""Multivariate random-effects meta-regression: what regions' curves can learn from each other."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..baselines.history import Floats
from .regression import TERMS, Estimate

_TOLERANCE, _MOST_STEPS = 1e-5, 1000


@dataclass(frozen=True)
class Pool:
    """A region's coefficients are `effects` times its climate, plus a deviation of its own."""

    effects: Floats
    effects_covariance: Floats
    between: Floats
    """The covariance of the regions' deviations."""

    def predict(self, climate: Floats, own: Estimate | None, effects: Floats) -> Estimate:
        """The best linear unbiased prediction, were `effects` (or each row of them) the truth."""
        typical = effects @ _design(climate).T
        if own is None:
            return Estimate(typical, self.between)
        trust = self.between @ np.linalg.inv(self.between + own.covariance)
        pulled = typical + (own.coefficients - typical) @ trust.T
        return Estimate(pulled, self.between - trust @ self.between)


def pool(estimates: Sequence[Estimate], climates: Sequence[Floats]) -> Pool:
    """Restricted maximum likelihood, by expectation and maximisation."""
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
        pull = weight @ residual
        spread = np.linalg.slogdet(information)[1] - np.linalg.slogdet(weight)[1].sum()
        before, likelihood = likelihood, -(spread + (residual * pull).sum()) / 2
        if likelihood - before < _TOLERANCE:
            break
        surprise = pull @ pull.mT - weight + weighted @ covariance @ weighted.mT
        between = between + between @ surprise.mean(axis=0) @ between
        between = (between + between.T) / 2
    return Pool(effects[:, 0], covariance, between)


def _design(climate: Floats) -> Floats:
    """Each coefficient has an intercept, and a slope on each figure of the climate."""
    return np.kron(np.eye(TERMS), np.append(1, climate))
