"""Eurostat's population of each 1 January, for the years that INE's did not bring."""

import datetime as dt

import polars as pl

from ...domain.datasets import DATASETS, Feed
from ...sources.eurostat.api import FIRST_YEAR
from ...store.queries import sql
from . import eurostat
from .feeds import Download
from .run import Run


def years_held(run: Run) -> pl.DataFrame:
    """`source, year` of the population that is stored for every region."""
    found = []
    if store := run.stored():
        dates = store.query(sql("store/population_dates"), dataset=run.progress.dataset)
        regions = len(DATASETS[run.progress.dataset].listed)
        whole = dates.group_by("source", "date").len().filter(pl.col("len") >= regions)
        found = whole.select("source", pl.col("date").dt.year()).rows()
    return pl.DataFrame(found, {"source": pl.String, "year": pl.Int64}, orient="row")


def is_needed(run: Run) -> bool:
    """Whether Eurostat's population could add to INE's, or to an imported one."""
    years: set[int] = set(years_held(run).filter(pl.col("source") != "eurostat")["year"])
    if not years or len(years) <= max(years) - min(years):
        return True
    # INE's series once began in 2002.
    return min(years) > FIRST_YEAR + 2 or max(years) < dt.date.today().year - 1


def fetch(run: Run, feed: Feed) -> Download | None:
    download = eurostat.fetch(run, feed, bar=(0.7, 0.8))
    return download and _where_unknown(run, download)


def _where_unknown(run: Run, spare: Download) -> Download:
    """Without the dates that the store has from elsewhere, which an update would replace."""
    if (store := run.stored()) is None:
        return spare
    dates = store.query(sql("store/population_dates"), dataset=spare.feed.dataset)
    return spare.without(dates.filter(pl.col("source") != spare.feed.source).drop("source"))
