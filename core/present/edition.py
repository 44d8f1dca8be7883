"""Which program and which data a figure came from, so that it can be cited and reproduced."""

import datetime as dt

from ..base.i18n import Translator
from ..base.settings import VERSION
from ..query.catalog import Dataset, datasets
from ..store import Store, cached
from ..store.queries import sql
from .basis import source_name


def edition(t: Translator, last_day: dt.date | None = None, stored: dt.date | None = None) -> str:
    """The program's version, the last day with data, and the day on which those were stored."""
    key = "version" if last_day is None else "reach" if stored is None else "stored"
    return t(f"edition.{key}", version=VERSION, last=last_day, stored=stored)


def store_edition(t: Translator, store: Store) -> str:
    """For a table about the whole store."""
    last_day = max((data.last.sunday for data in datasets(store).values()), default=None)
    return edition(t, last_day, stored_on(store, *_last_changes(store)))


def citation(t: Translator, store: Store, data: Dataset) -> str:
    stored = dataset_stored_on(store, data)
    return t(
        "edition.citation" if stored is None else "edition.citation_stored",
        version=VERSION,
        dataset=data.declared.label,
        sources=list(map(source_name, data.sources)),
        last=data.last.sunday,
        stored=stored,
    )


def dataset_stored_on(store: Store, data: Dataset) -> dt.date | None:
    return stored_on(store, data.name, data.declared.population_from or data.name)


def stored_on(store: Store, *names: str) -> dt.date | None:
    """The day, in UTC, on which any of these datasets last changed. A simulation has none."""
    if store.simulated:
        return None
    return max((day for name, day in _last_changes(store).items() if name in names), default=None)


@cached
def _last_changes(store: Store) -> dict[str, dt.date]:
    return dict(store.query(sql("store/last_changes")).rows())
