"""Spain: Eurostat's deaths, INE's population, and INE's estimates of the weeks since."""

import datetime as dt
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from functools import partial

import polars as pl

from ....base.errors import MonitorError
from ....base.i18n import say
from ....domain.ages import OPEN
from ....domain.batch import Batch
from ....domain.datasets import Feed
from ....domain.regions import communities
from ....domain.weeks import Week, week_number
from ....sources.eurostat.api import FIRST_YEAR
from ....sources.http import Unavailable
from ....store.queries import sql
from .. import estimates, eurostat, ine
from ..feeds import (
    DEATHS,
    ESTIMATES,
    POPULATION,
    PROVISIONAL_POPULATION,
    SPARE_POPULATION,
    TOTAL_ESTIMATES,
    Download,
)
from ..run import Run

GRACE_SECONDS = 4.0
"""How long Eurostat's deaths wait for INE before they are stored without it."""

Pending = dict[Feed, Future[Download | None]]


def update(run: Run) -> None:
    last_known: Future[Week] = Future()
    tasks: dict[Feed, Callable[[], Download | None]] = {
        POPULATION: partial(ine.population, run, POPULATION),
        PROVISIONAL_POPULATION: partial(ine.population, run, PROVISIONAL_POPULATION),
        # The small table first: it is the one that is known to be current.
        TOTAL_ESTIMATES: partial(estimates.fetch, run, TOTAL_ESTIMATES, last_known.result),
        ESTIMATES: partial(estimates.fetch, run, ESTIMATES, last_known.result),
    }
    with _in_the_background(run, tasks) as pending:
        try:
            _gather(run, pending, last_known)
        finally:
            last_known.cancel()


def _gather(run: Run, pending: Pending, last_known: Future[Week]) -> None:
    deaths, outage = None, None
    try:
        deaths = eurostat.fetch(run, DEATHS, tuple(communities()), years=5, bar=(0.02, 0.5))
    except Unavailable as error:
        outage = error
        run.go_without(DEATHS, error)
    last_known.set_result(_last_known(run, deaths))
    spare_asked = False
    run.step(0.55, "step.waiting")
    if deaths and wait(pending.values(), GRACE_SECONDS).not_done:
        first = [deaths, *_arrived(run, pending)]
        if _lacks_population(run, first):
            first += _spare_population(run)
            spare_asked = True
        run.step(0.6, "step.storing_first")
        run.store(*first)
        deaths, first = None, []
        run.step(0.8, "step.waiting_more")
    wait(pending.values())
    rest = [*filter(None, [deaths]), *_arrived(run, pending)]
    if outage and not _has_deaths(run, rest):
        raise _nothing(run, outage)
    if not (spare_asked or outage) and _lacks_population(run, rest):
        rest += _spare_population(run)
    run.step(0.85, "step.storing")
    run.store(*rest)
    if outage and not any(report.changed for report in run.reports):
        raise _nothing(run, outage)
    sources = _population_years(run, [])["source"]
    if sources.is_empty():
        run.note(say("update.no_population"))
    elif (sources == "eurostat").any():
        run.note(say("update.spare_population"))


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
    definitive = max((one.latest for one in downloads if one.feed == POPULATION), default="")
    kept = []
    for one in downloads:
        if one.feed == PROVISIONAL_POPULATION:
            rows = one.rows.filter(pl.col("date").cast(pl.String) > definitive)
            one = Download(one.feed, [Batch(one.feed.table, population=rows)])
        if one.rows.height:
            kept.append(one)
    return kept


def _population_years(run: Run, downloads: list[Download]) -> pl.DataFrame:
    """`source, year` of the population that is stored or has arrived for every community."""
    found = [
        (one.feed.source, year)
        for one in downloads
        if one.feed.measure == "population"
        for year in one.rows["date"].dt.year().unique()
    ]
    if store := run.stored():
        dates = store.query(sql("store/population_dates"), dataset=POPULATION.dataset)
        whole = dates.group_by("source", "date").len().filter(pl.col("len") >= len(communities()))
        found += whole.select("source", pl.col("date").dt.year()).rows()
    return pl.DataFrame(found, {"source": pl.String, "year": pl.Int64}, orient="row")


def _lacks_population(run: Run, downloads: list[Download]) -> bool:
    """Whether Eurostat's population could add to INE's, or to an imported one."""
    years: set[int] = set(
        _population_years(run, downloads).filter(pl.col("source") != "eurostat")["year"]
    )
    if not years or len(years) <= max(years) - min(years):
        return True
    if any(one.feed == POPULATION for one in downloads):
        return min(years) > FIRST_YEAR + 2  # INE's series once began in 2002
    return min(years) > FIRST_YEAR + 2 or max(years) < dt.date.today().year - 1


def _spare_population(run: Run) -> list[Download]:
    with run.optional(SPARE_POPULATION):
        geo = tuple(communities())
        if download := eurostat.fetch(run, SPARE_POPULATION, geo, years=40, bar=(0.55, 0.6)):
            return [_where_unknown(run, download)]
    return []


def _where_unknown(run: Run, spare: Download) -> Download:
    """Without the dates that the store has from elsewhere, which an update would replace."""
    if (store := run.stored()) is None:
        return spare
    dates = store.query(sql("store/population_dates"), dataset=spare.feed.dataset)
    return spare.without(dates.filter(pl.col("source") != spare.feed.source).drop("source"))


def _last_known(run: Run, deaths: Download | None) -> Week:
    """The last week that Eurostat has for every community."""
    regions = len(communities())
    if deaths:
        totals = deaths.rows.filter(sex="T", age_from=0, age_to=OPEN)
        weeks = totals.group_by(number=week_number()).len()
        last = weeks.filter(pl.col("len") >= regions).select(pl.max("number")).item()
    else:
        store = run.stored()
        query = sql("store/last_firm_week")
        last = store and store.query(query, regions=regions, **DEATHS._asdict()).item()
    return Week.numbered(last) if last else Week(FIRST_YEAR, 1).plus(-1)


def _has_deaths(run: Run, downloads: list[Download]) -> bool:
    store = run.stored()
    query = "select 1 from deaths where dataset = 'spain' limit 1"
    return any(one.feed.estimates for one in downloads) or bool(store and store.query(query).height)


def _nothing(run: Run, outage: MonitorError) -> MonitorError:
    if run.client.reached:
        return MonitorError("update.no_deaths", cause=outage.text)
    return MonitorError("update.no_network")
