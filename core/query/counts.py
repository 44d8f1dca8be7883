"""A selection's deaths and population by age band and week: the input of life tables and models."""

from ..store import Store
from ..store.queries import Arrays
from .resolution import ResolvedSelection


def band_counts(store: Store, resolved: ResolvedSelection) -> Arrays:
    """`place, band, year, week, deaths, population, flags`, in no order.

    `band` is a band's first age if the scope is `by_age`; if not, the selected ages are summed.
    Missing weeks have no row. `scope.weeks()` gives the region of each place.
    """
    return resolved.query(store, "selection/band_counts", {})
