"""One region's curve of risk against temperature, with draws of its uncertainty."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ..baselines.history import Floats
from .regression import knots_of, temperature_basis

EXTREME_PERCENTILES = (2.5, 97.5)
OPTIMUM_PERCENTILES = (5, 100)
STEPS_A_DEGREE = 10


@dataclass(frozen=True)
class Curve:
    years: tuple[int, ...]
    temperatures: Floats
    """Those of the fitted weeks."""
    coefficients: Floats
    draws: Floats
    kind: Literal["pooled", "unpooled", "borrowed"]
    """`borrowed` where the deaths are too few to say anything: it is the pool's for the climate."""

    @cached_property
    def optimum(self) -> float:
        """The temperature of least risk, from which both heat and cold are measured."""
        lowest, highest = np.percentile(self.temperatures, OPTIMUM_PERCENTILES)
        steps = np.arange(np.ceil(lowest * STEPS_A_DEGREE), highest * STEPS_A_DEGREE)
        candidates = steps / STEPS_A_DEGREE
        return float(candidates[(self._basis(candidates) @ self.coefficients).argmin()])

    @cached_property
    def extremes(self) -> Floats:
        return np.percentile(self.temperatures, EXTREME_PERCENTILES)

    def risk(self, temperature: Floats) -> Floats:
        """The risk relative to the optimum, as temperature x (the estimate, and then each draw)."""
        against = self._basis(temperature) - self._basis(np.array(self.optimum))
        against[temperature == self.optimum] = 0  # which rounding would leave a hair off
        return np.exp(against @ np.vstack([self.coefficients, self.draws]).T)

    def heat_risk(self, temperature: Floats) -> Floats:
        """The relative risk above the optimum, and 1 below it."""
        return self.risk(np.maximum(temperature, self.optimum))

    def cold_risk(self, temperature: Floats) -> Floats:
        """The relative risk below the optimum, and 1 above it."""
        return self.risk(np.minimum(temperature, self.optimum))

    @cached_property
    def _knots(self) -> Floats:
        return knots_of(self.temperatures)

    def _basis(self, temperature: Floats) -> Floats:
        return temperature_basis(temperature, self._knots)
