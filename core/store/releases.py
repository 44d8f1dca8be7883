"""Which release of each source's table the store holds."""

from collections.abc import Iterable
from typing import NamedTuple

from .queries import Connection, fetch, run


class Held(NamedTuple):
    feed: str
    latest: str
    stamp: str | None


def record(connection: Connection, releases: Iterable[Held], import_id: int) -> bool:
    """Note the releases that an import stored, and say whether any is a new one."""
    query = "select feed, latest, stamp from downloads order by feed"
    before = fetch(connection, query).rows()
    for release in releases:
        statement = "insert or replace into downloads values ($feed, $id, $latest, $stamp)"
        run(connection, statement, id=import_id, **release._asdict())
    return fetch(connection, query).rows() != before
