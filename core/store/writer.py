"""Changing the store: lock, work on a copy, check it, rename it into place."""

import os
import re
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import TypeVar

import duckdb
from filelock import FileLock, Timeout

from ..base.errors import Failure
from . import schema
from .derive import derive
from .queries import Connection, fetch, run
from .reader import Store

T = TypeVar("T")
LOCK_SECONDS = 120
"""How long a writer waits for another to finish."""
_RENAME_PAUSES = (0.05, 0.1, 0.2, 0.5, 1, 2, 4, 8)
"""The seconds between attempts to rename a file that Windows has locked."""
_FRUGAL = "set memory_limit = '60MB'; set threads = 1"


@contextmanager
def writing(
    path: Path,
    *,
    simulated: bool = False,
    frugal: bool = False,
    keep_previous: Callable[[], bool] = lambda: True,
) -> Iterator[Connection]:
    """A connection to the store's next version, which takes effect only if the block ends well.

    `frugal` trades speed for memory, for a writer that has to fit beside the app.
    `keep_previous` is asked at the end whether a rollback should return to the version replaced.
    """
    draft = path.with_name(f"{path.name}.draft")
    with locked(path):
        try:
            _discard(draft)
            version = _copy(path, draft, simulated=simulated)
            with closing(schema.connect(draft, read_only=False, memory="256MB")) as connection:
                if frugal:
                    run(connection, _FRUGAL)
                schema.migrate(connection, since=version)
                if 0 < version < schema.current_version():
                    _derive_anew(connection)
                schema.write_meta(connection, "simulated", str(simulated).lower())
                yield connection
                _check_keys(connection)
                run(connection, "checkpoint store")
            _swap(draft, path, keep=version > 0 and not simulated and keep_previous())
        finally:
            _discard(draft)


def write_frugally(
    path: Path, change: Callable[[Connection], T], keep: Callable[[T], bool] = lambda _: True
) -> T:
    """Make a change in little memory, or if it does not fit there, in the usual amount.

    `keep` is given the change's result, and says whether to keep the previous store.
    """

    def attempt(*, frugal: bool) -> T:
        with writing(path, frugal=frugal, keep_previous=lambda: keep(result)) as connection:
            result: T = change(connection)
        return result

    try:
        return attempt(frugal=True)
    except Failure as error:
        if not re.search("(?i)out of memory|(not|to) (allocate|pin)", str(error.__cause__)):
            raise
    return attempt(frugal=False)


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Be the only writer, and turn a failure of the disk or the database into a sentence."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(f"{path}.lock", timeout=LOCK_SECONDS):
            yield
    except Timeout as error:
        raise Failure("error.store_busy") from error
    except (OSError, duckdb.Error) as error:
        if "Corrupt database" in str(error):
            raise schema.StoreDamaged(path, error) from error
        raise Failure("error.store_write", path=path, cause=error) from error


def update_lock(path: Path, seconds: float) -> FileLock:
    """Held for a whole update, which writes several times. It is freed if the process dies."""
    return FileLock(f"{path}.update.lock", timeout=seconds)


@contextmanager
def between_updates(path: Path) -> Iterator[None]:
    """Refuse if an update is running, and let none start."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # The wait is for a reader that holds the lock for an instant, to see if it is free.
        with update_lock(path, 0.5):
            yield
    except Timeout as error:
        raise Failure("update.busy") from error
    except OSError as error:
        raise Failure("error.store_write", path=path, cause=error) from error


def previous_path(path: Path) -> Path:
    return path.with_name(f"{path.name}.previous")


@contextmanager
def second_name(path: Path) -> Iterator[Path]:
    """Another name for the store, so that it can be moved aside without ever being absent."""
    spare = path.with_name(f"{path.name}.spare")
    spare.unlink(missing_ok=True)
    try:
        try:
            os.link(path, spare)
        except OSError:  # a file system without hard links
            shutil.copy2(path, spare)
        yield spare
    finally:
        spare.unlink(missing_ok=True)


def rename_over(source: Path, target: Path) -> None:
    """Put one file in another's place, and wait if need be.

    Windows refuses while a reader copies either file, or a virus scanner reads it.
    """
    for seconds in _RENAME_PAUSES:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(seconds)
    source.replace(target)


def upgrade(path: Path) -> None:
    """Bring a store of an earlier version to the current one."""
    with writing(path, simulated=Store(path).simulated, keep_previous=lambda: False):
        pass


def _derive_anew(connection: Connection) -> None:
    run(connection, "delete from weekly; checkpoint store")  # which frees its space for reuse
    derive(connection, fetch(connection, "select place from regions")["place"].to_list())


def _copy(path: Path, draft: Path, *, simulated: bool) -> int:
    """Start the draft from the current store, and return its schema version."""
    if not path.exists():
        return 0
    current = Store(path)
    if current.simulated != simulated:
        raise Failure("error.store_mixing", path=path)
    shutil.copyfile(path, draft)
    return int(current.meta["schema_version"])


def _check_keys(connection: Connection) -> None:
    """Refuse a draft in which any table has two rows with the same key."""
    for table, key in schema.declared_keys(connection).items():
        series, _, last = key.rpartition(", ")
        # Weeks fit in the bits of one number, which is far cheaper than counting distinct rows.
        distinct = (
            "bit_count(bit_or(1::bigint << week))" if last == "week" else f"count(distinct {last})"
        )
        repeats = f"select 1 from {table} group by {series} having count(*) > {distinct} limit 1"
        if fetch(connection, repeats).height:
            raise Failure("error.store_keys", table=table)


def _swap(draft: Path, path: Path, *, keep: bool) -> None:
    """Put the draft in the store's place. With `keep`, the old store is kept for a rollback."""
    with draft.open("rb+") as file:
        os.fsync(file.fileno())
    if keep:
        with second_name(path) as spare:
            rename_over(spare, previous_path(path))
    rename_over(draft, path)


def _discard(draft: Path) -> None:
    """Remove a draft with its log and spill folder, also those that a killed writer left."""
    for ending in ("", ".wal"):
        Path(f"{draft}{ending}").unlink(missing_ok=True)
    shutil.rmtree(f"{draft}.spill", ignore_errors=True)
