"""What the table by age and sex rests on."""

from dataclasses import replace

import polars as pl

from ..domain.selection import Selection
from ..store import Store
from .basis import Basis, basis_of
from .totals_only import totals_beyond


def ages_basis(store: Store, everyone: Selection, rows: pl.DataFrame) -> Basis:
    """The rows' basis, which says so if they end with the ages while the totals go on."""
    beyond = totals_beyond(store, everyone, by_age=True)
    ends_there = beyond and rows["end"][-1] >= beyond.last_detailed.sunday
    return replace(basis_of(store, everyone, rows), totals_beyond=beyond if ends_there else None)
