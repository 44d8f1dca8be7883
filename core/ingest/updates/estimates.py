"""Downloading INE's estimates of the weeks that Eurostat lacks, or has only counted early."""

import datetime as dt
from typing import NamedTuple

import polars as pl

from ...base.errors import Failure, MonitorError
from ...domain.batch import Batch
from ...domain.datasets import Feed
from ...domain.weeks import Week, week_number
from ...sources.ine import api as ine_api
from . import comparison
from .checks import findings
from .feeds import FIRST_WEEK, Download
from .run import Run


class StoredRelease(NamedTuple):
    """What the store has from a table, read before another table's arrival can replace it."""

    latest: str
    """Its last week, or nothing if none of its cells is stored."""
    totals: pl.DataFrame

    @classmethod
    def of(cls, run: Run, feed: Feed) -> "StoredRelease":
        store = run.stored()
        query = "select 1 from deaths where feed = $table limit 1"
        is_stored = store and store.query(query, table=feed.table).height
        return cls(
            run.stored_reach(feed) if is_stored else "", comparison.stored_totals(store, feed)
        )


def fetch(run: Run, feed: Feed, first: Week, stored: StoredRelease) -> Download | None:
    """The weeks from `first` on. None if the table has none, or none worth a large download."""
    if feed.totals_only:
        download = _totals(run, feed, first)
    else:
        download = _by_sex_and_age(run, feed, first, stored)
    # Outside the fallbacks: an implausible revision would be the same by any route.
    return download and run.compared(download, stored.totals)


def _totals(run: Run, feed: Feed, first: Week) -> Download | None:
    """The table is small: its whole history is one file of a few megabytes."""
    if first == FIRST_WEEK:
        route, fallback, note = _from_csv, _from_json, "ine.trying_json"
    else:
        route, fallback, note = _from_json, _from_csv, "ine.trying_csv"
    try:
        return route(run, feed, first)
    except MonitorError as error:
        run.trouble(note, feed, error)
    return fallback(run, feed, first)


def _by_sex_and_age(run: Run, feed: Feed, first: Week, stored: StoredRelease) -> Download | None:
    """The table is 500 MB, as one file or as the JSON of all years, so either needs news."""
    if first == FIRST_WEEK and not _has_news(run, feed, first, stored):
        return None
    try:
        return _from_json(run, feed, first)
    except MonitorError as error:
        if not _has_news(run, feed, first, stored):
            run.trouble("ine.no_news", feed, error)
            return None
        run.trouble("ine.trying_csv", feed, error)
    return _from_csv(run, feed, first)


def _has_news(run: Run, feed: Feed, first: Week, stored: StoredRelease) -> bool:
    """Whether the table has a wanted week that is not stored. If INE will not say, it may have."""
    try:
        latest = _latest(run, feed)
    except MonitorError:
        return True
    return latest >= str(first) and (run.force or latest > stored.latest)


def _latest(run: Run, feed: Feed) -> str:
    return Download(feed, ine_api.latest(run.client, feed)).latest


def _from_json(run: Run, feed: Feed, first: Week) -> Download | None:
    batches = ine_api.read_weeks(run.client, feed, first, Week.of(dt.date.today()))
    # Nothing in these weeks means a table that is no longer updated, if its last week agrees.
    if not batches and _latest(run, feed) >= str(first):
        raise Failure("ine.no_data", table=feed.table)
    with run.heavy:
        return _sound(run, feed, batches, first)


def _from_csv(run: Run, feed: Feed, first: Week) -> Download | None:
    with ine_api.csv_file(run.client, feed.table) as reply, run.heavy:
        return _sound(run, feed, ine_api.read_csv(reply, feed.table, first.year), first)


def _sound(run: Run, feed: Feed, batches: list[Batch], first: Week) -> Download | None:
    rows = Download(feed, batches).own().rows.filter(week_number() >= first.number)
    if rows.is_empty():
        return None
    # The JSON says so and the CSV cannot. The mark must not depend on the route.
    download = Download(feed, [Batch(feed.table, deaths=rows.with_columns(provisional=True))])
    run.weigh(feed, findings(download))
    return download
