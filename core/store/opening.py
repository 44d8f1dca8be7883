"""Opening the store as it is now, and upgrading one that an earlier release wrote."""

import os
import threading
from pathlib import Path

from cachetools import LRUCache

from ..base.errors import Failure, NoData
from ..base.settings import program, store_path
from . import schema
from .reader import Store, file_identity

_open: LRUCache[Path, Store] = LRUCache(3)  # the real store and the two simulated ones
_opening = threading.RLock()
_forgetting = threading.Lock()


def stored(path: Path | None = None) -> Store | None:
    """The store as it is now, or None if there is none yet."""
    path = path or store_path()
    if not path.exists():
        return None
    with _opening:
        store = _open.get(path)
        if store is None or store.identity != file_identity(path):
            store = _in_current_format(path)
            if not store.simulated:  # the simulation's memory is of no more use
                for other in [key for key, held in _open.items() if held.simulated]:
                    del _open[other]
            _open[path] = store
        return store


def open_store(path: str | os.PathLike[str] | None = None) -> Store:
    """Open the store at `path`, or the usual one."""
    store = stored(Path(path).resolve() if path else None)
    if store is None:
        raise NoData("error.no_store", program=program())
    return store


def forget_all() -> None:
    """Free what the open stores could compute again."""
    with _forgetting:
        with _opening:
            stores = list(_open.values())
        for store in stores:
            store.forget()


def _in_current_format(path: Path) -> Store:
    """Open a store, and upgrade it first if need be: in place, or failing that in a copy."""
    store = Store(path)
    if int(store.meta["schema_version"]) == schema.current_version():
        return store
    from .writer import upgrade

    try:
        upgrade(path)
    except Failure:  # a folder that cannot be written to, or another writer
        return Store(path, prepare_copy=upgrade)
    return Store(path)
