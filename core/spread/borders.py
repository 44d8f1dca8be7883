"""Which countries share a land border."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ..domain.regions import reference_table
from ..store import Store, cached
from .model import Mask

Borders = frozenset[tuple[str, str]]
"""Pairs of country codes. A pair counts in both directions."""


@cache
def outline_borders() -> Borders:
    """The borders of the project's own outlines."""
    rows = reference_table("countries")
    return frozenset((row["iso2"], other) for row in rows for other in row["neighbours"].split())


@cached
def imported_borders(store: Store) -> Borders | None:
    """Those of the last borders file that was imported, if any was."""
    return frozenset(store.query("select country, neighbour from epidemic_borders").rows()) or None


def links(countries: Sequence[str], borders: Borders | None) -> Mask:
    """True where two countries are the same or neighbours. By default, on the outlines."""
    index = {code: number for number, code in enumerate(countries)}
    linked = np.eye(len(index), dtype=bool)
    for one, other in outline_borders() if borders is None else borders:
        if one in index and other in index:
            linked[index[one], index[other]] = True
    return linked | linked.T


def crossings(linked: Mask, start: int) -> dict[int, int]:
    """The countries that can be reached by land, nearest first, with the borders to cross."""
    reached = {start: 0}
    queue = [start]
    for here in queue:
        for there in np.flatnonzero(linked[here]).tolist():
            if there not in reached:
                reached[there] = reached[here] + 1
                queue.append(there)
    return reached
