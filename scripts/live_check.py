"""Try every route to every source, fallbacks included, into a store that is thrown away.

For a maintainer with internet: `python -m scripts.live_check`. No test runs it against the real
services.
"""

import datetime as dt
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from core.base.errors import MonitorError
from core.domain.datasets import FEEDS, Feed
from core.domain.regions import communities
from core.domain.selection import Selection
from core.indicators import indicator
from core.ingest.updates import eurostat, probe
from core.ingest.updates.feeds import SPARE_POPULATION, Download
from core.ingest.updates.journal import Progress
from core.ingest.updates.run import Run
from core.ingest.updates.updating import update
from core.sources.http import Client
from core.sources.ine import api as ine_api
from core.store import Store


def probed(feed: Feed) -> str:
    answer = probe.ask(Client(), feed)
    if answer.problem or not answer.latest:
        raise MonitorError("error.said", text=answer.problem or "no value")
    return f"reaches {answer.latest}"


def one_year_as_json(feed: Feed) -> str:
    client = Client()
    year = int(
        Download(feed, ine_api.latest(client, feed.table)).latest[:4] or dt.date.today().year
    )
    cells = Download(feed, ine_api.read_year(client, feed.table, year)).rows.height
    if not cells:
        raise MonitorError("ine.no_data", table=feed.table)
    return f"{cells:,} cells in {year}"


def spare_population(folder: Path) -> str:
    run = Run(folder / "spare.duckdb", Progress("spain"))
    download = eurostat.fetch(run, SPARE_POPULATION, tuple(communities()), years=40, bar=(0, 1))
    return f"{download.rows.height if download else 0:,} cells"


def updated(dataset: str, folder: Path) -> str:
    run = update(dataset, path=folder / f"{dataset}.duckdb")
    notes = "".join(f"\n        {note}" for note in run.progress.notes)
    if run.troubled:
        raise MonitorError("error.said", text=f"a source failed{notes}")
    deaths = indicator(Store(run.path), "deaths", Selection(dataset)).drop_nulls("value")
    year, week, value = deaths.select("year", "week", "value").row(-1)
    return f"{value:,.0f} deaths in {year}-W{week:02}{notes}"


def main() -> int:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        checks: dict[str, Callable[[], str]] = {
            **{f"probe {feed.table}": partial(probed, feed) for feed in FEEDS},
            **{f"JSON {f.table}": partial(one_year_as_json, f) for f in FEEDS if f.source == "ine"},
            f"table {SPARE_POPULATION.table}": partial(spare_population, folder),
            **{f"update {d}": partial(updated, d, folder) for d in ("spain", "europe", "world")},
        }
        failures = 0
        for title, check in checks.items():
            start = time.monotonic()
            try:
                verdict, said = "ok", check()
            except MonitorError as error:
                verdict, said = "FAILED", str(error)
                failures += 1
            print(f"{verdict:7} {title} ({time.monotonic() - start:.0f} s): {said}", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
