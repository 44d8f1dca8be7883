"""Downloading INE's tables: as CSV, failing that from its JSON API."""

from collections.abc import Callable, Iterator
from typing import TypeVar

import polars as pl

from ...base.errors import MonitorError
from ...base.i18n import say
from ...domain.ages import ALL_AGES, OPEN
from ...domain.batch import Batch
from ...domain.datasets import Feed
from ...domain.periods import format_numbers
from ...domain.regions import communities
from ...domain.selection import SEXES
from ...domain.weeks import Week, week_number
from ...sources.eurostat.api import FIRST_YEAR
from ...sources.ine import api as ine_api
from .checks import some
from .feeds import ESTIMATES, PROVISIONAL_POPULATION, Download
from .run import Run

T = TypeVar("T")
_FAILED_YEARS_ALLOWED = 2
_PROVISIONAL_YEARS = 3


def population(run: Run, feed: Feed) -> Download:
    """The dates that arrived whole."""
    provisional = feed == PROVISIONAL_POPULATION

    def whole(batches: list[Batch]) -> Download:
        rows = _of_spain(Download(feed, batches)).filter(pl.col("date").dt.year() >= FIRST_YEAR)
        rows = rows.with_columns(pl.col("provisional") | provisional)
        dates = _whole_dates(rows)
        if not dates:
            raise MonitorError("ine.incomplete")
        kept = rows.filter(pl.col("date").is_in(dates))
        download = run.checked(Download(feed, [Batch(feed.table, population=kept)]))
        if left := sorted(set(rows["date"].unique()) - set(dates)):
            run.note(say("ine.incomplete_dates", feed=feed, dates=some(left)))
        return download

    try:
        return _from_csv(run, feed, lambda: FIRST_YEAR, whole)
    except MonitorError as error:
        run.trouble("ine.trying_json", feed, error)
    latest = Download(feed, ine_api.latest(run.client, feed.table)).latest
    last = int(latest[:4] or FIRST_YEAR)
    years = range(last - _PROVISIONAL_YEARS if provisional else FIRST_YEAR, last + 1)
    batches = list(_from_json(run, feed, years))
    with run.heavy:
        return whole(batches)


def estimates(run: Run, last_known: Callable[[], Week]) -> Download | None:
    """The weeks after `last_known()`, which may wait until Eurostat has answered."""

    def later(batches: list[Batch]) -> Download | None:
        rows = _of_spain(Download(ESTIMATES, batches)).filter(week_number() > last_known().number)
        if rows.is_empty():
            return None
        batch = Batch(ESTIMATES.table, deaths=rows.with_columns(estimated=True))
        return run.checked(Download(ESTIMATES, [batch]))

    try:
        return _from_csv(run, ESTIMATES, lambda: last_known().year, later)
    except MonitorError as error:
        run.trouble("ine.trying_json", ESTIMATES, error)
    # An ISO year's first week can begin in December.
    years = ine_api.years_since(max(last_known().plus(1).monday.year, FIRST_YEAR - 1))
    batches = list(_from_json(run, ESTIMATES, years))
    with run.heavy:
        return later(batches)


def _from_csv(
    run: Run, feed: Feed, first_year: Callable[[], int], finish: Callable[[list[Batch]], T]
) -> T:
    with ine_api.csv_file(run.client, feed.table) as reply:
        year = first_year()
        with run.heavy:
            return finish(list(ine_api.read_csv(reply, feed.table, year)))


def _from_json(run: Run, feed: Feed, years: range) -> Iterator[Batch]:
    """The years that arrive, the newest first, until too many have failed."""
    failures: list[MonitorError] = []
    missing = set(years)
    for year in reversed(years):
        try:
            yield from ine_api.read_year(run.client, feed.table, year)
            missing.remove(year)
        except MonitorError as error:
            failures.append(error)
            if len(failures) > _FAILED_YEARS_ALLOWED:
                break
    if failures and len(missing) == len(years):
        raise failures[0]
    if failures:
        cause = failures[0].text
        run.note(say("ine.missing_years", feed=feed, years=format_numbers(missing), cause=cause))


def _of_spain(download: Download) -> pl.DataFrame:
    return download.rows.filter(dataset="spain")


def _whole_dates(rows: pl.DataFrame) -> list[object]:
    """The dates on which every community and sex has its total and all of its ages."""
    age_from, age_to = pl.col("age_from"), pl.col("age_to")
    last_open = age_from.filter(age_to == OPEN).max()
    below = (age_to - age_from + 1).filter((age_from >= 0) & (age_to < last_open)).sum()
    has_total = ((age_from == ALL_AGES.age_from) & (age_to == OPEN)).any()
    series = rows.group_by("date", "region", "sex").agg(
        whole=has_total & (last_open > 0) & (below == last_open)
    )
    dates = series.group_by("date").agg(pl.sum("whole"))
    return dates.filter(whole=len(communities()) * len(SEXES))["date"].to_list()
