"""Which of INE's two tables of estimates gives each week's total."""

from typing import NamedTuple

import polars as pl

from ...base.i18n import say
from ...domain.ages import OPEN
from ...domain.datasets import Feed
from ...domain.weeks import Week
from ...store.measures import DEATHS
from ...store.queries import sql
from .checks import some
from .feeds import ESTIMATES, TOTAL_ESTIMATES, Download
from .run import Run

_SLOT = ["region", "year", "week"]
_TOTAL = {"sex": "T", "age_from": 0, "age_to": OPEN}


class _Release(NamedTuple):
    latest: str
    totals: pl.DataFrame


def reconciled(run: Run, downloads: list[Download]) -> list[Download]:
    """The downloads, with each week's total from only one of the two tables.

    The table that reaches further is the newer release. If that is the one of totals, they stand,
    and the other's sexes and ages stay only where they still agree with them. A table that did
    not arrive is stood in for by its stored release.
    """
    by_feed = {download.feed: download for download in downloads}
    if not by_feed.keys() & {ESTIMATES, TOTAL_ESTIMATES}:
        return downloads
    detailed, totals = (_release(run, feed, by_feed) for feed in (ESTIMATES, TOTAL_ESTIMATES))
    if totals.latest > detailed.latest:
        if ESTIMATES in by_feed:
            by_feed[ESTIMATES] = _under_newer_totals(run, by_feed[ESTIMATES], detailed, totals)
    elif TOTAL_ESTIMATES in by_feed:
        by_feed[TOTAL_ESTIMATES] = by_feed[TOTAL_ESTIMATES].without(detailed.totals.select(_SLOT))
    return list(by_feed.values())


def _release(run: Run, feed: Feed, arrived: dict[Feed, Download]) -> _Release:
    download = arrived.get(feed, Download(feed, []))
    totals = download.rows.filter(**_TOTAL).select(*_SLOT, "deaths")
    if feed in arrived or (store := run.stored()) is None:
        return _Release(download.latest, totals)
    stored = store.query(sql("store/estimated_totals"), **feed._asdict())
    return _Release(run.stored_reach(feed), stored.cast(totals.schema))


def _under_newer_totals(run: Run, download: Download, old: _Release, new: _Release) -> Download:
    count, share = DEATHS.allowance
    gap = (pl.col("deaths") - pl.col("deaths_right")).abs()
    revised = new.totals.join(old.totals, on=_SLOT).filter(gap > count + share * pl.col("deaths"))
    if revised.height:
        weeks = sorted(revised.select("year", "week").unique().rows())
        named = some(Week(*week) for week in weeks)
        run.note(say("ine.outdated_ages", count=revised.height, weeks=named))
    replaced = new.totals.select(*_SLOT, **{name: pl.lit(value) for name, value in _TOTAL.items()})
    return download.without(replaced).without(revised.select(_SLOT))
