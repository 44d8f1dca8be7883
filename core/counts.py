"""A selection's deaths and population by age band and week: the input of life tables and models."""

from .queries import Arrays
from .scope import Scope
from .store import Store


def band_counts(store: Store, scope: Scope) -> Arrays:
    """`place, band, year, week, deaths, population, flags`, in no order.

    `band` is a band's first age if the scope is `by_age`; if not, the selected ages are summed.
    Missing weeks have no row. `scope.weeks()` gives the region of each place.
    """
    return scope.query(store, "selection/band_counts", {})
