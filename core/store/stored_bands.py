"""The age bands that `weekly` has for each place: enough to join any of its periods to another."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..domain.ages import ALL_AGES, FIVE_YEAR_BANDS, Band, with_joins
from ..domain.selection import SEXES
from .cell_grid import CellGrid, People


def bands_by_place(deaths: CellGrid, population: CellGrid) -> dict[int, set[Band]]:
    """The bands that some week or date needs, those that they join to, and all ages."""
    needed: dict[int, set[Band]] = defaultdict(set)
    # A population from long before the first deaths is never read.
    since = deaths.slots["year"].min()
    read = population.slots.select(pl.col("date").dt.year() + 3 >= since).to_series().to_numpy()
    for grid, counted in ((deaths, True), (population, read)):
        places = grid.slots["place"].to_numpy()
        for band, slots in _bands_needed(grid, keep_totals=grid is deaths):
            for place in np.unique(places[slots & counted]).tolist():
                needed[place].add(band)
    places = deaths.slots["place"].unique().to_numpy()
    return {place: {ALL_AGES, *with_joins(needed[place])} for place in places.tolist()}


def _bands_needed(grid: CellGrid, *, keep_totals: bool) -> Iterator[tuple[Band, NDArray[np.bool_]]]:
    """Each band that must be kept, with the slots that need it.

    Five-year groups are the finest that a week's deaths and the standard population support, so
    finer bands are kept only where they do not make up one. Wider bands are kept where finer ones
    cannot give their count.
    """
    for sex in SEXES:
        for group in FIVE_YEAR_BANDS:
            yield group, grid.count(People(sex, group)).known
    for people, cell in grid.published.items():
        if people.band in grid.bands and people.band not in FIVE_YEAR_BANDS:
            if holders := [group for group in FIVE_YEAR_BANDS if group.holds(people.band)]:
                redundant = grid.count(People(people.sex, holders[0])).known
            elif keep_totals:  # which can differ from their parts
                redundant = grid.by_age(people).amount == grid.count(people).amount
            else:
                redundant = grid.by_age(people).known
            yield people.band, cell.known & ~redundant
