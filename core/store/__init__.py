"""The DuckDB file: the only code that opens or writes it."""

from .reader import Store, cached, open_store, stored

__all__ = ["Store", "cached", "open_store", "stored"]
