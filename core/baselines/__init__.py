"""Expected deaths under nine baselines, and the excess over them."""

from .declarations import BASELINES, DEFAULT_METHOD, Baseline, Method
from .excess import cumulative_excess, total_excess, weekly_excess

__all__ = [
    "BASELINES",
    "DEFAULT_METHOD",
    "Baseline",
    "Method",
    "cumulative_excess",
    "total_excess",
    "weekly_excess",
]
