"""Each page on 52 provinces against the same on 19 communities, taking turns in one tab.

The time is from choosing the dataset to the whole page in Chromium, with no result cached.
"""

import statistics
import sys
import tempfile
from pathlib import Path

import psutil
from playwright.sync_api import Page

from core.base.i18n import say
from core.domain.datasets import DATASETS
from core.ingest.files import import_files

from . import browser
from .common import REAL, report
from .driver import chromium, serving

PAGES = [name for name in browser.PAGES if name != "spread"]
ROUNDS = 4


def turn_to(dataset: str, page: Page, server: psutil.Process, store: Path) -> tuple[float, float]:
    """The wait, and the processor time that the server took."""
    store.touch()  # which the server takes for new data
    before = sum(server.cpu_times()[:2])
    _, whole = browser.change(page, say("filter.dataset").en, DATASETS[dataset].label.en)
    return whole, sum(server.cpu_times()[:2]) - before


def main(store: Path, names: list[str]) -> None:
    import_files(REAL / "spain", REAL / "provinces", store=store)
    report(
        "Page", "communities", "provinces", "ratio", "processor: communities", "provinces", "ratio"
    )
    with chromium() as tabs, serving(store) as server:
        process = psutil.Process(server.pid)
        for name in names:
            page = browser.opened(tabs, f"{server.url}/{name}")
            turns = [turn_to(one, page, process, store) for one in ("provinces", "spain") * ROUNDS]
            page.close()
            cells = []
            for times in zip(*turns, strict=True):
                many, few = statistics.median(times[::2]), statistics.median(times[1::2])
                cells += [f"{few:.2f} s", f"{many:.2f} s", f"{many / few:.2f}×"]
            report(f"/{name}", *cells)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch) / "both.duckdb", sys.argv[1:] or PAGES)
