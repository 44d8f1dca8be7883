"""What a user waits for in Chromium: the first chart, and a redraw after a filter changes."""

import re
import statistics
import sys
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Page

from .driver import Server, free_port, listening

_HERE = Path(__file__).parent
_SCREEN: dict[str, Any] = {"viewport": {"width": 1366, "height": 768}, "locale": "en-GB"}
_SEX = "Sex"
Changes = list[tuple[str, str]]
"""A control's label and the option to pick. Each leads to a selection not computed before."""

_SHARED: Changes = [
    (_SEX, "Men"),
    ("Regions", "Madrid"),
    ("Ages", "65+"),
    (_SEX, "Women"),
    ("Regions", "Catalonia"),
    ("Ages", "15-64"),
    (_SEX, "Both"),
    ("Regions", "Galicia"),
    ("Ages", "10-14"),
]
_MAPS: Changes = [
    *(("Year", str(year)) for year in (2019, 2018, 2017)),
    ("Indicator", "Death rate"),
    *(("Year", str(year)) for year in (2016, 2015)),
    ("Indicator", "Age-standardised death rate"),
]
_HEAT: Changes = [*_SHARED[:5], ("Summer", "2015"), _SHARED[6], ("Summer", "2003")]
_LIFE = [
    ("Age", f"At {age}") if label == "Ages" else (label, option)
    for (label, option), age in zip(_SHARED, range(25, 70, 5), strict=True)
]
_PLACES: Changes = [
    ("Regions", name)
    for name in ("Madrid", "Catalonia", "Galicia", "Aragon", "Murcia", "Navarre", "Ceuta")
]
_SPREAD: Changes = [
    ("Country", "Germany"),
    ("Measure", "Deaths"),
    ("Fit to", "Last 28 days"),
    ("Country", "France"),
    ("Measure", "Cases"),
    ("Fit to", "Last 14 days"),
    ("Country", "Italy"),
    ("Country", "Peru"),
    ("Fit to", "Last 56 days"),
]
PAGES = {
    "": _SHARED,
    "alerts": _SHARED,
    "temperature": _HEAT,
    "mortality": _SHARED,
    "excess": _SHARED,
    "maps?week=2020-W52": _MAPS,
    "life_expectancy": _LIFE,
    "actuaries": _PLACES,
    "spread": _SPREAD,
    "tables": _SHARED,
}
OF_THE_EMPTY_APP = [change for change in _SHARED if change[0] == _SEX] * 3
OF_ANY_DATASET = [change for change in _SHARED if change[0] != "Regions"]


def empty_app(port: int) -> AbstractContextManager[Server]:
    flags = ["--server.headless=true", "--server.address=127.0.0.1", f"--server.port={port}"]
    script = str(_HERE / "empty_app.py")
    return listening([sys.executable, "-m", "streamlit", "run", script, *flags], port)


def first_chart(
    browser: Browser, start: Callable[[int], AbstractContextManager[Server]], runs: int = 3
) -> tuple[float, float]:
    """From starting a server to its first chart: on a first visit, and on a return visit."""
    times: tuple[list[float], list[float]] = [], []
    for _ in range(runs):
        context, port = browser.new_context(**_SCREEN), free_port()
        for visits in times:
            page = _clocked(context.new_page())
            began = time.perf_counter()
            with start(port) as server:
                page.goto(server.url, wait_until="commit")
                page.wait_for_function("window.drawn", polling=50, timeout=120_000)
                visits.append(time.perf_counter() - began)
                _finish(page)
                page.close()
        context.close()
    return statistics.median(times[0]), statistics.median(times[1])


def redraws(browser: Browser, url: str, changes: Changes) -> tuple[float, float, float]:
    """After a click: the median and longest wait on screen, and the whole page's median."""
    page = opened(browser, url)
    waits = [change(page, *one) for one in changes]
    page.close()
    on_screen, whole = zip(*waits, strict=True)
    return statistics.median(on_screen), max(on_screen), statistics.median(whole)


def opened(browser: Browser, url: str) -> Page:
    page = _clocked(browser.new_page(**_SCREEN))
    page.goto(url)
    _finish(page)
    return page


def change(page: Page, label: str, option: str) -> list[float]:
    """Pick an option. The waits for what is on screen, and for the whole page."""
    if label in (_SEX, "Measure"):
        target = page.get_by_role("radio", name=option, exact=True)
    else:
        # The front page and Alerts have a list of single places where the others have Regions.
        name = re.compile("^(Regions|Place)$" if label == "Regions" else f"^{re.escape(label)}$")
        box = page.get_by_role("combobox", name=name)
        box.click()
        box.fill(option)
        target = page.get_by_role("option", name=option, exact=True)
    target.hover()
    page.wait_for_timeout(200)
    page.mouse.down()  # not `target.click()`, whose checks would compete with what is measured
    page.mouse.up()
    _finish(page)
    waits: list[float] = page.evaluate("waits()")
    page.keyboard.press("Escape")
    return waits


def _clocked(page: Page) -> Page:
    page.add_init_script(path=_HERE / "clock.js")
    return page


def _finish(page: Page) -> None:
    """Wait for quiet, asking seldom: asking takes processor time from what is measured."""
    quiet = """window.drawn > (window.clicked ?? 0) && performance.now() - window.drawn > 500
        && document.querySelector('[data-test-script-state="notRunning"]')"""
    page.wait_for_timeout(700)
    page.wait_for_function(quiet, polling=300, timeout=120_000)
