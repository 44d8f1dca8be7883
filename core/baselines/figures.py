"""From a `Comparison` to the excess with its limits: by week, accumulated or in total."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..domain.baselines import Baseline, Method
from ..indicators.life_table import Z_95
from .comparison import Comparison
from .history import RATE_PERSON_YEARS, Floats, divide
from .uncertainty import Distribution, running_level_variance, running_transient_variance
from .vienna import method as vienna

Columns = Mapping[str, NDArray[Any]]
"""Arrays by the name of their column in a table. All have the region as their first axis."""

_AMOUNTS = ("observed", "expected", "lower", "upper", "excess", "excess_lower", "excess_upper")


def weekly_columns(weeks: Comparison, method: Method) -> Columns:
    """Each week's own figures, in the method's measure."""
    distribution = Distribution.of(weeks.expected, weeks.transient_sd**2, weeks.level_sd**2)
    columns = _against_distribution(weeks, weeks.observed, distribution, method)
    columns |= {"flags": weeks.flags, "uses_population": weeks.uses_population}
    return as_rates(columns, weeks.person_years) if method.measure == "rate" else columns


def running_columns(weeks: Comparison, method: Method) -> Columns:
    """The deaths summed from the first week up to each week in turn, whatever the measure."""
    distribution = Distribution.of(
        np.cumsum(weeks.expected, axis=1),
        running_transient_variance(weeks.transient_sd),
        running_level_variance(weeks.level_sd, weeks.reference),
    )
    columns = _against_distribution(weeks, np.cumsum(weeks.observed, axis=1), distribution, method)
    return columns | {
        **excess_limits_and_share(columns),
        "flags": np.bitwise_or.accumulate(weeks.flags, axis=1),
        "uses_population": np.logical_and.accumulate(weeks.uses_population, axis=1),
    }


def total_columns(weeks: Comparison, method: Method) -> Columns:
    """Each region's deaths summed over all the weeks."""
    return {name: values[:, -1] for name, values in running_columns(weeks, method).items()}


def as_rates(columns: Columns, person_years: Floats) -> Columns:
    """The columns with every amount of deaths turned into a rate."""
    return {
        name: RATE_PERSON_YEARS * divide(values, person_years) if name in _AMOUNTS else values
        for name, values in columns.items()
    }


def excess_limits_and_share(columns: Columns) -> Columns:
    """`excess_lower`, `excess_upper` and `excess_share`, from the other columns in deaths."""
    observed, expected = columns["observed"], columns["expected"]
    return {
        # The deaths cannot fall short of the expected by more than all of them.
        "excess_lower": np.maximum(observed - columns["upper"], -expected),
        "excess_upper": observed - columns["lower"],
        "excess_share": divide(observed - expected, expected),
    }


def _against_distribution(
    weeks: Comparison, observed: Floats, distribution: Distribution, method: Method
) -> dict[str, NDArray[Any]]:
    lower, upper = _prediction_limits(method.baseline, distribution)
    return {
        "region": weeks.region,
        "year": weeks.year,
        "week": weeks.week,
        "observed": observed,
        "expected": distribution.mean,
        "lower": lower,
        "upper": upper,
        "excess": observed - distribution.mean,
        "z": np.where(np.isnan(lower), np.nan, distribution.z(observed)),
    }


def _prediction_limits(baseline: Baseline, distribution: Distribution) -> tuple[Floats, Floats]:
    if baseline.level is None:
        return (np.full_like(distribution.mean, np.nan),) * 2
    if baseline.name == "vienna":
        return vienna.limits(distribution.mean)
    return distribution.at(-Z_95), distribution.at(Z_95)
