"""The function that predicts each of the baselines declared in `core.domain.baselines`."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from . import seasonal, simple
from .history import RATE_PERSON_YEARS, WEEKS, Expectation, Floats, History, Reference, with_week_53
from .vienna import stored_weeks

Predictor = Callable[[History, Mapping[int, Reference], str], list[Expectation]]
"""From a history, each target year's reference and the measure, to each year's expected deaths."""


def _by_formula(
    formula: Callable[[simple.Sample], Floats],
    history: History,
    references: Mapping[int, Reference],
    measure: str,
) -> list[Expectation]:
    """Apply one of the simple formulas to the measure, and give the result in deaths."""
    values, expectations = history.values(measure), []
    for year, reference in references.items():
        known = history.in_years(values, reference.years)[..., :WEEKS]
        sample = simple.Sample(
            values=np.where(reference.used[..., None], known, np.nan),
            years_from_target=np.array(reference.years, dtype=float) - year,
            target_has=np.isfinite(history.in_years(values, [year])[:, 0, :WEEKS]),
            southern=history.southern,
        )
        expected = with_week_53(formula(sample)[:, 0] * np.ones(WEEKS))
        if measure == "rate":
            expected *= history.in_years(history.person_years, [year])[:, 0] / RATE_PERSON_YEARS
        expectations.append(
            Expectation.without_error(expected, np.full(len(values), measure == "rate"))
        )
    return expectations


def _seasonal(history: History, references: Mapping[int, Reference], _: str) -> list[Expectation]:
    return [seasonal.seasonal(history, year, reference) for year, reference in references.items()]


PREDICTORS: dict[str, Predictor] = {
    "seasonal": _seasonal,
    "week-average": partial(_by_formula, simple.week_average),
    "week-trend": partial(_by_formula, simple.week_trend),
    "week-quartile": partial(_by_formula, simple.week_quartile),
    "year-average": partial(_by_formula, simple.year_average),
    "summer-average": partial(_by_formula, simple.summer_average),
    "year-quartile": partial(_by_formula, simple.year_quartile),
    "linear-trend": partial(_by_formula, simple.linear_trend),
    "vienna": stored_weeks.vienna,
}
