"""Downloading one of Eurostat's tables, unless the stored release is still the newest."""

from pathlib import Path

from ...base.errors import Failure
from ...base.i18n import say
from ...domain.datasets import DATASETS, Feed
from ...sources.eurostat import api as eurostat_api
from ...sources.eurostat.api import Query
from ...sources.eurostat.islands import areas_of
from ...sources.eurostat.kept_replies import KeptReplies
from .checks import Finding
from .feeds import Download
from .run import Run


def fetch(
    run: Run, feed: Feed, geo: tuple[str, ...] = (), *, bar: tuple[float, float]
) -> Download | None:
    """All years, since old ones are revised too. `bar` is this step's part of the progress bar."""
    start, end = bar
    geo = geo or areas_of(feed.dataset)
    run.step(start, "step.asking", feed=feed)
    recent = eurostat_api.totals(run.client, feed.table, geo)
    latest = Download(feed, recent.batches).latest
    if not latest:
        raise Failure("check.other_table", feed=feed)
    if run.has(feed, latest, recent.stamp):
        return None
    kept = KeptReplies(Path(f"{run.path}.{feed.table}"), recent.stamp or "")
    if run.force:
        kept.discard()

    def on_block(done: int, of: int) -> None:
        run.step(start + (end - start) * done / of, "step.block", feed=feed, number=done + 1, of=of)

    query = Query(feed.table, geo, only=DATASETS[feed.dataset].within and feed.dataset)
    blocks = eurostat_api.in_blocks(query, int(latest[:4]), feed.years)
    release = eurostat_api.download(run.client, *blocks, on_block=on_block, kept=kept)
    kept.discard()  # even if the checks refuse it, since the fault may be in one of the replies
    download = Download(feed, *release)
    run.step(end, "step.checking", feed=feed)
    if download.batches and download.latest < latest and download.stamp == recent.stamp:
        text = say("check.ends_early", last=download.latest, latest=latest)
        run.weigh(feed, [Finding(text, grave=True)])
    with run.heavy:
        return run.checked(download)
