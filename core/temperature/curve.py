"""One region's curve of risk against temperature, with draws of its uncertainty."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ..baselines.history import Floats
from .regression import knots_of, temperature_basis

EXTREME_PERCENTILES = (2.5, 97.5)
"""Beyond these percentiles of a region's temperatures, cold and heat are extreme."""
OPTIMUM_PERCENTILES = (5, 100)
"""The optimum is sought between these percentiles, since few weeks settle the curve's cold end."""
STEPS_A_DEGREE = 10
"""The optimum is found, and the curve is tabulated, to a tenth of a degree."""


@dataclass(frozen=True)
class Curve:
    """An exposure-response curve, summed over the lags."""

    years: tuple[int, ...]
    """The years that it was fitted to."""
    temperatures: Floats
    """The temperatures of the fitted weeks."""
    coefficients: Floats
    draws: Floats
    """Simulated coefficients, as draw x term."""
    kind: Literal["pooled", "unpooled", "borrowed"]
    """A region with too few deaths has the pool's curve for its climate, which is `borrowed`."""

    @cached_property
    def optimum(self) -> float:
        """The temperature of least risk, from which both heat and cold are measured."""
        lowest, highest = np.percentile(self.temperatures, OPTIMUM_PERCENTILES)
        steps = np.arange(np.ceil(lowest * STEPS_A_DEGREE), highest * STEPS_A_DEGREE)
        candidates = steps / STEPS_A_DEGREE
        return float(candidates[(self._basis(candidates) @ self.coefficients).argmin()])

    @cached_property
    def extremes(self) -> Floats:
        """The temperatures below which cold, and above which heat, is extreme."""
        return np.percentile(self.temperatures, EXTREME_PERCENTILES)

    def risk(self, temperature: Floats) -> Floats:
        """The risk relative to the optimum, as temperature x draw. Draw 0 is the estimate."""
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
