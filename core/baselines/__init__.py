"""Expected deaths under nine baselines, and the excess over them.

`loading` reads a `History` from the store, `comparison` sets expected beside observed deaths,
`figures` derives limits and totals from those, and `tables` makes rows of them. `excess` and
`over_periods` have the functions that take these steps in turn.
"""

from .excess import cumulative_excess, total_excess, weekly_excess

__all__ = ["cumulative_excess", "total_excess", "weekly_excess"]
