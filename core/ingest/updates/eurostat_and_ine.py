"""Spain at any level: Eurostat's deaths, INE's population, and its estimates of the weeks since.

The tables are the dataset's `feeds`. Each stands or falls alone, and is stored when it arrives.
"""

from concurrent.futures import Future
from functools import partial

import polars as pl

from ...base.i18n import say
from ...domain.ages import OPEN
from ...domain.datasets import DATASETS, Feed
from ...domain.weeks import Week
from ...query.catalog import datasets
from ...sources.http import Unavailable, Unreachable
from . import estimates, eurostat, ine, newest_weeks, spare_population
from .estimates import StoredRelease
from .feeds import FIRST_WEEK, Download
from .run import Refused, Run
from .side_by_side import Downloads, side_by_side
from .storing import Storing


def update(run: Run) -> None:
    feeds = DATASETS[run.progress.dataset].feeds
    main = next(feed for feed in feeds if feed.essential)
    spare: Feed | None = next(feed for feed in feeds if feed.spare)
    storing = Storing(run, main)
    with side_by_side(run) as downloads:
        _start(run, downloads, feeds)
        while downloads.pending:
            storing.store(downloads.next_arrivals())
            if spare and main not in downloads.pending:  # Eurostat wants one request at a time
                if spare_population.is_needed(run):
                    downloads.start(spare, partial(spare_population.fetch, run, spare))
                spare = None
            if downloads.pending:
                run.step(0, "step.waiting", feeds=list(downloads.pending))
    _require_deaths(run, main)


def _start(run: Run, downloads: Downloads, feeds: tuple[Feed, ...]) -> None:
    """Start all but the spare population.

    The estimates go on from Eurostat's stored weeks, which stay if its new release is refused.
    If there are none, the small table of totals brings its whole history, and only the large one
    waits to see how far Eurostat goes.
    """
    main, *by_age = (feed for feed in feeds if feed.essential)
    by_stored = FIRST_WEEK if run.force else newest_weeks.first_to_estimate(run.stored(), main)
    by_download: Future[Week] = Future()
    stored = {feed: StoredRelease.of(run, feed) for feed in feeds if feed.estimates}

    def eurostats_deaths() -> list[Download]:
        download, first = None, by_stored
        try:
            with run.optional(main):
                download = eurostat.fetch(run, main, bar=(0.02, 0.05 if by_age else 0.7))
            first = newest_weeks.first_to_estimate(run.stored(), main, download)
        finally:
            by_download.set_result(first)
        # They arrive together, because ages that were stored later would overrule their total.
        return list(filter(None, [download, *(_ages(run, feed) for feed in by_age)]))

    def ines_estimates(feed: Feed) -> Download | None:
        if by_stored != FIRST_WEEK:
            return estimates.fetch(run, feed, by_stored, stored[feed])
        if feed.totals_only:
            try:
                return estimates.fetch(run, feed, FIRST_WEEK, stored[feed])
            except Refused:  # perhaps only for old weeks, which Eurostat's make needless
                if by_download.result() == FIRST_WEEK:
                    raise
        return estimates.fetch(run, feed, by_download.result(), stored[feed])

    downloads.start(main, eurostats_deaths)
    for feed in feeds:
        if feed.estimates:
            downloads.start(feed, partial(ines_estimates, feed))
        elif feed.source == "ine":
            downloads.start(feed, partial(ine.population, run, feed))


def _ages(run: Run, feed: Feed) -> Download | None:
    """A second table's age groups. The totals are the first's alone, so no cell has two sources."""
    with run.optional(feed):
        if download := eurostat.fetch(run, feed, bar=(0.05, 0.7)):
            with run.heavy:
                return download.where((pl.col("age_from") != 0) | (pl.col("age_to") != OPEN))
    return None


def _require_deaths(run: Run, main: Feed) -> None:
    """A faulty release needs somebody's attention. An outage does only if it leaves nothing new."""
    store = run.stored()
    has_deaths = bool(store and main.dataset in datasets(store))
    if has_deaths:
        _note_population(run)
    for feed, error in run.missing.items():
        if feed.essential and not isinstance(error, Unavailable):
            raise run.why_missing(feed)
    if main in run.missing and not (has_deaths and run.progress.changed):
        raise run.why_missing(main) if run.client.reached else Unreachable("update.no_network")


def _note_population(run: Run) -> None:
    sources = spare_population.years_held(run)["source"]
    if sources.is_empty():
        run.note(say("update.no_population"))
    elif (sources == "eurostat").any():
        run.note(say("update.spare_population"))
