"""Which weeks INE's estimates are wanted for."""

import polars as pl

from ...domain.ages import OPEN
from ...domain.datasets import DATASETS, Feed
from ...domain.weeks import Week, week_number
from ...store import Store
from ...store.early_weeks import EARLY_WEEKS, last_early_weeks
from ...store.queries import sql
from .feeds import FIRST_WEEK, Download

_TOTAL = {"sex": "T", "age_from": 0, "age_to": OPEN}


def first_to_estimate(store: Store | None, feed: Feed, download: Download | None = None) -> Week:
    """The first week that Eurostat's `feed` lacks in some region, or has only counted early.

    The store is given INE's figures for an early count too, and chooses between the two.
    Eurostat's weeks are those of the download if there is one, and else the stored ones.
    """
    regions = len(DATASETS[feed.dataset].listed)
    if download:
        last_whole = _last_whole_week(download, regions)
        early = _early_counts(_ends(download), {})
    elif store:
        query = sql("store/last_firm_week")
        last_whole = store.query(query, regions=regions, **feed._asdict()).item()
        ends = store.query(sql("store/last_counted_weeks"), **feed._asdict())
        early = _early_counts(ends, replaced_counts(store, feed.dataset))
    else:
        return FIRST_WEEK
    return min([Week.numbered(last_whole).plus(1), *early]) if last_whole else FIRST_WEEK


def replaced_counts(store: Store, dataset: str) -> dict[str, Week]:
    """Eurostat's last week in each region where INE's estimates may have replaced its cells."""
    prefix = f"{dataset}."
    known = last_early_weeks(store.meta).items()
    return {name.removeprefix(prefix): last for name, last in known if name.startswith(prefix)}


def _last_whole_week(download: Download, regions: int) -> int | None:
    weeks = download.rows.filter(**_TOTAL).group_by(number=week_number()).len()
    last: int | None = weeks.filter(pl.col("len") >= regions).select(pl.max("number")).item()
    return last


def _ends(download: Download) -> pl.DataFrame:
    """What `last_counted_weeks.sql` gives for the stored deaths."""
    return (
        download.rows.filter(**_TOTAL)
        .group_by("region")
        .agg(last=week_number().max(), last_provisional=week_number().filter("provisional").max())
    )


def _early_counts(ends: pl.DataFrame, replaced: dict[str, Week]) -> list[Week]:
    """The first of Eurostat's last four weeks, for each region in which they are provisional."""
    firsts = {region: last.plus(1 - EARLY_WEEKS) for region, last in replaced.items()}
    for region, last, last_provisional in ends.rows():
        first = Week.numbered(last).plus(1 - EARLY_WEEKS)
        if (last_provisional or 0) >= first.number:
            firsts.setdefault(region, first)
    return list(firsts.values())
