"""Asking each source how far it goes, at most once an hour."""

import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ...base.errors import MonitorError
from ...base.i18n import Text
from ...base.settings import offline
from ...domain.datasets import DEFAULT_DATASET, FEEDS, Feed
from . import journal
from .feeds import Download

if TYPE_CHECKING:
    from ...sources.http import Client

EVERY_SECONDS = 3600
_PATIENCE = 10


@dataclass(frozen=True)
class Probe:
    at: float
    latest: str | None = None
    stamp: str | None = None
    problem: Text | None = None


def probes(path: Path) -> dict[str, Probe]:
    """The last answers, by table."""
    with suppress(AttributeError, TypeError, KeyError):
        return {
            table: Probe(**found | {"problem": found["problem"] and Text(**found["problem"])})
            for table, found in journal.read(path, "sources").items()
        }
    return {}


def feeds_of(datasets: Iterable[str]) -> list[Feed]:
    """The default dataset's feeds, and those of the other datasets that are in use."""
    return [feed for feed in FEEDS if feed.dataset in {DEFAULT_DATASET, *datasets}]


def due(path: Path, feeds: Iterable[Feed]) -> list[Feed]:
    if offline():
        return []
    asked = {table: probe.at for table, probe in probes(path).items()}
    return [feed for feed in feeds if abs(time.time() - asked.get(feed.table, 0)) >= EVERY_SECONDS]


def refresh(path: Path, feeds: Iterable[Feed]) -> None:
    from ...sources.http import Client, default_patience

    client = Client(min(_PATIENCE, default_patience()), timeouts_allowed=1)
    for feed in feeds:
        found = probes(path) | {feed.table: ask(client, feed)}
        journal.write(path, "sources", {table: asdict(probe) for table, probe in found.items()})


def ask(client: "Client", feed: Feed) -> Probe:
    from ...sources.eurostat import api as eurostat_api
    from ...sources.eurostat.islands import areas_of
    from ...sources.ine import api as ine_api
    from .datasets import world

    stamp = None
    try:
        if feed.source == "eurostat":
            batches, stamp = eurostat_api.totals(client, feed.table, areas_of(feed.dataset))
        elif feed.source == "ine":
            batches = ine_api.latest(client, feed)
        else:
            batches = world.fetch(client).batches  # one small file, with nothing cheaper to ask
    except MonitorError as error:
        return Probe(time.time(), problem=error.text)
    return Probe(time.time(), Download(feed, batches).latest or None, stamp)
