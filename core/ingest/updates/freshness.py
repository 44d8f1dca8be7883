"""What the sources have against what is stored."""

import datetime as dt
from pathlib import Path
from typing import Any

import polars as pl

from ...base.i18n import Translator
from ...domain.datasets import Feed
from ...present.inventory import period_label
from ...query.catalog import datasets
from ...store import Store, cached
from ...store.queries import sql
from .feeds import PROVISIONAL_POPULATION, SPARE_POPULATION
from .probe import Probe, feeds_of, probes

_PERIODS = ("available", "stored", "first_provisional")
_SCHEMA = pl.Schema(
    dict.fromkeys(("dataset", "measure", "source", "table"), pl.String())
    | dict.fromkeys(_PERIODS, pl.String())
    | dict.fromkeys(("last_update", "checked"), pl.Datetime("ms"))
    | {"new": pl.Boolean(), "problem": pl.String()}
)


def feeds(store: Store | None) -> list[Feed]:
    return feeds_of(datasets(store) if store else ())


def sources(path: Path, store: Store | None, t: Translator) -> pl.DataFrame:
    """One row a source: the latest period available and stored, and the last update."""
    found = probes(path)
    rows = []
    for feed in feeds(store):
        probe = found.get(feed.table)
        held = _held(store, feed) if store else {}
        download = _downloads(store).get(feed.table, {}) if store else {}
        rows.append(
            feed._asdict()
            | {
                "available": probe and probe.latest,
                "stored": held.get("stored"),
                "first_provisional": held.get("first_provisional"),
                "last_update": download.get("imported_at"),
                "checked": probe
                and dt.datetime.fromtimestamp(probe.at, dt.UTC).replace(tzinfo=None),
                "new": _is_new(store, feed, probe) if probe and probe.latest else None,
                "problem": probe and probe.problem and t(probe.problem),
            }
        )
    return pl.DataFrame(rows, _SCHEMA)


def news(path: Path, store: Store, dataset: str) -> list[Feed]:
    """The sources of a dataset that had something new when they were last asked."""
    found = probes(path)
    asked = [feed for feed in feeds(store) if feed.dataset == dataset and feed.table in found]
    return [feed for feed in asked if _is_new(store, feed, found[feed.table])]


def in_words(path: Path, store: Store | None, t: Translator) -> pl.DataFrame:
    """`sources` for a page."""
    rows = []
    for row in sources(path, store, t).iter_rows(named=True):
        state = {True: "new", False: "current", None: "silent" if row["checked"] else "unasked"}
        spare = row["table"] == SPARE_POPULATION.table and not (row["stored"] or row["problem"])
        rows.append(
            {"source": t(f"feed.{row['table']}")}
            | {name: row[name] and period_label(t, row[name]) for name in _PERIODS}
            | {
                "last_update": row["last_update"] and t.date(row["last_update"]),
                "status": t(
                    "updates.spare" if spare and not row["new"] else f"updates.{state[row['new']]}"
                ),
                "problem": row["problem"],
            }
        )
    return pl.DataFrame(rows, dict.fromkeys(rows[0], pl.String))


def _is_new(store: Store | None, feed: Feed, probe: Probe) -> bool:
    if not probe.latest or store is None:
        return bool(probe.latest)
    download = _downloads(store).get(feed.table)
    if download and feed != SPARE_POPULATION:
        asked_since = probe.at > download["imported_at"].replace(tzinfo=dt.UTC).timestamp()
        revised = asked_since and probe.stamp not in (None, download["stamp"])
        if feed.essential or probe.latest <= download["latest"]:
            return revised or probe.latest > download["latest"]
        if feed.measure == "population":
            return True
    # Otherwise it counts only if it goes beyond what any source has given.
    held = _holdings(store).filter(dataset=feed.dataset, measure=feed.measure)
    if feed.essential:
        held = held.filter(pl.col("source") != "ine")
    return probe.latest > max(held["stored"], default="")


def _held(store: Store, feed: Feed) -> dict[str, Any]:
    rows = _holdings(store).filter(
        dataset=feed.dataset,
        measure=feed.measure,
        source=feed.source,
        provisional_table=feed == PROVISIONAL_POPULATION,
    )
    return rows.row(0, named=True) if rows.height else {}


@cached
def _holdings(store: Store) -> pl.DataFrame:
    return store.query(sql("tables/feeds"))


@cached
def _downloads(store: Store) -> dict[str, dict[str, Any]]:
    return {row["feed"]: row for row in store.query(sql("tables/downloads")).iter_rows(named=True)}
