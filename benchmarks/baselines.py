"""`python -m benchmarks.baselines`: how fast `seasonal` is, beside statsmodels."""

import inspect
import tempfile
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np

from core.baselines import seasonal, total_excess
from core.baselines.comparison import Comparison, predict
from core.baselines.history import Floats
from core.baselines.loading import history_of
from core.baselines.regression import Regressions
from core.domain.baselines import Method
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.ingest.files import import_files
from core.store import Store, open_store

from .common import REAL, medians, report


def with_statsmodels(problem: Regressions) -> Floats:
    """What `core.baselines.regression.solve` gives, from one penalised GLM a series."""
    from statsmodels.base._penalized import PenalizedMixin
    from statsmodels.base._penalties import L2
    from statsmodels.genmod.families import Poisson
    from statsmodels.genmod.generalized_linear_model import GLM

    class Penalised(PenalizedMixin, GLM):  # type: ignore[misc]
        pass

    fits = []
    for series, prior in enumerate(problem.prior):
        kept = problem.weight[series] > 0
        design = problem.design[kept]
        model = Penalised(
            problem.deaths[series, kept],
            design,
            family=Poisson(),
            # statsmodels shrinks toward zero, so the prior's mean goes into the offset.
            offset=np.log(problem.offset[series, kept]) + design @ prior,
            var_weights=problem.weight[series, kept],
            penal=L2(problem.precision[series] / 2),
            pen_weight=1,
        )
        start = np.zeros_like(prior)
        fits.append(prior + model.fit(start_params=start, method="newton").params)
    return np.array(fits)


def measure(store: Store, year: int = 2019) -> None:
    """Time every region of Spain. The two solvers must agree before their times are compared."""
    regions = Selection(by_region=True)
    fit = partial(predict, history_of(store, regions), [year], Method())

    def slow_fit() -> Comparison:
        with patch.object(seasonal, "solve", with_statsmodels):
            return fit()

    np.testing.assert_allclose(fit().expected, slow_fit().expected, rtol=1e-6)
    ours, theirs = medians(fit, slow_fit, runs=3)
    report(f"`seasonal` for {len(fit().expected)} regions and one year", f"{ours:.3f} s")
    report("the same with statsmodels", f"{theirs:.2f} s, {theirs / ours:.0f}× as long")

    def from_the_store() -> None:
        history = inspect.unwrap(history_of)(store, regions)
        predict(history, [year], Method())

    episode = partial(total_excess, store, regions, Week(year, 2), Week(year, 9))
    uncached, total = medians(from_the_store, episode)
    report("the same, with reading the store", f"{uncached:.3f} s")
    report("a total with its interval, once fitted", f"{1000 * total:.1f} ms")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "spain.duckdb"
        import_files(REAL / "spain", store=path)
        measure(open_store(path))
