"""The store's format: versions, migrations and keys."""

import tempfile
from pathlib import Path
from uuid import uuid4

import duckdb

from ..base.errors import Failure
from .queries import SQL, Connection, fetch, run

# Pinned, so that upgrading DuckDB never changes the file format by accident.
STORAGE_VERSION = "v2.0.0"


class StoreDamaged(Failure):
    """The file cannot be read as a store. The sentence quotes the database's own message."""

    def __init__(self, path: Path | str, cause: object) -> None:
        super().__init__("error.store_damaged", path=path, cause=cause)


def migrations() -> dict[int, list[Path]]:
    """The scripts that lead to each version. A new store runs them all."""
    scripts: dict[int, list[Path]] = {}
    for path in sorted((SQL / "migrations").glob("*.sql")):
        scripts.setdefault(int(path.name[:3]), []).append(path)
    return scripts


def current_version() -> int:
    return max(migrations())


def connect(path: Path, *, read_only: bool, memory: str) -> Connection:
    """Attach the file as `store`.

    `duckdb.connect(path)` would go on serving the old file after a new one is renamed over it.
    """
    # DuckDB makes this folder only if it runs out of memory, and removes it when it closes.
    spill = (
        Path(tempfile.gettempdir(), f"mortality-{uuid4().hex}") if read_only else f"{path}.spill"
    )
    connection = duckdb.connect(
        config={
            "memory_limit": memory,
            "autoinstall_known_extensions": False,
            "temp_directory": str(spill),
        }
    )
    options = "read_only" if read_only else f"storage_version '{STORAGE_VERSION}'"
    literal = str(path).replace("'", "''")  # ATTACH takes no parameters
    try:
        run(connection, f"attach '{literal}' as store (type duckdb, {options}); use store")
    except duckdb.Error:
        connection.close()
        raise
    return connection


def memory_limit(connection: Connection) -> int:
    """The connection's memory limit in bytes."""
    query = "select parse_formatted_bytes(current_setting('memory_limit'))::bigint"
    return int(fetch(connection, query).item())


def read_meta(connection: Connection, path: Path) -> dict[str, str]:
    """The store's `meta`. A store without a version, or of a newer one, is refused."""
    meta = dict(fetch(connection, "select name, value from meta").iter_rows())
    if not meta.get("schema_version", "").isdigit():
        raise StoreDamaged(path, "no schema version")
    if int(meta["schema_version"]) > current_version():
        raise Failure(
            "error.store_newer", path=path, found=meta["schema_version"], known=current_version()
        )
    return meta


def write_meta(connection: Connection, name: str, value: str) -> None:
    run(connection, "insert or replace into meta values ($name, $value)", name=name, value=value)


def migrate(connection: Connection, since: int) -> None:
    """Run the migrations that follow version `since`."""
    for version, scripts in migrations().items():
        if version > since:
            for script in scripts:
                run(connection, script.read_text("utf-8"))
            write_meta(connection, "schema_version", str(version))


def declared_keys(connection: Connection) -> dict[str, str]:
    """The key columns of each table that declares them in its comment."""
    tables = "select table_name, comment[6:] from duckdb_tables() where comment like 'key: %'"
    return dict(fetch(connection, tables).iter_rows())
