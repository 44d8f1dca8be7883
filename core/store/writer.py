"""Changing the store: lock, work on a copy, check it, rename it into place."""

import os
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import duckdb
from filelock import FileLock, Timeout

from ..errors import MonitorError
from ..queries import Connection, fetch, run
from . import schema
from .reader import Store

LOCK_SECONDS = 120


@contextmanager
def writing(path: Path, *, simulated: bool = False) -> Iterator[Connection]:
    """A connection to the store's next version, which takes effect only if the block ends well."""
    draft = path.with_name(f"{path.name}.draft")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(f"{path}.lock", timeout=LOCK_SECONDS):
            try:
                _discard(draft)
                version = _copy(path, draft, simulated=simulated)
                with closing(schema.connect(draft, read_only=False, memory="256MB")) as connection:
                    schema.migrate(connection, since=version)
                    schema.write_meta(connection, "simulated", str(simulated).lower())
                    yield connection
                    _check_keys(connection)
                    run(connection, "checkpoint store")
                _swap(draft, path)
            finally:
                _discard(draft)
    except Timeout as error:
        raise MonitorError("error.store_busy") from error
    except (OSError, duckdb.Error) as error:
        raise MonitorError("error.store_write", path=path, cause=error) from error


def upgrade(path: Path, *, simulated: bool) -> None:
    """Bring a store of an earlier version to the current one."""
    with writing(path, simulated=simulated):
        pass


def _copy(path: Path, draft: Path, *, simulated: bool) -> int:
    """Start the draft from the current store, and return its schema version."""
    if not path.exists():
        return 0
    current = Store(path)
    if current.simulated != simulated:
        raise MonitorError("error.store_mixing", path=path)
    shutil.copyfile(path, draft)
    return int(current.meta["schema_version"])


def _check_keys(connection: Connection) -> None:
    for table, key in schema.declared_keys(connection).items():
        series, _, last = key.rpartition(", ")
        # Weeks fit in the bits of one number, which is far cheaper than counting distinct rows.
        distinct = (
            "bit_count(bit_or(1::bigint << week))" if last == "week" else f"count(distinct {last})"
        )
        repeats = f"select 1 from {table} group by {series} having count(*) > {distinct} limit 1"
        if fetch(connection, repeats).height:
            raise MonitorError("error.store_keys", table=table)


def _swap(draft: Path, path: Path) -> None:
    with draft.open("rb+") as file:
        os.fsync(file.fileno())
    draft.replace(path)


def _discard(draft: Path) -> None:
    """Remove a draft with its log and spill folder, also those that a killed writer left."""
    for ending in ("", ".wal"):
        Path(f"{draft}{ending}").unlink(missing_ok=True)
    shutil.rmtree(f"{draft}.spill", ignore_errors=True)
