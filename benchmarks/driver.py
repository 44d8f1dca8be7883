"""A real server and a real Chromium, for the browser tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser, Page, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
_FLAGS = [
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    # With no graphics card, emulate one for the map's WebGL and for nothing else.
    "--enable-unsafe-swiftshader",
    "--disable-gpu-compositing",
    "--disable-gpu-rasterization",
    "--disable-accelerated-2d-canvas",
]
_IDLE = """() => document.querySelector('[data-test-script-state="notRunning"]')
    && document.querySelector('[data-testid="stMain"] :is(h1, h2, h3)')
    && !document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]')"""


class Server(NamedTuple):
    url: str
    pid: int


def chromium_path() -> str | None:
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=_FLAGS)
        yield browser
        browser.close()


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def serving(
    store: Path, *program: str, port: int = 0, **environment: str
) -> AbstractContextManager[Server]:
    """Run `serve` on a loopback port, offline unless `environment` says otherwise."""
    port = port or free_port()
    return listening(
        [*(program or (sys.executable, "-m", "core")), "serve", "--headless", f"--port={port}"],
        port,
        store.parent if program else ROOT,
        {"MORTALITY_STORE": str(store), "MORTALITY_OFFLINE": "1"} | environment,
    )


@contextmanager
def listening(
    command: list[str], port: int, folder: Path = ROOT, environment: Mapping[str, str] = {}
) -> Iterator[Server]:
    # Tests and benchmarks know by its traceback that a page has failed.
    settings = {**os.environ, "MORTALITY_TRACEBACKS": "1", **environment}
    process = subprocess.Popen(command, cwd=folder, env=settings, stdout=subprocess.DEVNULL)
    try:
        _wait_for(port, process)
        yield Server(f"http://127.0.0.1:{port}", process.pid)
    finally:
        process.kill()
        process.wait()


def settle(page: Page) -> None:
    """Wait until the script has run and the page shows its result."""
    for _ in range(2):  # a rerun starts a moment after the action that causes it
        page.wait_for_timeout(250)
        page.wait_for_function(_IDLE, polling=100, timeout=90_000)


def choose(page: Page, label: str, option: str) -> None:
    """Pick an option in a drop-down list, by typing it."""
    box = page.get_by_role("combobox", name=label).first
    box.click()
    box.fill(option)
    page.get_by_role("option", name=option, exact=True).click()
    page.keyboard.press("Escape")
    settle(page)


def _wait_for(port: int, process: "subprocess.Popen[bytes]") -> None:
    deadline = time.monotonic() + 90
    while process.poll() is None and time.monotonic() < deadline:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.02)
    raise RuntimeError("the server did not start")
