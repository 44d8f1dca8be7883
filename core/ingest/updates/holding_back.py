"""One doubtful country must not stop the others: it keeps its stored figures, and is named."""

from collections.abc import Collection

import polars as pl

from ...base.i18n import Text, say
from ...domain.datasets import DATASETS, FEEDS, Feed
from ...store import Store
from ...store.releases import HeldBack, held_back
from .checks import together
from .comparison import Differences
from .feeds import Download


def without_doubtful(download: Download, differences: Differences, store: Store | None) -> Download:
    """The download less its doubtful countries, unless the whole release looks broken."""
    if not DATASETS[download.feed.dataset].of_countries:
        return download
    causes = {}
    for region in sorted(differences.regions):
        if grave := [one.text for one in differences.of([region]).findings() if one.grave]:
            causes[region] = together(grave)
    known = in_store(store, download.feed.dataset).get(download.feed)
    new = causes.keys() - (known.causes if known else ())
    if not causes or _looks_broken(download, differences, new):
        return download
    rest = download.without(pl.DataFrame({"region": list(causes)}))
    # Without its stamp the release does not count as stored, and is judged anew by each update.
    doubts = HeldBack(download.latest, download.stamp, causes)
    return rest._replace(stamp=None, reaches="", held_back=doubts)


def in_store(store: Store | None, dataset: str | None = None) -> dict[Feed, HeldBack]:
    """What is held back in one dataset, or in all."""
    found = held_back(store.meta) if store else {}
    feeds = [feed for feed in FEEDS if dataset in (None, feed.dataset)]
    return {feed: found[feed.table] for feed in feeds if feed.table in found}


def names(feed: Feed, doubts: HeldBack) -> list[Text]:
    return [DATASETS[feed.dataset].region_name(code) for code in doubts.causes]


def sentences(feed: Feed, doubts: HeldBack) -> list[Text]:
    """One for each country, with its cause and the way to accept it."""
    return [
        say("update.held_back", feed=feed, region=name, cause=cause, dataset=feed.dataset)
        for name, cause in zip(names(feed, doubts), doubts.causes.values(), strict=True)
    ]


def _looks_broken(download: Download, differences: Differences, doubtful: Collection[str]) -> bool:
    arrived = set(download.rows["region"].unique())
    countries = len(arrived | differences.regions)
    too_many = len(doubtful) > max(countries // 3, min(countries // 2, 2))
    # A file that is cut short loses its last countries whole, and part of the one before them.
    losing = {one.region for one in differences.of(doubtful).dropped if one.whole_week}
    return too_many or (len(losing) > 1 and not losing <= arrived)
