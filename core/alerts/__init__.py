"""Weeks that are high for a season without a severe epidemic, and the episodes they make up."""

from .grades import for_download, graded_weeks
from .watch import episodes

__all__ = ["episodes", "for_download", "graded_weeks"]
