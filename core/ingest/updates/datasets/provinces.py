"""Spain's provinces, from Eurostat and INE."""

from ..eurostat_and_ine import update

__all__ = ["update"]
