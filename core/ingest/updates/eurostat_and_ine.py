"""Spain at any level: Eurostat's deaths, INE's population, and its estimates of the weeks since.

The tables are the dataset's `feeds`.
"""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from functools import partial

import polars as pl

from ...base.errors import MonitorError
from ...base.i18n import say
from ...domain.ages import OPEN
from ...domain.batch import Batch
from ...domain.datasets import DATASETS, Feed
from ...domain.weeks import Week, week_number
from ...sources.eurostat.api import FIRST_YEAR
from ...sources.http import Unavailable
from ...store.queries import sql
from . import estimates, eurostat, ine, spare_population
from .feeds import Download
from .run import Run

GRACE_SECONDS = 4.0
"""How long Eurostat's deaths wait for INE before they are stored without it."""

Pending = dict[Feed, Future[Download | None]]


def update(run: Run) -> None:
    last_known: Future[Week] = Future()
    of_ine = [feed for feed in DATASETS[run.progress.dataset].feeds if feed.source == "ine"]
    # Population first. Then the table of totals: it is small, and known to be current.
    of_ine.sort(key=lambda feed: (feed.estimates, not feed.totals_only))
    tasks: dict[Feed, Callable[[], Download | None]] = {
        feed: partial(estimates.fetch, run, feed, last_known.result)
        if feed.estimates
        else partial(ine.population, run, feed)
        for feed in of_ine
    }
    with _in_the_background(run, tasks) as pending:
        try:
            _gather(run, pending, last_known)
        finally:
            last_known.cancel()


def _gather(run: Run, pending: Pending, last_known: Future[Week]) -> None:
    main, *by_age = (feed for feed in DATASETS[run.progress.dataset].feeds if feed.essential)
    first_table, outage = None, None
    try:
        first_table = eurostat.fetch(run, main, bar=(0.02, 0.05 if by_age else 0.5))
    except Unavailable as error:
        outage = error
        run.go_without(main, error)
    last_known.set_result(_last_known(run, main, first_table))
    deaths = list(filter(None, [first_table, *(_ages(run, feed) for feed in by_age if not outage)]))
    del first_table
    spare_asked = False
    run.step(0.55, "step.waiting")
    if deaths and wait(pending.values(), GRACE_SECONDS).not_done:
        first = [*deaths, *_arrived(run, pending)]
        if spare_population.is_needed(run, first):
            first += spare_population.fetch(run)
            spare_asked = True
        run.step(0.6, "step.storing_first")
        run.store(*first)
        deaths, first = [], []
        run.step(0.8, "step.waiting_more")
    wait(pending.values())
    rest = [*deaths, *_arrived(run, pending)]
    if outage and not _has_deaths(run, rest):
        raise _nothing(run, outage)
    if not (spare_asked or outage) and spare_population.is_needed(run, rest):
        rest += spare_population.fetch(run)
    run.step(0.85, "step.storing")
    run.store(*rest)
    if outage and not any(report.changed for report in run.reports):
        raise _nothing(run, outage)
    sources = spare_population.years_held(run, [])["source"]
    if sources.is_empty():
        run.note(say("update.no_population"))
    elif (sources == "eurostat").any():
        run.note(say("update.spare_population"))


def _ages(run: Run, feed: Feed) -> Download | None:
    """A second table's age groups. The totals are the first's alone, so no cell has two sources."""
    with run.optional(feed):
        if download := eurostat.fetch(run, feed, bar=(0.05, 0.5)):
            with run.heavy:
                return download.where((pl.col("age_from") != 0) | (pl.col("age_to") != OPEN))
    return None


@contextmanager
def _in_the_background(
    run: Run, tasks: dict[Feed, Callable[[], Download | None]]
) -> Iterator[Pending]:
    """Ask INE for one table after another, on a thread that nobody is obliged to wait for."""
    pending: Pending = {feed: Future() for feed in tasks}

    def work(futures: Pending) -> None:
        while futures:
            feed = next(iter(futures))
            future, result = futures.pop(feed), None
            if future.set_running_or_notify_cancel():
                try:
                    with run.optional(feed):
                        result = tasks[feed]()
                    future.set_result(result)
                except BaseException as error:
                    future.set_exception(error)

    thread = threading.Thread(target=work, args=(dict(pending),), name="ine", daemon=True)
    thread.start()
    try:
        yield pending
    finally:
        for future in pending.values():
            future.cancel()
        # Python aborts if it exits while a thread is in native code. One on a socket is harmless.
        run.client.closed = True
        thread.join(2)
        with run.heavy:
            pass


def _arrived(run: Run, pending: Pending) -> list[Download]:
    """Take what is ready out of `pending`."""
    ready = [pending.pop(feed).result() for feed in list(pending) if pending[feed].done()]
    return estimates.reconciled(run, _definitive_first(list(filter(None, ready))))


def _definitive_first(downloads: list[Download]) -> list[Download]:
    """Without the provisional quarters that are definitive by now."""
    definitive = max((one.latest for one in downloads if one.feed.definitive), default="")
    kept = []
    for one in downloads:
        if one.feed.provisional:
            rows = one.rows.filter(pl.col("date").cast(pl.String) > definitive)
            one = Download(one.feed, [Batch(one.feed.table, population=rows)])
        if one.rows.height:
            kept.append(one)
    return kept


def _last_known(run: Run, feed: Feed, deaths: Download | None) -> Week:
    """The last week that Eurostat has for every region."""
    regions = len(DATASETS[feed.dataset].listed)
    if deaths:
        totals = deaths.rows.filter(sex="T", age_from=0, age_to=OPEN)
        weeks = totals.group_by(number=week_number()).len()
        last = weeks.filter(pl.col("len") >= regions).select(pl.max("number")).item()
    else:
        store = run.stored()
        query = sql("store/last_firm_week")
        last = store and store.query(query, regions=regions, **feed._asdict()).item()
    return Week.numbered(last) if last else Week(FIRST_YEAR, 1).plus(-1)


def _has_deaths(run: Run, downloads: list[Download]) -> bool:
    store = run.stored()
    query = "select 1 from deaths where dataset = $dataset limit 1"
    is_stored = bool(store and store.query(query, dataset=run.progress.dataset).height)
    return is_stored or any(one.feed.estimates for one in downloads)


def _nothing(run: Run, outage: MonitorError) -> MonitorError:
    if run.client.reached:
        return MonitorError("update.no_deaths", cause=outage.text)
    return MonitorError("update.no_network")
