"""From the front page to one province's map, as a new user goes."""

import re
import shutil

import pytest
from playwright.sync_api import expect

from benchmarks.driver import serving, settle
from core.charts.maps import WIDTH, Outline

PHONE = {"viewport": {"width": 390, "height": 844}, "user_agent": "Mobile", "has_touch": True}


@pytest.fixture(scope="module")
def with_provinces(browser, two_levels, tmp_path_factory):
    path = shutil.copyfile(two_levels.path, tmp_path_factory.mktemp("levels") / "copy.duckdb")
    with serving(path) as server:
        yield server


def pick(page, label, option):
    box = page.get_by_role("combobox", name=label).first
    box.click()
    if box.is_editable():  # on a phone, a short list takes no typing
        box.fill(option)
    page.get_by_role("option", name=option, exact=True).click()
    settle(page)


def click_on(page, outline, area):
    # deck.gl takes a press of over 250 ms for no click, and a busy machine stretches one to that.
    page.evaluate("() => { const now = Date.now(); Date.now = () => now }")
    page.wait_for_timeout(1500)  # deck.gl draws after the page has settled
    canvas = page.get_by_test_id("stDeckGlJsonChart")
    box, (x, y) = canvas.bounding_box(), outline.centre(area).values()
    x, y = box["width"] / 2 + x * 490 / WIDTH, box["height"] / 2 - y * 490 / WIDTH
    canvas.click(position={"x": x, "y": y})


@pytest.mark.parametrize(
    "device", [{}, pytest.param(PHONE, marks=pytest.mark.thorough)], ids=["laptop", "phone"]
)
def test_segovias_spring_is_found_and_its_map_downloaded(visit, with_provinces, device):
    page = visit("/", with_provinces, **device)
    page.get_by_role("link", name="The week by region").click()
    if device:
        page.get_by_text("Filters", exact=True).click()
    pick(page, "Period", "Months")
    pick(page, "From", "March 2020")
    pick(page, "To the end of", "May 2020")
    if device:
        pick(page, "Series of one region", "Segovia (province)")
    else:
        click_on(page, Outline("spain"), "ES41")
        expect(page.get_by_text("Castile and León by province · both")).to_be_visible()
        settle(page)
        click_on(page, Outline("provinces", tuple(f"ES41{n}" for n in range(1, 10))), "ES416")
    answer = page.get_by_text(re.compile(r"Segovia: \+\d+\.\d% \(interval")).inner_text()
    settle(page)

    page.get_by_role("button", name="Download").first.click()
    with page.expect_download() as started:
        page.get_by_role("button", name="SVG", exact=True).click()
    image = started.value.path().read_text("utf-8")
    for words in (answer[:40], "1 Mar 2020 to 31 May 2020", "Castile and León by", ">Soria<"):
        assert words in image


def test_a_places_answer_takes_two_taps_on_a_phone_in_spanish(visit, with_provinces):
    page = visit("/", with_provinces, locale="es-ES", **PHONE)
    page.get_by_role("combobox", name="Lugar").tap()
    page.keyboard.type("Sego")
    page.get_by_role("option", name="Segovia (provincia)").tap()
    expect(page.get_by_role("heading", name="Segovia: ")).to_be_in_viewport(ratio=1)
    expect(page.get_by_text(re.compile("En esa semana"))).to_be_in_viewport(ratio=1)


def test_a_click_on_the_front_pages_map_chooses_the_place_and_another_goes_back(visit):
    page = visit("/", viewport={"width": 1366, "height": 1600})
    for place in ("Madrid: ", "Madrid, Catalonia, "):
        canvas = page.locator(".st-key-linked-map canvas")
        box = canvas.bounding_box()
        tip = page.locator("#vg-tooltip-element")
        for y in range(120, 260, 6):  # down the middle of the map, until the pointer is on Madrid
            page.mouse.move(box["x"] + box["width"] / 2 - 15, box["y"] + y)
            if tip.count() and "Madrid" in tip.inner_text() and tip.is_visible():
                break
        page.mouse.down()
        page.mouse.up()
        expect(page.get_by_role("heading", name=place)).to_be_visible()
        settle(page)
