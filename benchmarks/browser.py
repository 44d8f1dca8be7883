"""What a user waits for in Chromium: the first chart, and a redraw after a filter changes."""

import statistics
import time
from pathlib import Path

from playwright.sync_api import Browser, Page

from .driver import serving

# Notes when the pointer was last released, and when any canvas was last drawn on.
_CLOCK = """
addEventListener("pointerup", () => { window.clicked = performance.now() }, true);
const pens = [[CanvasRenderingContext2D, "fillText"], [WebGL2RenderingContext, "drawElements"]];
for (const [kind, name] of pens) {
    const draw = kind.prototype[name];
    kind.prototype[name] = function (...values) {
        window.drawn = performance.now();
        return draw.apply(this, values);
    };
}
"""
_SEXES = ("Men", "Women")
PAGES = {
    "Overview": ("/?", _SEXES),
    "Alerts": ("/alerts?", _SEXES),
    "Mortality": ("/mortality?", _SEXES),
    "Excess mortality": ("/excess?", _SEXES),
    "Maps": ("/maps?", _SEXES),
    "Life expectancy": ("/life_expectancy?", _SEXES),
    "For actuaries": ("/actuaries?", _SEXES),
    "Epidemic spread": ("/spread?", ("Deaths", "Cases")),
    "Tables": ("/tables?", _SEXES),
}


def _tab(browser: Browser) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768}, locale="en-GB")
    page.add_init_script(_CLOCK)
    return page


def first_chart(browser: Browser, store: Path, runs: int = 3) -> float:
    """From starting `serve` to the front page's first chart, in a tab with an empty cache."""
    times = []
    for _ in range(runs):
        page, start = _tab(browser), time.perf_counter()
        with serving(store) as server:
            page.goto(server.url, wait_until="commit")
            page.wait_for_function("window.drawn", polling=50, timeout=120_000)
            times.append(time.perf_counter() - start)
            page.close()
    return statistics.median(times)


def redraws(browser: Browser, store: Path, name: str, views: list[str]) -> tuple[float, float]:
    """From a click to the last drawing on a page: for new selections, and for ones seen before."""
    path, buttons = PAGES[name]
    new: list[float] = []
    seen: list[float] = []
    with serving(store) as server:
        page = _tab(browser)
        for view in views:
            page.goto(server.url + path + view)
            _finish(page)
            for times in (new, seen):
                for button in buttons:
                    box = page.get_by_role("radio", name=button, exact=True).bounding_box()
                    assert box
                    page.mouse.click(box["x"] + 10, box["y"] + 10)
                    _finish(page)
                    times.append(page.evaluate("window.drawn - window.clicked") / 1000)
        page.close()
    return statistics.median(new), statistics.median(seen)


def _finish(page: Page) -> None:
    """Wait for quiet, asking seldom: asking takes processor time from what is measured."""
    quiet = """window.drawn > (window.clicked ?? 0) && performance.now() - window.drawn > 600
        && document.querySelector('[data-test-script-state="notRunning"]')"""
    page.wait_for_function(quiet, polling=400, timeout=120_000)
