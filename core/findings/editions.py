"""When the data behind a figure were stored, so that it can be cited and reproduced."""

import datetime as dt

from ..query.catalog import Dataset, datasets
from ..store import Store, cached
from ..store.queries import sql


def store_dates(store: Store) -> tuple[dt.date | None, dt.date | None]:
    """The last day with deaths in any dataset, and the day on which anything last changed."""
    last_day = max((data.last.sunday for data in datasets(store).values()), default=None)
    return last_day, stored_on(store, *_last_changes(store))


def dataset_stored_on(store: Store, data: Dataset) -> dt.date | None:
    """The day on which a dataset's deaths, or the population that it uses, last changed."""
    return stored_on(store, data.name, data.declared.population_from or data.name)


def stored_on(store: Store, *names: str) -> dt.date | None:
    """The day, in UTC, on which any of these datasets last changed. A simulation has none."""
    if store.simulated:
        return None
    return max((day for name, day in _last_changes(store).items() if name in names), default=None)


@cached
def _last_changes(store: Store) -> dict[str, dt.date]:
    return dict(store.query(sql("store/last_changes")).rows())
