"""`python -m benchmarks [PART...]`: the figures of docs/performance.md, on an idle machine."""

import compileall
import datetime as dt
import os
import platform
import statistics
import subprocess
import sys
import tempfile
from contextlib import AbstractContextManager
from functools import cached_property, partial
from pathlib import Path

import psutil

from core.domain.weeks import Week
from core.store import Store
from core.store.merge import save
from core.store.simulation import simulate

from . import browser, indicators, load
from .common import REAL, medians, report, seconds, ten_spains
from .driver import ROOT, Server, chromium, free_port, serving

OWN_MODULES = (
    "baselines",
    "spread",
    "importing",
    "update",
    "momo",
    "alerts",
    "situation",
    "by_age",
    "provinces",
    "temperature",
    "outlook",
    "admissions",
    "visitors",
)
PART_OF_MODULE = {"false_alarms": "alerts"}


class Bench:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def run(self, store: Path, *words: str) -> None:
        environment = os.environ | {"MORTALITY_STORE": str(store), "MORTALITY_OFFLINE": "1"}
        subprocess.run(
            [sys.executable, *words], cwd=ROOT, env=environment, check=True, capture_output=True
        )

    def import_into(self, store: Path, *paths: Path) -> None:
        store.unlink(missing_ok=True)
        self.run(store, "-m", "core", "import", *map(str, paths))

    @cached_property
    def real(self) -> Store:
        path = self.folder / "real.duckdb"
        self.import_into(
            path, REAL / "spain", REAL / "temperature", REAL / "ecdc/ecdc_2020-12-14.xlsx"
        )
        return Store(path)

    @cached_property
    def current(self) -> Store:
        """Simulated up to last week, so that the front page has an outlook to work out."""
        path, today = self.folder / "current.duckdb", dt.date.today()
        batch = simulate(Week.of(today).plus(-1), today=today)
        save(path, [batch], origin="generated", kind="simulation")
        return Store(path)

    @cached_property
    def tenfold(self) -> Store:
        path = self.folder / "tenfold.duckdb"
        save(path, ten_spains(), origin="generated", kind="simulation")
        return Store(path)

    def queries(self) -> None:
        real = indicators.against_bare_sums(self.real, "spain", runs=21)
        print("\nTen times the data:\n")
        large = indicators.against_bare_sums(self.tenfold, "own", runs=3)
        growth = [large[case] / real[case] for case in real]
        report(
            "ten times the data",
            f"median {statistics.median(growth):.1f}×, worst {max(growth):.1f}×",
        )
        for name, ratio in indicators.against_pandas(self.real).items():
            report(f"pandas, `{name}` of each region", f"{ratio:.1f}× as long")
        for store, dataset in ((self.real, "spain"), (self.tenfold, "own")):
            count, taken = indicators.all_life_tables(store, dataset)
            report(f"{count:,} life tables", f"{taken:.2f} s")

    def commands(self) -> None:
        fresh = partial(self.import_into, self.folder / "fresh.duckdb", REAL / "spain")
        report("`import` of Spain", f"{medians(fresh, runs=3)[0]:.1f} s")
        for store, dataset in ((self.real, "spain"), (self.tenfold, "own")):
            python = partial(self.run, store.path)
            metric = partial(python, "-m", "core", "metric", "excess", "--dataset", dataset)
            ours, floor = medians(metric, partial(python, "-c", "import duckdb, polars"))
            report(f"`metric` on {store.path.stem}", f"{ours:.2f} s, {ours / floor:.2f}×")
        output = str(self.folder / "bulletin.html")
        taken = seconds(
            partial(self.run, self.real.path, "-m", "core", "bulletin", "--output", output)
        )
        report("`bulletin`", f"{taken:.1f} s")

    def start(self) -> None:
        stores = (self.real, self.current, self.tenfold)  # built before the clock starts
        report("First chart", "first visit", "return visit")
        with chromium() as tabs:
            floors = browser.first_chart(tabs, browser.empty_app)
            report("an empty Streamlit app", *(f"{taken:.1f} s" for taken in floors))
            for store in stores:
                times = browser.first_chart(tabs, partial(_serving, store))
                report(store.path.stem, *map(_against, times, floors))

    def pages(self) -> None:
        """The empty app is timed before each page, and its median is the floor for all."""
        cases = [(self.real, name, changes) for name, changes in browser.PAGES.items()]
        stores = (self.real, self.current, self.tenfold)
        cases += [(store, "", browser.OF_ANY_DATASET) for store in stores]
        floors, results = [], []
        with chromium() as tabs, browser.empty_app(free_port()) as empty:
            for store, name, changes in cases:
                floors.append(browser.redraws(tabs, empty.url, browser.OF_THE_EMPTY_APP)[0])
                with serving(store.path) as server:  # a new one, with nothing cached
                    results.append(browser.redraws(tabs, f"{server.url}/{name}", changes))
        floor = statistics.median(floors)
        report("Page", "on screen, median", "on screen, slowest", "whole page, median")
        report("an empty Streamlit app", f"{floor:.3f} s")
        for (store, name, _), times in zip(cases, results, strict=True):
            report(f"{store.path.stem} /{name}", *(_against(taken, floor) for taken in times))
        report("tenfold against real", *map(_against, results[-1], results[-3]))

    def sessions(self) -> None:
        report(f"{load.SESSIONS} sessions during an update", load.crowd(self.real, self.folder))
        marks = load.memory_over_selections(self.real)
        report("1,000 selections, MB after each 200", ", ".join(f"{mark:.0f}" for mark in marks))


def _serving(store: Store, port: int) -> AbstractContextManager[Server]:
    return serving(store.path, port=port)


def _against(taken: float, floor: float) -> str:
    return f"{taken:.2f} s, {taken / floor:.1f}×"


def main(asked: list[str]) -> None:
    if not REAL.is_dir():
        raise SystemExit(f"No real data at {REAL}; set MORTALITY_TEST_DATA.")
    print(f"{os.cpu_count()} cores, {platform.platform()}, Python {platform.python_version()}")
    compileall.compile_dir(ROOT / "core", quiet=1)  # as an installation, or a first run, does
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder))
        for part in asked or ("queries", "commands", "start", "pages", "sessions", *OWN_MODULES):
            print(f"\n## {part}\n", flush=True)
            before = psutil.cpu_times()._asdict()
            module = PART_OF_MODULE.get(part, part)
            if module in OWN_MODULES:  # in a process of its own, since some measure memory
                sections = [] if module == part else [part]
                command = [sys.executable, "-m", f"benchmarks.{module}", *sections]
                subprocess.run(command, cwd=ROOT, check=True)
            else:
                getattr(bench, part)()
            spent = {name: now - before[name] for name, now in psutil.cpu_times()._asdict().items()}
            stolen = spent.get("steal", 0)  # on a virtual machine, which shares its host
            share = stolen / (stolen + spent["user"] + spent["system"])
            print(f"\nThe host withheld {share:.0%} of the processor time asked for.")


main(sys.argv[1:])
