"""The areas between observed and expected, cut where the two lines cross."""

from itertools import pairwise

import polars as pl


def shaded_runs(rows: pl.DataFrame) -> pl.DataFrame:
    """`run, above, x, observed, expected`: each run's points, and the crossings at its ends."""
    points = rows.select("run", "x", "observed", "expected", "excess").rows()
    corners = [(run, gap > 0, x, seen, due) for run, x, seen, due, gap in points if run is not None]
    for before, after in pairwise(points):
        (run, x, _, due, gap), (next_run, next_x, _, next_due, next_gap) = before, after
        if run != next_run and gap is not None and next_gap is not None:
            share = gap / (gap - next_gap)
            at, level = x + share * (next_x - x), due + share * (next_due - due)
            sides = ((run, gap), (next_run, next_gap))
            corners += [(one, side > 0, at, level, level) for one, side in sides if side]
    numbers = dict.fromkeys(("x", "observed", "expected"), pl.Float64)
    schema = {"run": pl.Int32, "above": pl.Boolean, **numbers}
    return pl.DataFrame(corners, schema, orient="row").sort("run", "x")
