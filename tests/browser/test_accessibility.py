"""Contrast, names, headings and the keyboard: on every page, in both themes and at two widths."""

import shutil

import pytest
from playwright.sync_api import expect

from benchmarks.driver import serving, settle
from core.base.i18n import Translator
from core.charts.colours import rgb
from pages.widgets.page import PAGES
from tests.browser.axe import COLOURS, violations
from tests.browser.canvas import RECORDER, chart_faults, charts, label_offsets
from tests.browser.conftest import OUTSIDE
from tests.charts.contrast import BACKGROUNDS

LAPTOP, PHONE = {"width": 1366, "height": 900}, {"width": 390, "height": 844}
T = Translator()

_AT_REST = """async () => {
    for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame);
    return !document.getAnimations().some(one => one instanceof CSSTransition);
}"""
_FOCUSED = """() => {
    const element = document.activeElement, main = document.querySelector('main');
    const around = element.closest('label, [data-testid="stSlider"]');
    const shown = element.matches('input') && around || element;  // a switch's input is hidden
    const {outlineStyle, outlineWidth} = getComputedStyle(shown);
    const box = shown.getBoundingClientRect();
    return {
        name: element.ariaLabel || element.innerText,
        marked: element.matches('input[role="combobox"]')  // by its caret and its border
            || outlineStyle == 'solid' && parseFloat(outlineWidth) >= 2,
        in_menu: element.matches('[data-testid="stSidebar"] a'),
        in_main: main.contains(element),
        bottom: box.bottom + main.scrollTop,
        top: box.top + main.scrollTop,
    };
}"""


@pytest.fixture(scope="module")
def tab(browser, with_weather, tmp_path_factory):
    """One tab for all pages, since loading the app takes longer than checking a page."""
    path = shutil.copyfile(with_weather.path, tmp_path_factory.mktemp("axe") / "mortality.duckdb")
    with serving(path) as server, browser.new_context(viewport=LAPTOP, locale="en-GB") as context:
        context.add_init_script(path=RECORDER)
        context.route(OUTSIDE, lambda route: route.abort())
        page = context.new_page()
        page.goto(f"{server.url}/tables?region=ES30")
        settle(page)
        yield page


def go_to(page, name):
    page.keyboard.press("Escape")
    show_as(page, "light", LAPTOP)
    page.get_by_test_id("stSidebar").get_by_role("link", name=T(f"page.{name}"), exact=True).click()
    expect(page).to_have_title(f"{T(f'page.{name}')} · Mortality Monitor")
    settle(page)


def show_as(page, theme, size):
    page.set_viewport_size(size)
    page.emulate_media(color_scheme=theme)
    background = "rgb({}, {}, {})".format(*rgb(BACKGROUNDS[theme]))
    expect(page.get_by_test_id("stApp")).to_have_css("background-color", background)
    while not page.evaluate(_AT_REST):
        pass


@pytest.mark.parametrize("name", PAGES)
def test_a_page_has_no_fault_in_either_theme_or_on_a_phone(tab, name):
    go_to(tab, name)
    faults = [*chart_faults(tab, BACKGROUNDS["light"]), *violations(tab)]
    show_as(tab, "dark", LAPTOP)
    faults += violations(tab, COLOURS)
    show_as(tab, "dark", PHONE)
    faults += [*violations(tab), *chart_faults(tab, BACKGROUNDS["dark"])]
    assert not faults, "\n".join(faults)
    # axe-core takes Streamlit's frame for a dialog, and then does not ask for this.
    assert tab.get_by_role("heading", level=1).count() == 1
    assert tab.get_by_test_id("stException").count() == 0


def test_every_label_of_the_y_axis_is_on_its_line(tab):
    go_to(tab, "spread")
    chart = charts(tab)[1]  # of bars, which stand on the very edge
    offsets = dict(label_offsets(chart))
    assert "0" in offsets and len(offsets) == len(chart["lines"])
    assert max(offsets.values()) <= 2


def test_the_keyboard_goes_from_the_menu_down_the_page_and_shows_where_it_is(tab):
    go_to(tab, "mortality")
    tab.get_by_role("link", name="Skip to main content").focus()
    stops = []
    while not stops or stops[-1]["name"] != T("show.table"):
        tab.keyboard.press("Tab")
        stops.append(tab.evaluate(_FOCUSED))
        assert len(stops) < 60, "the keyboard is trapped"
    assert [stop["name"] for stop in stops if not stop["marked"]] == []
    links = [stop["name"].splitlines()[-1] for stop in stops if stop["in_menu"]]
    assert links == [T(f"page.{name}") for name in PAGES]
    _, *in_main = (stop for stop in stops if stop["in_main"])
    assert in_main == stops[-len(in_main) :]
    for number, stop in enumerate(in_main):  # a label's help lies a line above its control
        assert stop["bottom"] > max(one["top"] for one in in_main[: number + 1]) - 30, stop


def test_an_open_menu_has_no_fault_and_gives_the_focus_back(tab):
    go_to(tab, "mortality")
    button = tab.get_by_role("button", name="Download").first
    button.press("Enter")
    expect(tab.get_by_role("button", name="PNG")).to_be_visible()
    for theme in BACKGROUNDS:
        show_as(tab, theme, LAPTOP)
        assert violations(tab) == []
    tab.keyboard.press("Escape")
    expect(button).to_be_focused()


def test_the_page_declares_its_language(tab):
    go_to(tab, "documentation")
    for language, code in (("Español", "es"), ("English", "en")):
        tab.get_by_role("radio", name=language).click()
        expect(tab.locator("html")).to_have_attribute("lang", code, timeout=15_000)
        settle(tab)


def test_the_bulletin_has_no_fault(browser, with_weather, use, command, tmp_path):
    use(with_weather)
    path = tmp_path / "bulletin.html"
    assert command("bulletin", "--output", path).exit_code == 0
    with browser.new_context() as context:
        page = context.new_page()
        page.set_content(path.read_text("utf-8"))
        for size in (LAPTOP, PHONE):
            page.set_viewport_size(size)
            assert violations(page) == []
