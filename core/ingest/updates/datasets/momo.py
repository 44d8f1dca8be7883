"""MoMo, which revises its past every day, and so has a comparison of its own."""

from collections.abc import Iterator
from contextlib import contextmanager

import polars as pl

from ....base.i18n import say
from ....domain.batch import Batch
from ....domain.datasets import DATASETS, Feed
from ....domain.weeks import Week, week_number
from ....sources.arriving import Arriving
from ....sources.momo.download import download
from ....sources.momo.layout import DATASET, SOURCE
from ....store.measures import DEATHS
from ....store.merge import merge
from ....store.queries import Connection, fetch, sql, visible
from ....store.report import Report, next_import
from ....store.revisions import withdraw
from ....store.schema import memory_limit
from ..checks import Finding, some
from ..feeds import Download
from ..run import Run

# Not declared as a feed: only the whole file could say how far it goes, so nothing may ask.
FILE = Feed("momo", SOURCE, DATASET, "deaths")
_STEP_MEGABYTES = 50
_LOST_SHARE = 0.1  # of a community's weeks
_CHANGED_SHARE = 0.25  # of a community's year


def update(run: Run) -> None:
    usual = DATASETS[DATASET].megabytes or 1
    told = 0

    def watch(reply: Arriving) -> None:
        nonlocal told
        done = reply.size // 1_000_000 // _STEP_MEGABYTES * _STEP_MEGABYTES
        if done != told:
            told, share = done, reply.share or min(done / usual, 1)
            run.step(0.9 * share, "momo.step.reading", done=done, megabytes=usual)

    run.step(0.01, "momo.step.asking", megabytes=usual)
    batch, doubt = download(run.client, watch)
    run.weigh(FILE, [Finding(doubt, grave=True)] if doubt else [])
    run.step(0.92, "step.storing")
    release = Download(FILE, [batch])

    def change(draft: Connection) -> Report:
        with _less_memory(draft):
            run.weigh(FILE, _findings(draft, release.rows))
            _withdraw_missing(draft, release.rows)
            notes = Batch(FILE.table, notes=run.progress.notes)
            return merge(draft, [*release.labelled(), notes], origin=FILE.table, kind="update")

    run.write(change)


@contextmanager
def _less_memory(draft: Connection) -> Iterator[None]:
    """To fit beside an app that is larger than usual, as its front page reads two datasets."""
    limit = memory_limit(draft)
    draft.execute(f"set memory_limit = '{limit * 4 // 5}B'").complete()
    yield
    draft.execute(f"set memory_limit = '{limit}B'").complete()


def _findings(draft: Connection, rows: pl.DataFrame) -> Iterator[Finding]:
    """What no revision explains. The provisional week is not compared: it was short."""
    stored = fetch(draft, sql("store/downloaded_totals"), feed=FILE.table)
    if stored.is_empty():
        return
    last, stored_last = (one.select(week_number().max()).item() for one in (rows, stored))
    if last < stored_last:
        weeks = {"last": Week.numbered(last), "stored": Week.numbered(stored_last)}
        yield Finding(say("momo.check.behind", **weeks), grave=True)
    totals = rows.filter(sex="T", age_from=0, age_to=999).select(
        pl.col("region").cast(pl.String), "year", "week", revised="deaths"
    )
    pairs = stored.join(totals, on=["region", "year", "week"], how="left")
    former, revised = pl.col("former"), pl.col("revised")
    lost = pairs.group_by("region").agg(lost=revised.is_null().mean())
    if regions := sorted(lost.filter(pl.col("lost") > _LOST_SHARE)["region"]):
        yield Finding(say("momo.check.lost", regions=some(regions)), grave=True)
    changed = (
        pairs.filter(~pl.col("provisional"), revised.is_not_null())
        .group_by("region", period="year")
        .agg(former.sum(), revised.sum())
        .filter((revised - former).abs() > _CHANGED_SHARE * former + 5 * former.sqrt() + 10)
        .sort((revised - former).abs())
    )
    if changed.height:
        worst = changed.row(-1, named=True)
        yield Finding(say("check.implausible", count=changed.height, **worst), grave=True)


def _withdraw_missing(draft: Connection, rows: pl.DataFrame) -> None:
    """A week that has lost a day is missing again. Imported weeks outside the file's span stay."""
    first, last = rows.select(first=week_number().min(), last=week_number().max()).row(0)
    missing = f"""select deaths.rowid from deaths
        anti join incoming using (region, sex, age_from, age_to, year, week)
        where dataset = '{DATASET}' and source = '{SOURCE}'
        and (feed = '{FILE.table}' or year::integer * 100 + week between {first} and {last})"""
    with visible(draft, incoming=rows):
        withdraw(draft, DEATHS, missing, next_import(draft))
