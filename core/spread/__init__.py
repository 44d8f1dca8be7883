"""Epidemic spread: logistic growth coupled across land borders (Heider 2020).

A side tool. Only its own page and commands import this package.
"""

from .fitting import Fit, Setup, fitted
from .reports import MEASURES, Reports, epidemics, stored_reports

__all__ = ["MEASURES", "Fit", "Reports", "Setup", "epidemics", "fitted", "stored_reports"]
