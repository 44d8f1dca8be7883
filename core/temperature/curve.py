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
        """The temperature of least risk, below which deaths are put down to cold."""
        return float(self._candidates[self._log_risks.argmin()])

    @cached_property
    def heat_from(self) -> float:
        """The optimum, or a second and warmer trough that the draws cannot tell from it.

        Many curves are lowest near 10 degrees and dip again near 22. The mild weeks between are
        not hot, and counting them would add a fifth to the deaths from heat.
        """
        falling = np.diff(self._log_risks) < 0
        troughs = self._candidates[1:-1][falling[:-1] & ~falling[1:]]
        warmest = float(max([self.optimum, *troughs]))
        higher = np.percentile(self.risk(np.array(warmest))[1:], 2.5) > 1
        return self.optimum if higher else warmest

    @cached_property
    def extremes(self) -> Floats:
        return np.percentile(self.temperatures, EXTREME_PERCENTILES)

    def risk(self, temperature: Floats) -> Floats:
        """Against the optimum, as temperature x (the estimate, and then each draw)."""
        return self._risk(temperature, self.optimum)

    def heat_risk(self, temperature: Floats) -> Floats:
        """The same against `heat_from`, and 1 below it."""
        return self._risk(np.maximum(temperature, self.heat_from), self.heat_from)

    def cold_risk(self, temperature: Floats) -> Floats:
        return self.risk(np.minimum(temperature, self.optimum))

    @cached_property
    def _candidates(self) -> Floats:
        lowest, highest = np.percentile(self.temperatures, OPTIMUM_PERCENTILES)
        return (
            np.arange(np.ceil(lowest * STEPS_A_DEGREE), highest * STEPS_A_DEGREE) / STEPS_A_DEGREE
        )

    @cached_property
    def _log_risks(self) -> Floats:
        return self._basis(self._candidates) @ self.coefficients

    @cached_property
    def _knots(self) -> Floats:
        return knots_of(self.temperatures)

    def _risk(self, temperature: Floats, reference: float) -> Floats:
        against = self._basis(temperature) - self._basis(np.array(reference))
        against[temperature == reference] = 0  # which rounding would leave a hair off
        return np.exp(against @ np.vstack([self.coefficients, self.draws]).T)

    def _basis(self, temperature: Floats) -> Floats:
        return temperature_basis(temperature, self._knots)
