"""Why a dataset's deaths are old, as far as its store and the updates' journal can tell."""

import datetime as dt
from dataclasses import replace

from ...base.errors import NoData
from ...base.i18n import Text, say
from ...base.settings import offline
from ...domain.datasets import DATASETS, Feed
from ...domain.selection import Selection
from ...findings.data_age import is_old, last_week
from ...query.resolution import resolve
from ...store import Store, cached
from . import freshness, holding_back, journal
from .checks import together
from .datasets import downloadable
from .feeds import ESTIMATES
from .probe import probes


def why_stale(store: Store, selection: Selection) -> Text | None:
    """None if the totals of the selection's regions are recent."""
    if store.simulated or not is_old(last_week(store, _totals(store, selection))):
        return None
    name = selection.dataset
    if name not in downloadable():
        return say("stale.imported")
    # The totals reach as far without the table by sex and age.
    feeds = [f for f in DATASETS[name].feeds if f.measure == "deaths" and f != ESTIMATES]
    obstacle = _held_back(store, selection) or _obstacle(store, name, feeds)
    if not _was_downloaded(store, name):
        return together(filter(None, [say("stale.imported"), obstacle]))
    return obstacle or _last_heard(store, feeds)


def _totals(store: Store, selection: Selection) -> Selection:
    totals = replace(selection, sex="T", ages=())
    try:
        return resolve(store, totals).selection
    except NoData:  # a table of one sex
        return selection


@cached
def _was_downloaded(store: Store, dataset: str) -> bool:
    """Cells do not know their feed in every store of an earlier release."""
    query = """select feed from downloads where feed in (select unnest($tables::text[]))
        union all (select feed from deaths where dataset = $dataset and feed <> '' limit 1)"""
    tables = [feed.table for feed in DATASETS[dataset].feeds if feed.measure == "deaths"]
    return store.query(query, dataset=dataset, tables=tables).height > 0


def _held_back(store: Store, selection: Selection) -> Text | None:
    held = holding_back.in_store(store, selection.dataset)
    codes = {code for feed, doubts in held.items() if feed.essential for code in doubts.causes}
    names = [region.name for region in resolve(store, selection).regions if region.code in codes]
    return say("stale.held_back", regions=names) if names else None


def _obstacle(store: Store, dataset: str, feeds: list[Feed]) -> Text | None:
    """What stands between the store and newer figures."""
    if offline():
        return say("stale.offline")
    last = journal.progress(store.path)
    if last and last.dataset == dataset:
        day = dt.datetime.fromtimestamp(last.finished, dt.UTC).date()
        if last.running:
            return say("stale.running")
        missing = [feed for feed in feeds if feed.table in last.missing]
        if last.state != "done" and not (last.changed and missing):
            return say("stale.refused" if last.overridable else "stale.failed", day=day)
        if missing:
            return say("stale.partly", day=day, feeds=missing)
    news = freshness.news(store.path, store, dataset)
    return say("stale.news") if any(feed.measure == "deaths" for feed in news) else None


def _last_heard(store: Store, feeds: list[Feed]) -> Text:
    """When every source was last known to have nothing newer."""
    answers, times = probes(store.path), []
    last = journal.progress(store.path)
    for feed in feeds:
        answer = answers.get(feed.table)
        answered = answer.at if answer and answer.latest else 0
        updated = last.finished if last and last.dataset == feed.dataset else 0
        if answer and answer.problem and answer.at > updated:
            return say("stale.silent", feed=feed)
        times.append(max(answered, updated))
    if not times or not min(times):
        return say("stale.unasked")
    return say("stale.nothing_newer", day=dt.datetime.fromtimestamp(min(times), dt.UTC).date())
