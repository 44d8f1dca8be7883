"""MoMo at full size: time against a bare scan of the file, and memory with the app running."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from core.ingest.files import import_files
from core.ingest.updates.updating import update
from core.store.queries import fetch

from .common import report
from .driver import ROOT, chromium, free_port, listening, serving, settle
from .update import finish, measured, stand_in


@contextmanager
def published(file: Path) -> Iterator[dict[str, str]]:
    """The variables that point the program at the file, and at the stand-in for all else."""
    port = free_port()
    words = [sys.executable, "-m", "http.server", "--bind=127.0.0.1", str(port)]
    with stand_in() as addresses, listening(words, port, file.parent) as server:
        yield addresses | {"MORTALITY_MOMO_URL": f"{server.url}/{file.name}"}


def against_a_bare_scan(file: Path, start: Path, runs: int = 3) -> None:
    store = file.with_name("timed.duckdb")
    scan = "select count(*), sum(defunciones_observadas) from read_csv($file)"
    actions: dict[str, Callable[[], object]] = {
        "bare DuckDB scan": lambda: fetch(duckdb.connect(), scan, file=str(file)),
        "import": lambda: import_files(file, store=store),
        "update from loopback": lambda: update("momo", path=store),
    }
    times: dict[str, list[tuple[float, float]]] = {name: [] for name in actions}
    for _ in range(runs):
        for name, action in actions.items():
            shutil.copyfile(start, store)
            wall, processor = time.perf_counter(), time.process_time()
            action()
            times[name].append((time.perf_counter() - wall, time.process_time() - processor))
    middle = {
        name: [statistics.median(one) for one in zip(*found, strict=True)]
        for name, found in times.items()
    }
    bare_wall, bare_processor = middle["bare DuckDB scan"]
    for name, (wall, processor) in middle.items():
        ratios = f"{wall / bare_wall:.1f}×", f"{processor / bare_processor:.1f}× in processor time"
        report(name, f"{wall:.1f} s", *ratios)


def with_the_app(store: Path, addresses: dict[str, str]) -> None:
    with serving(store, port=0, **addresses) as server, chromium() as browser:
        page = browser.new_page(locale="en-GB")
        page.set_default_timeout(120_000)
        for title in ("First download", "Second download"):
            for address in (server.url, f"{server.url}/data"):
                page.goto(address)
                settle(page)
            with measured(title, server):
                since = time.time()
                page.get_by_role("button", name="Download MoMo").click()
                finish(store, since)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        file, store = Path(folder, "momo.csv"), Path(folder, "mortality.duckdb")
        subprocess.run([sys.executable, "-m", "tests.standin.momo", file], cwd=ROOT, check=True)
        print(f"The file has {file.stat().st_size / 1e6:.0f} MB.\n")
        with published(file) as addresses:
            os.environ.update(addresses)
            update(path=store)
            against_a_bare_scan(file, store)
            with_the_app(store, addresses)


if __name__ == "__main__":
    main()
