"""Unusual weeks under the `seasonal` baseline, and the episodes that they make up."""

from .episodes import episodes
from .grades import graded_weeks

__all__ = ["episodes", "graded_weeks"]
