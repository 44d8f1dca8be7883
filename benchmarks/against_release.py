"""This checkout against an earlier commit, taking turns: computing, `metric`, and each redraw.

python -m benchmarks.against_release COMMIT [PAGE...]
"""

import io
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
from functools import partial
from pathlib import Path

from playwright.sync_api import Browser

from core.base.settings import ROOT

from . import browser
from .common import REAL, medians, report
from .driver import chromium, free_port, listening

# Through the public interface, which both have. Each sex is a new result for the cache, and the
# last is timed, when the libraries have been loaded.
_TIMING = """
import time
from core.api import *
for sex in "MFT":
    store, each, start = open_store(), Selection(sex=sex, by_region=True), time.perf_counter()
    {call}
print(time.perf_counter() - start)
"""
_CALLS = {
    "every weekly life table": "indicator(store, 'life-expectancy', each)",
    "each region's `excess`": "indicator(store, 'excess', each)",
    "rates by month": "indicator(store, 'standardised-rate', each, Dates(per='month'))",
    "each region's weekly excess": "weekly_excess(store, each, range(2011, 2021))",
    "each region's excess by month": "period_excess(store, each, Dates(per='month'))",
    "every episode": "episodes(store, Selection(sex=sex))",
    "an outlook for each region": "outlook(store, each, '2019-W30')",
    "a year's deaths from heat": "temperature_deaths(store, each, 2015)",
}
_COMMANDS = ("metric excess", "spread errors")
_ROUNDS = 5


class Version:
    def __init__(self, tree: Path, store: Path) -> None:
        self.tree = tree
        self.environment = {"MORTALITY_STORE": str(store), "MORTALITY_OFFLINE": "1"}
        self.python("-m", "compileall", "-q", "core", "pages")
        files = REAL / "spain", REAL / "temperature", REAL / "ecdc/ecdc_2020-12-14.xlsx"
        self.python("-m", "core", "import", *map(str, files))

    def python(self, *words: str) -> bytes:
        command, environment = [sys.executable, *words], os.environ | self.environment
        return subprocess.check_output(
            command, cwd=self.tree, env=environment, stderr=subprocess.DEVNULL
        )

    def redraw(self, tabs: Browser, page: str) -> float:
        port = free_port()
        command = [sys.executable, "-m", "core", "serve", "--headless", f"--port={port}"]
        with listening(command, port, self.tree, self.environment) as server:
            return browser.redraws(tabs, f"{server.url}/{page}", browser.PAGES[page])[0]


def main(commit: str, *pages: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder / "old", filter="data")
        both = Version(folder / "old", folder / "old.duckdb"), Version(ROOT, folder / "new.duckdb")

        def compare(what: str, old: float, new: float) -> None:
            report(what, f"{old:.2f} s", f"{new:.2f} s", f"{new / old:.2f}×")

        report("What", commit, "This checkout", "Ratio")
        for what, call in _CALLS.items():
            script = _TIMING.format(call=call)
            rounds = [[float(one.python("-c", script)) for one in both] for _ in range(_ROUNDS)]
            compare(what, *map(statistics.median, zip(*rounds, strict=True)))
        bare = partial(both[1].python, "-c", "import duckdb, polars")
        for command in _COMMANDS:
            runs = (partial(one.python, "-m", "core", *command.split()) for one in both)
            old, new, floor = medians(*runs, bare, runs=11)
            compare(f"`{command}` as a process", old, new)
            report(
                "against importing duckdb and polars", f"{old / floor:.2f}×", f"{new / floor:.2f}×"
            )
        with chromium() as tabs:
            for page in pages or browser.PAGES:
                # In the order old, new, new, old, so that a drift in the load cancels out.
                times = [one.redraw(tabs, page) for one in (*both, *reversed(both))]
                compare(
                    f"a redraw of /{page}", (times[0] + times[3]) / 2, (times[1] + times[2]) / 2
                )


if __name__ == "__main__":
    main(*sys.argv[1:])
