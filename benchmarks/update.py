"""Time and memory of updates with the app running, against the stand-in at full size."""

import json
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from statistics import median

import psutil
import requests
from playwright.sync_api import Browser, Page

from .driver import ROOT, Server, choose, chromium, serving, settle

_REAL_CHART = """() => !/simulated/i.test(document.body.innerText)
    && document.querySelector('[data-testid="stVegaLiteChart"] :is(svg, canvas)')"""


@contextmanager
def stand_in(dataset: str = "spain") -> Iterator[dict[str, str]]:
    """The variables that point the program at it."""
    words = [sys.executable, "-m", "tests.standin", dataset]
    with subprocess.Popen(words, cwd=ROOT, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout is not None
        try:
            yield dict(pair.split("=", 1) for pair in process.stdout.readline().split())
        finally:
            process.kill()


@contextmanager
def measured(title: str, server: Server) -> Iterator[dict[str, int]]:
    """Peaks of the server and its children together. Both load the same libraries, which
    `total` counts once and `rss` twice. `private` leaves them out, as the system can drop them.
    """
    peaks = {"total": 0, "rss": 0, "private": 0, "children": 0}
    done = threading.Event()

    def watch() -> None:
        app = psutil.Process(server.pid)
        while not done.wait(0.03):
            with suppress(psutil.Error):
                # Until it starts its own program, a child is only another view of the server.
                children = [one for one in app.children() if one.cmdline() != app.cmdline()]
                used = [one.memory_info() for one in (app, *children)]
                files = [getattr(one, "shared", 0) for one in used]
                now = {
                    "total": sum(one.rss for one in used) - sum(files) + max(files),
                    "private": sum(one.rss for one in used) - sum(files),
                    "rss": sum(one.rss for one in used),
                    "children": sum(one.rss for one in used[1:]),
                }
                peaks.update({name: max(peaks[name], now[name]) for name in peaks})

    start = time.monotonic()
    threading.Thread(target=watch, daemon=True).start()
    try:
        yield peaks
    finally:
        done.set()
    sizes = ", ".join(f"{name} {peak / 1e6:.0f} MB" for name, peak in peaks.items())
    print(f"{title}: {time.monotonic() - start:.0f} s; peak {sizes}", flush=True)


def finish(store: Path, since: float) -> None:
    for _ in range(3000):
        time.sleep(0.2)
        with suppress(OSError):
            last = json.loads(Path(f"{store}.update.json").read_text("utf-8"))
            if last["state"] != "running" and last["started"] > since:
                if last["state"] != "done":
                    raise RuntimeError(last["message"]["en"])
                return
    raise RuntimeError("the update did not end")


def update_from(page: Page, store: Path) -> None:
    since = time.time()
    page.get_by_role("button", name="Update now").click()
    finish(store, since)


def steer(addresses: dict[str, str], path: str) -> str:
    """Ask the stand-in for one of the paths that control it."""
    return requests.get(addresses["MORTALITY_INE_URL"].removesuffix("ine") + path, timeout=60).text


def first_real_chart(browser: Browser, addresses: dict[str, str], cache: str) -> float:
    """The seconds from opening an empty store's front page to a chart that is not simulated."""
    with tempfile.TemporaryDirectory() as folder:
        store = Path(folder) / "mortality.duckdb"
        with serving(store, port=0, XDG_CACHE_HOME=cache, **addresses) as server:
            page = browser.new_page(locale="en-GB")
            start = time.monotonic()
            page.goto(server.url)
            page.wait_for_function(_REAL_CHART, polling=100, timeout=300_000)
            seconds = time.monotonic() - start
            page.close()
            finish(store, 0)
    return seconds


def with_a_slow_table(
    browser: Browser, addresses: dict[str, str], cache: str, rounds: int = 3
) -> None:
    """The two cases take turns, so that a slow spell affects them alike."""
    prompt, slow = [], []
    for _ in range(rounds):
        prompt.append(first_real_chart(browser, addresses, cache))
        steer(addresses, "delay/35179/60")
        slow.append(first_real_chart(browser, addresses, cache))
    for title, times in {"all tables prompt": prompt, "35179 takes a minute": slow}.items():
        print(f"First real chart, {title}: {', '.join(f'{one:.1f}' for one in times)} s")
    print(f"Ratio of the medians: {median(slow) / median(prompt):.2f} (target 1.2)", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, stand_in() as addresses, chromium() as browser:
        store = Path(folder) / "mortality.duckdb"
        with serving(store, port=0, XDG_CACHE_HOME=folder, **addresses) as server:
            page = browser.new_page(locale="en-GB")
            page.set_default_timeout(120_000)
            with measured("First start, simulation included", server):
                page.goto(server.url)
                finish(store, 0)
                settle(page)
            page.goto(f"{server.url}/data")
            settle(page)
            before = int(steer(addresses, "requests"))
            with measured("Nothing new", server):
                update_from(page, store)
            print(f"Nothing new: {int(steer(addresses, 'requests')) - before} requests")
            steer(addresses, "next-release")
            with measured("A new release", server):
                update_from(page, store)
            settle(page)
            choose(page, "Dataset to download", "Europe (Eurostat)")
            with measured("Europe, 38 countries", server):
                update_from(page, store)
            page.close()
        with_a_slow_table(browser, addresses, folder)


if __name__ == "__main__":
    main()
