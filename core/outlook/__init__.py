"""Likely deaths in the weeks that are not reported yet."""

from .table import Outlook, outlook

__all__ = ["Outlook", "outlook"]
