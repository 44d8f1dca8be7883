"""The DuckDB file: the only code that opens or writes it."""

from .opening import open_store, stored
from .reader import Store, cached

__all__ = ["Store", "cached", "open_store", "stored"]
