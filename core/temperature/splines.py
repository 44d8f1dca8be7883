"""Natural cubic splines, whose coefficients are the curve's values at its knots."""

import numpy as np

from ..baselines.history import Floats


def natural_basis(x: Floats, knots: Floats) -> Floats:
    """The basis at `x`, on one more axis: the spline that is 1 at each knot and 0 at the others.

    Each is straight beyond the outer knots, and together they span what R's `ns` does with an
    intercept. SciPy has them too, but the front page would wait a third of a second for it.
    """
    span = knots[-1] - knots[0]
    x, knots = (x - knots[0]) / span, (knots - knots[0]) / span

    def terms(at: Floats) -> Floats:
        distances = np.abs(at[..., None] - knots)
        cubes = distances * distances * distances  # NumPy's power takes several times as long
        return np.concatenate([cubes, np.ones_like(at)[..., None], at[..., None]], axis=-1)

    # The last two conditions cancel the cubes and squares beyond the outer knots.
    at_knots = terms(knots)
    conditions = np.vstack([at_knots, np.pad(at_knots[:, -2:].T, ((0, 0), (0, 2)))])
    return terms(x) @ np.linalg.inv(conditions)[:, : len(knots)]
