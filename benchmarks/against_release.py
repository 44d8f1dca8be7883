"""This checkout against an earlier commit, taking turns: life tables, `metric`, and each redraw.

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

# Through the public interface, which both have. Each sex is a new result for the cache.
_LIFE_TABLES = """
import time
from core.api import Selection, indicator, open_store
for sex in "TMF":
    start = time.perf_counter()
    indicator(open_store(), "life-expectancy", Selection(sex=sex, by_region=True))
print(time.perf_counter() - start)
"""
_PAGES = browser.PAGES | {"maps": browser.OF_ANY_DATASET}  # whose own controls differ


class Version:
    def __init__(self, tree: Path, store: Path) -> None:
        self.tree = tree
        self.environment = {"MORTALITY_STORE": str(store), "MORTALITY_OFFLINE": "1"}
        self.python("-m", "compileall", "-q", "core", "pages")
        files = REAL / "spain", REAL / "ecdc/ecdc_2020-12-14.xlsx"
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
            return browser.redraws(tabs, f"{server.url}/{page}", _PAGES[page])[0]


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
        rounds = [[float(one.python("-c", _LIFE_TABLES)) for one in both] for _ in range(5)]
        compare("every weekly life table", *map(statistics.median, zip(*rounds, strict=True)))
        metric = (partial(one.python, "-m", "core", "metric", "excess") for one in both)
        compare("`metric excess` as a process", *medians(*metric, runs=11))
        with chromium() as tabs:
            for page in pages or _PAGES:
                compare(f"a redraw of /{page}", *(one.redraw(tabs, page) for one in both))


if __name__ == "__main__":
    main(*sys.argv[1:])
