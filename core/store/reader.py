"""Read-only views of the store, and the cache of what was computed from them."""

import os
import shutil
import tempfile
import threading
import weakref
from collections.abc import Callable, Hashable, Iterator, Mapping, MutableMapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import is_dataclass
from functools import wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

import duckdb
import polars as pl
from cachetools import LRUCache

from ..base.errors import Failure
from . import schema
from .queries import Connection, fetch, run
from .schema import StoreDamaged

CACHE_BYTES = 48_000_000
"""How much each open store keeps of what was computed from it."""
_MEMORY = "192MB"
"""DuckDB's memory limit for reading. It and the cache are sized for a server of 1 GB."""
_QUERIES_AT_ONCE = 2
"""All queries share that one limit, so only so many may run together."""
_SMALLEST_ENTRY = 50_000
"""Each cached result is charged this many bytes more, which also bounds their number."""

P = ParamSpec("P")
R = TypeVar("R")


class Store:
    """One version of the store. It never changes: an update makes a new file and a new `Store`."""

    def __init__(self, path: Path, *, prepare_copy: Callable[[Path], None] | None = None) -> None:
        """With `prepare_copy`, read a temporary copy of the file that it has changed."""
        self.path = path
        self.identity = file_identity(path)
        self._cache: LRUCache[Hashable, Any] = LRUCache(CACHE_BYTES, getsizeof=_cache_cost)
        self._lock = threading.Lock()
        self._computing: MutableMapping[Hashable, threading.RLock] = weakref.WeakValueDictionary()
        self._query_slots = threading.Semaphore(_QUERIES_AT_ONCE)
        self._idle_cursors: list[Connection] = []
        try:
            readable = self._readable(prepare_copy)
            self._connection = schema.connect(readable, read_only=True, memory=_MEMORY)
            self.meta = schema.read_meta(self._connection, path)
        except (duckdb.Error, OSError) as error:
            raise StoreDamaged(path, error) from error
        self.simulated = self.meta.get("simulated") == "true"

    def query(self, query: str, /, **values: object) -> pl.DataFrame:
        """Run SQL, from any thread."""
        with self._cursor() as cursor:
            return fetch(cursor, query, **values)

    def remember(self, key: Hashable, compute: Callable[[], R]) -> R:
        """A cached result. Sessions that want the same one wait for the first to compute it."""
        with self._lock:
            turn = self._computing.setdefault(key, threading.RLock())
        with turn:
            with self._lock:
                if key in self._cache:
                    return cast(R, self._cache[key])
            result = compute()
            with self._lock, suppress(ValueError):  # larger than the whole cache
                self._cache[key] = result
            return result

    def forget(self) -> None:
        """Free the cached results and DuckDB's copy of the file's pages. One thread at a time."""
        with self._lock:
            self._cache.clear()
        with ExitStack() as held:
            for _ in range(_QUERIES_AT_ONCE):  # no query may run under the lowered limit
                held.enter_context(self._query_slots)
            with suppress(duckdb.Error):
                run(self._connection, "set memory_limit = '4MB'")
            run(self._connection, f"set memory_limit = '{_MEMORY}'")

    @contextmanager
    def _cursor(self) -> Iterator[Connection]:
        try:
            cursor = self._idle_cursors.pop()
        except IndexError:
            cursor = self._connection.cursor()
            run(cursor, "use store")
        try:
            with self._query_slots:
                yield cursor
        except (duckdb.IOException, duckdb.FatalException) as error:
            # A visitor may come to read this, so it names no folder and no query.
            cause = str(error).partition("\n")[0].replace(str(self.path.parent), "…")
            raise StoreDamaged(self.path.name, cause) from error
        self._idle_cursors.append(cursor)

    def _readable(self, prepare_copy: Callable[[Path], None] | None) -> Path:
        # Windows cannot replace an open file, so readers there always hold a copy.
        if os.name != "nt" and not prepare_copy:
            return self.path
        folder = tempfile.mkdtemp(prefix="mortality-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        copy = Path(shutil.copyfile(self.path, Path(folder, self.path.name)))
        if prepare_copy:
            prepare_copy(copy)
        return copy


def why_unreadable(path: Path) -> Failure | None:
    """The reason if there is a store at this path that is damaged, or too new for this release."""
    try:
        if path.exists():
            Store(path)
    except Failure as failure:
        return failure
    return None


def cached(function: Callable[Concatenate[Store, P], R]) -> Callable[Concatenate[Store, P], R]:
    """Keep a function's results with the store that they came from, within `CACHE_BYTES`."""

    @wraps(function)
    def wrapper(store: Store, /, *args: P.args, **kwargs: P.kwargs) -> R:
        key = (function, args, tuple(kwargs.items()))
        return store.remember(key, lambda: function(store, *args, **kwargs))

    return wrapper


def file_identity(path: Path) -> tuple[int, int, int]:
    """What changes whenever another file is renamed over this one."""
    stat = path.stat()
    return stat.st_ino, stat.st_mtime_ns, stat.st_size


def _cache_cost(value: object) -> int:
    return _SMALLEST_ENTRY + _bytes_in(value)


def _bytes_in(value: object, depth: int = 3) -> int:
    """About how much memory a result holds.

    Frames and arrays lie near its surface. What lies deeper is shared with the catalog.
    """
    if hasattr(value, "nbytes"):
        return int(value.nbytes)
    if isinstance(value, pl.DataFrame):
        return int(value.estimated_size())
    if isinstance(value, str | bytes):
        return len(value)
    if is_dataclass(value):
        value = vars(value)
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple) and depth:
        return sum(_bytes_in(item, depth - 1) for item in value)
    return 32
