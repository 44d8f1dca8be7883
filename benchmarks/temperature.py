"""`python -m benchmarks.temperature`: the provinces' regressions, beside statsmodels."""

import tempfile
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np

from core.domain.selection import Selection
from core.ingest.files import import_files
from core.store import Store
from core.temperature import fitting
from core.temperature.fit_years import USUAL_YEARS
from core.temperature.regression import TERMS, Estimate, Problem
from core.temperature.seasons import season_deaths
from core.temperature.series import LAGS, series_of

from .common import REAL, medians, report


def with_statsmodels(problem: Problem) -> Estimate:
    from statsmodels.genmod.families import Poisson
    from statsmodels.genmod.generalized_linear_model import GLM

    fit = GLM(problem.deaths, problem.design, family=Poisson()).fit(scale="X2")
    over_lags = np.tile(np.eye(TERMS), LAGS)
    terms = slice(LAGS * TERMS)
    covariance = over_lags @ fit.cov_params()[terms, terms] @ over_lags.T
    yearly_scores = (problem.in_year * fit.resid_response) @ problem.design
    influences = yearly_scores @ fit.normalized_cov_params[:, terms] @ over_lags.T
    return Estimate(over_lags @ fit.params[terms], covariance, influences)


def measure(path: Path) -> None:
    """Both times include building the designs. The solvers must agree before they are compared."""
    series = series_of(Store(path), Selection("provinces", by_region=True)).values()

    def fit() -> list[Estimate]:
        fits = (fitting.regression(one, USUAL_YEARS) for one in series)
        return [one.estimate for one in fits if one and one.estimate]

    def slow_fit() -> list[Estimate]:
        with patch.object(fitting, "estimate", with_statsmodels):
            return fit()

    for one, other in zip(fit(), slow_fit(), strict=True):
        np.testing.assert_allclose(np.vstack(one), np.vstack(other), atol=1e-5)
    ours, theirs = medians(fit, slow_fit, runs=5)
    report(f"{len(fit())} provinces' regressions", f"{ours:.3f} s")
    report("the same with statsmodels", f"{theirs:.2f} s, {theirs / ours:.1f}× as long")
    summers = partial(season_deaths, selection=Selection("provinces"), name="summer")
    (taken,) = medians(lambda: summers(Store(path)), runs=3)
    report("every summer's deaths and excess, from a store just opened", f"{taken:.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "provinces.duckdb"
        import_files(REAL / "provinces", REAL / "temperature", store=path)
        measure(path)
