"""Downloading INE's population: as CSV, failing that from its JSON API."""

from collections.abc import Iterator

import polars as pl

from ...base.errors import Failure, MonitorError
from ...base.i18n import say
from ...domain.ages import ALL_AGES, OPEN
from ...domain.batch import Batch
from ...domain.datasets import DATASETS, Feed
from ...domain.periods import format_numbers
from ...domain.selection import SEXES
from ...sources.eurostat.api import FIRST_YEAR
from ...sources.ine import api as ine_api
from .checks import some
from .feeds import Download
from .run import Run

_FAILED_YEARS_ALLOWED = 2
_PROVISIONAL_YEARS = 3


def population(run: Run, feed: Feed) -> Download:
    """The dates that arrived whole."""

    def whole(batches: list[Batch]) -> Download:
        rows = Download(feed, batches).own().rows.filter(pl.col("date").dt.year() >= FIRST_YEAR)
        rows = rows.with_columns(pl.col("provisional") | feed.provisional)
        dates = _whole_dates(rows, len(DATASETS[feed.dataset].listed))
        if not dates:
            raise Failure("ine.incomplete")
        kept = rows.filter(pl.col("date").is_in(dates))
        download = run.checked(Download(feed, [Batch(feed.table, population=kept)]))
        if left := sorted(set(rows["date"].unique()) - set(dates)):
            run.note(say("ine.incomplete_dates", feed=feed, dates=some(left)))
        return download

    try:
        with ine_api.csv_file(run.client, feed.table) as reply, run.heavy:
            return whole(ine_api.read_csv(reply, feed.table, FIRST_YEAR))
    except MonitorError as error:
        run.trouble("ine.trying_json", feed, error)
    latest = Download(feed, ine_api.latest(run.client, feed)).latest
    last = int(latest[:4] or FIRST_YEAR)
    years = range(last - _PROVISIONAL_YEARS if feed.provisional else FIRST_YEAR, last + 1)
    batches = list(_from_json(run, feed, years))
    with run.heavy:
        return whole(batches)


def _from_json(run: Run, feed: Feed, years: range) -> Iterator[Batch]:
    """The years that arrive, the newest first, until too many have failed."""
    failures: list[MonitorError] = []
    missing = set(years)
    for year in reversed(years):
        try:
            yield from ine_api.read_year(run.client, feed, year)
            missing.remove(year)
        except ine_api.TooMuch:  # as the earlier years would be, so all are asked for in parts
            try:
                yield from ine_api.read_years(run.client, feed, years.start, year)
                missing -= set(range(years.start, year + 1))
            except MonitorError as error:
                failures.append(error)
            break
        except MonitorError as error:
            failures.append(error)
            if len(failures) > _FAILED_YEARS_ALLOWED:
                break
    if failures and len(missing) == len(years):
        raise failures[0]
    if failures:
        cause = failures[0].text
        run.note(say("ine.missing_years", feed=feed, years=format_numbers(missing), cause=cause))


def _whole_dates(rows: pl.DataFrame, regions: int) -> list[object]:
    """The dates on which every region and sex has its total and all of its ages."""
    age_from, age_to = pl.col("age_from"), pl.col("age_to")
    last_open = age_from.filter(age_to == OPEN).max()
    below = (age_to - age_from + 1).filter((age_from >= 0) & (age_to < last_open)).sum()
    has_total = ((age_from == ALL_AGES.age_from) & (age_to == OPEN)).any()
    series = rows.group_by("date", "region", "sex").agg(
        whole=has_total & (last_open > 0) & (below == last_open)
    )
    dates = series.group_by("date").agg(pl.sum("whole"))
    return dates.filter(whole=regions * len(SEXES))["date"].to_list()
