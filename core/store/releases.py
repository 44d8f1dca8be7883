"""Which release of each source's table the store holds, and which countries it held back."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import NamedTuple

from ..base.i18n import Text
from .queries import Connection, fetch, run
from .schema import write_meta

_HELD_BACK = "held_back."  # a name in `meta` is this, followed by a feed's table


class HeldRelease(NamedTuple):
    """A release of a source's table, by its `latest` week or date and the provider's time stamp."""

    feed: str
    latest: str
    stamp: str | None


class HeldBack(NamedTuple):
    """A release that was stored without some countries, with the cause for each."""

    latest: str
    stamp: str | None
    causes: Mapping[str, Text]


def record(
    connection: Connection,
    releases: Iterable[HeldRelease],
    import_id: int,
    doubts: Mapping[str, HeldBack] | None = None,
) -> bool:
    """Note the releases that an import stored, and say whether any is a new one."""
    before = _recorded(connection)
    for release in releases:
        statement = "insert or replace into downloads values ($feed, $id, $latest, $stamp)"
        run(connection, statement, id=import_id, **release._asdict())
        name = _HELD_BACK + release.feed
        if doubts and release.feed in doubts:
            write_meta(connection, name, json.dumps(doubts[release.feed], default=asdict))
        else:
            run(connection, "delete from meta where name = $name", name=name)
    return _recorded(connection) != before


def held_back(meta: Mapping[str, str]) -> dict[str, HeldBack]:
    """The countries that are held back from each feed's table, read from a store's `meta`."""
    found = {}
    for name, value in meta.items():
        if name.startswith(_HELD_BACK):
            latest, stamp, causes = json.loads(value)
            causes = {region: Text(**cause) for region, cause in causes.items()}
            found[name.removeprefix(_HELD_BACK)] = HeldBack(latest, stamp, causes)
    return found


def _recorded(connection: Connection) -> list[object]:
    queries = ("select feed, latest, stamp from downloads order by feed", "from meta order by name")
    return [fetch(connection, query).rows() for query in queries]
