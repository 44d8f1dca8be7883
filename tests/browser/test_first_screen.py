"""Each page's answer and first figure are on the first screen, after one row of controls."""

import pytest
from playwright.sync_api import expect

from benchmarks.driver import serving, settle

PAGES = [
    "mortality",
    "excess",
    "maps",
    "temperature",
    "life_expectancy",
    "actuaries",
    "spread",
]
SCREENS = {
    "phone": {"viewport": {"width": 390, "height": 844}, "user_agent": "Mobile"},
    "laptop": {"viewport": {"width": 1366, "height": 768}},
}
MEASURE = """() => {
    const boxes = kinds => [...document.querySelectorAll(`[data-testid="stMain"] :is(${kinds})`)]
        .map(element => element.getBoundingClientRect())
    const top = kinds => Math.min(...boxes(kinds).map(box => box.top))
    const figure = top('.stVegaLiteChart, .stDeckGlJsonChart, .stDataFrame')
    const controls = boxes(`.stSelectbox, .stMultiSelect, .stButtonGroup, .stSlider, .stCheckbox,
        .stButton, .stDateInput, .stNumberInput, .stPopover`).filter(box => box.bottom <= figure)
    const oneRow = controls.every(one => controls.every(other => one.top < other.bottom))
    const headings = new Set(boxes('h2').map(box => box.top).filter(at => at < figure)).size
    return {headings, figure, controls: controls.length, oneRow}
}"""


@pytest.fixture(scope="module")
def with_everything(browser, with_weather):
    with serving(with_weather.path) as server:
        yield server


@pytest.mark.parametrize("screen", ["phone", pytest.param("laptop", marks=pytest.mark.thorough)])
def test_the_answer_comes_first(visit, with_everything, screen):
    page = visit("/alerts", with_everything, locale="es-ES", **SCREENS[screen])  # the longer words
    for name in PAGES:
        # Through the menu, which on a phone is out of sight: a new page load takes far longer.
        link = page.get_by_test_id("stSidebar").locator(f'a[href^="{name}"]')
        link.dispatch_event("click")
        expect(page.get_by_role("heading", level=1)).to_have_text(link.locator("p").text_content())
        settle(page)
        found = page.evaluate(MEASURE)
        assert found["headings"] == 2, name  # the answer, and the figure's title
        assert found["figure"] < page.viewport_size["height"] - 100, name
        assert found["controls"] > 0, name
        assert found["oneRow"], name
