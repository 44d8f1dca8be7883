"""What the sources have against what is stored."""

import datetime as dt
from pathlib import Path
from typing import Any

import polars as pl

from ...base.i18n import Translator
from ...domain.datasets import DATASETS, FEEDS, Feed, dataset_label
from ...present.data_age import ago
from ...present.periods import period_label
from ...query import catalog
from ...store import Store, cached
from ...store.queries import sql
from . import holding_back
from .feeds import ESTIMATES, TOTAL_ESTIMATES
from .newest_weeks import replaced_counts
from .probe import Probe, feeds_of, probes

_PERIODS = ("available", "stored", "first_provisional")
_RESERVES = (*(feed.table for feed in FEEDS if feed.spare), TOTAL_ESTIMATES.table)
_SCHEMA = pl.Schema(
    dict.fromkeys(("dataset", "measure", "source", "table"), pl.String())
    | dict.fromkeys(_PERIODS, pl.String())
    | dict.fromkeys(("last_update", "checked"), pl.Datetime("ms"))
    | {"new": pl.Boolean(), "problem": pl.String(), "held_back": pl.String()}
)


def feeds(store: Store | None) -> list[Feed]:
    return feeds_of(catalog.datasets(store) if store else ())


def sources(path: Path, store: Store | None, t: Translator) -> pl.DataFrame:
    """One row a source: the latest period available and stored, and the last update."""
    found = probes(path)
    doubts = holding_back.in_store(store)
    rows = []
    for feed in feeds(store):
        probe = found.get(feed.table)
        held = _held(store, feed) if store else {}
        download = _downloads(store).get(feed.table, {}) if store else {}
        new = _is_new(store, feed, probe) if probe and probe.latest else None
        rows.append(
            feed._asdict()
            | {
                "available": probe and probe.latest,
                "stored": held.get("stored"),
                "first_provisional": held.get("first_provisional"),
                "last_update": download.get("imported_at"),
                "checked": probe
                and dt.datetime.fromtimestamp(probe.at, dt.UTC).replace(tzinfo=None),
                "new": feed in doubts or new,
                "problem": probe and probe.problem and t(probe.problem),
                "held_back": " ".join(doubts[feed].causes) if feed in doubts else None,
            }
        )
    return pl.DataFrame(rows, _SCHEMA)


def news(path: Path, store: Store, dataset: str) -> list[Feed]:
    """The sources of a dataset that had something new when they were last asked."""
    found = probes(path)
    asked = [feed for feed in feeds(store) if feed.dataset == dataset and feed.table in found]
    return [feed for feed in asked if _is_new(store, feed, found[feed.table])]


def how_current(path: Path, store: Store, dataset: str, t: Translator) -> str:
    """One sentence on how far a dataset's deaths go, and whether an update would bring more."""
    name, weeks = dataset_label(dataset), catalog.dataset(store, dataset)
    if store.simulated:
        return t("data_page.answer_simulated", dataset=name, first=weeks.first, last=weeks.last)
    key = "updates.how_current_news" if news(path, store, dataset) else "updates.how_current"
    return t(key, dataset=name, day=weeks.last.sunday, ago=ago(t, weeks.last))


def in_words(path: Path, store: Store | None, t: Translator) -> pl.DataFrame:
    """`sources` for a page."""
    rows = []
    for row in sources(path, store, t).iter_rows(named=True):
        state = {True: "new", False: "current", None: "silent" if row["checked"] else "unasked"}
        unused = row["table"] in _RESERVES and not (row["stored"] or row["problem"] or row["new"])
        status = "spare" if unused else "held_back" if row["held_back"] else state[row["new"]]
        rows.append(
            {"source": t(f"feed.{row['table']}")}
            | {name: row[name] and period_label(t, row[name]) for name in _PERIODS}
            | {
                "last_update": row["last_update"] and t.date(row["last_update"]),
                "status": t(f"updates.{status}"),
                "problem": row["problem"],
            }
        )
    return pl.DataFrame(rows, dict.fromkeys(rows[0], pl.String))


def _is_new(store: Store | None, feed: Feed, probe: Probe) -> bool:
    """Whether an update would bring anything. Countries that are held back it would not."""
    if not probe.latest or store is None:
        return bool(probe.latest)
    download = _downloads(store).get(feed.table)
    if download and not feed.spare:
        if doubts := holding_back.in_store(store).get(feed):
            download = download | {"latest": doubts.latest, "stamp": doubts.stamp}
        asked_since = probe.at > download["imported_at"].replace(tzinfo=dt.UTC).timestamp()
        revised = asked_since and probe.stamp not in (None, download["stamp"])
        if feed.essential or probe.latest <= download["latest"]:
            return revised or probe.latest > download["latest"]
        if feed.measure == "population":
            return True
    # Otherwise it counts only if it goes beyond the tables that are as good.
    rivals = [one for one in DATASETS[feed.dataset].feeds if one.measure == feed.measure]
    if feed.essential or feed == ESTIMATES:
        rivals = [one for one in rivals if one.essential or one == feed]
    return probe.latest > max(_reach(store, one) for one in rivals)


def _reach(store: Store, feed: Feed) -> str:
    """How far a table was downloaded, or else imported."""
    if download := _downloads(store).get(feed.table):
        return str(download["latest"])
    return "" if feed.estimates else _held(store, feed).get("stored", "")


def _held(store: Store, feed: Feed) -> dict[str, Any]:
    """How far the feed's own cells go. Without any, those imported from its provider."""
    rows = _holdings(store).filter(dataset=feed.dataset, measure=feed.measure, source=feed.source)
    own = rows.filter(feed=feed.table)
    if own.is_empty() and feed != TOTAL_ESTIMATES:
        own = rows.filter(feed="", provisional_table=feed.provisional)
    held = own.row(0, named=True) if own.height else {}
    if held and feed.essential and feed.source == "eurostat":
        # Its last weeks have arrived, even where INE's estimates stand in their place.
        last_weeks = map(str, replaced_counts(store, feed.dataset).values())
        held["stored"] = max([held["stored"], *last_weeks])
    return held


@cached
def _holdings(store: Store) -> pl.DataFrame:
    return store.query(sql("tables/feeds"))


@cached
def _downloads(store: Store) -> dict[str, dict[str, Any]]:
    return {row["feed"]: row for row in store.query(sql("tables/downloads")).iter_rows(named=True)}
