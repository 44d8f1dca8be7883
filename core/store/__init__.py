"""The DuckDB file: the only code that opens or writes it.

A *cell* is one published count, of a region, a sex and an age band, in a week or on a date. A
*slot* is a region's week or date, whose cells can describe the same people. A *place* is a region's
number in the store, and a *draft* is the copy of the store that a writer changes. `docs/merging.md`
has the rules by which new cells meet stored ones.
"""

from .opening import open_store, stored
from .reader import Store, cached

__all__ = ["Store", "cached", "open_store", "stored"]
