"""How fast `seasonal` is, beside statsmodels on the same regressions.

python -m benchmarks.baselines [STORE]
"""

import sys
from collections.abc import Callable
from functools import partial
from statistics import median
from timeit import repeat
from unittest.mock import patch

import numpy as np

from core.baselines import Method, seasonal, total_excess, weekly_excess
from core.baselines.comparison import predict
from core.baselines.history import Floats
from core.baselines.loading import history_of
from core.baselines.regression import Regressions
from core.selection import Selection
from core.store import Store, open_store
from core.weeks import Week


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


def seconds(work: Callable[[], object], times: int = 7) -> float:
    return median(repeat(work, number=1, repeat=times))


def measure(store: Store, year: int = 2019) -> dict[str, float]:
    """Seconds for every region of Spain, and how many times faster than statsmodels."""
    regions = Selection(by_region=True)
    fit = partial(predict, history_of(store, regions), [year], Method())
    ours, expected = seconds(fit), fit().expected
    with patch.object(seasonal, "solve", with_statsmodels):
        np.testing.assert_allclose(fit().expected, expected, rtol=1e-6)
        theirs = seconds(fit, 3)
    fresh = [Store(store.path) for _ in range(7)]
    episode = partial(total_excess, store, regions, Week(year, 2), Week(year, 9))
    return {
        f"fit {len(expected)} regions for one year, with intervals, s": ours,
        "the same with statsmodels, s": theirs,
        "times as fast": theirs / ours,
        "the same from an uncached store, s": seconds(
            lambda: weekly_excess(fresh.pop(), regions, year)
        ),
        "a total with its interval, once fitted, s": seconds(episode),
    }


if __name__ == "__main__":
    for name, figure in measure(open_store(*sys.argv[1:2])).items():
        print(f"{name:55} {figure:8.4f}")
