"""Links, filters, the map and downloads, in real Chromium."""

import re
import shutil
from urllib.parse import parse_qs, urlsplit

import polars as pl
import pytest
from PIL import Image
from playwright.sync_api import expect

from benchmarks.driver import ROOT, choose, settle
from core.charts.maps import WIDTH, outlines
from tests.browser.conftest import streamlit_run


def view(page):
    return {name: codes[0] for name, codes in parse_qs(urlsplit(page.url).query).items()}


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("button", name=label, exact=True).click()
    return started.value


def test_streamlit_run_serves_a_deep_link_first_and_then_the_front_page(visit, sample, tmp_path):
    """Community Cloud starts the app so: with nothing warmed up, and without the entry script."""
    path = shutil.copyfile(sample.path, tmp_path / "copy.duckdb")
    with streamlit_run("streamlit_app.py", ROOT, MORTALITY_STORE=str(path)) as fresh:
        page = visit("/mortality?metric=rate&region=ES51&sex=F&ages=65%2B&years=2019-2020", fresh)
        expect(page.get_by_text("Catalonia · women · ages 65+ · 2019-2020")).to_be_visible()
        page.get_by_role("link", name="Overview").click()
        expect(page.get_by_role("heading", name="Catalonia, women, ages 65+")).to_be_visible()
        expect(page.get_by_test_id("stVegaLiteChart").first.locator("canvas")).to_be_visible()


def test_filters_reach_the_url_and_survive_page_and_language_changes(visit):
    page = visit("/mortality")
    choose(page, "Regions", "Madrid")
    page.get_by_role("radio", name="Women").click()
    expect(page.get_by_text("Madrid · women · all ages")).to_be_visible()
    settle(page)
    page.get_by_role("link", name="Life expectancy").click()
    expect(page.get_by_role("heading", name="The gap by age")).to_be_visible()
    page.get_by_role("radio", name="Español").click()
    expect(page.get_by_text("Madrid · mujeres ·").first).to_be_visible()
    assert view(page) == {"region": "ES30", "sex": "F", "lang": "es"}
    settle(page)
    for _ in range(3):
        page.go_back()
        settle(page)
    expect(page.get_by_role("radio", name="Both")).to_be_checked()
    expect(page.get_by_text("Madrid · both sexes · all ages")).to_be_visible()


def test_the_browser_chooses_the_language_and_the_keyboard_works_the_filters(visit):
    page = visit("/tables", locale="es-ES")
    page.get_by_role("combobox", name="Regiones").focus()
    page.keyboard.type("Ceu")
    expect(page.get_by_role("option", name="Ceuta")).to_be_visible()
    for key in ("ArrowDown", "Enter", "Escape"):
        page.keyboard.press(key)
    expect(page.get_by_text("Ceuta · ambos sexos")).to_be_visible()


@pytest.mark.thorough  # test_maps.py clicks on the map too
def test_a_click_on_the_map_shows_that_regions_series(visit):
    page = visit("/maps?metric=rate")
    # deck.gl takes a press of over 250 ms for no click, and a busy machine stretches one to that.
    page.evaluate("() => { const now = Date.now(); Date.now = () => now }")
    canvas = page.get_by_test_id("stDeckGlJsonChart")
    for code, name in (("ES30", "Madrid"), ("ES63", "Ceuta")):
        page.wait_for_timeout(1500)  # deck.gl draws after the page has settled
        ring = pl.DataFrame(outlines("spain")["areas"][code][0][0], ["x", "y"], orient="row")
        x, y = (mean * 490 / WIDTH for mean in ring.mean().row(0))
        box = canvas.bounding_box()
        canvas.click(position={"x": box["width"] / 2 + x, "y": box["height"] / 2 - y})
        expect(page.get_by_text(f"{name} · both sexes")).to_be_in_viewport(timeout=30_000)
        settle(page)
        assert view(page)["focus"] == code


@pytest.mark.parametrize(
    ("path", "across", "down", "told"),
    [
        ("/mortality?compare=1&region=ES30,ES51&years=2020", 0.8, 0.6, "Madrid.*2020-W"),
        pytest.param(
            "/maps?metric=deaths&sex=F",
            0.5,
            0.1,
            "Region.*Deaths.*Status",
            marks=pytest.mark.thorough,
        ),
    ],
)
def test_a_panel_and_a_bar_have_tooltips(visit, path, across, down, told):
    page = visit(path)
    chart = page.get_by_test_id("stVegaLiteChart").locator("canvas")
    box = chart.bounding_box()
    for step in (0, 2, 4):
        chart.hover(position={"x": across * box["width"] + step, "y": down * box["height"]})
    expect(page.locator("#vg-tooltip-element")).to_contain_text(re.compile(told, re.S))


def test_tooltips_and_downloads_hold_the_view(visit):
    page = visit("/mortality?region=ES63&years=2020")
    chart = page.get_by_test_id("stVegaLiteChart").locator("canvas")
    for x in (400, 410, 420):
        chart.hover(position={"x": x, "y": 200})
    expect(page.locator("#vg-tooltip-element")).to_contain_text(re.compile("Ceuta.*2020-W", re.S))

    page.get_by_role("button", name="Download").click()
    rows = pl.read_csv(download(page, "CSV").path())
    assert (rows.height, rows["region_name"][0]) == (53, "Ceuta")
    picture = download(page, "PNG")
    assert picture.suggested_filename == "deaths-ceuta-both-sexes-all-ages-2020.png"
    assert Image.open(picture.path()).size == (1200, 700)
    page.set_content(download(page, "HTML").path().read_text("utf-8"))
    expect(page.locator("svg").get_by_text("Ceuta · both sexes")).to_be_visible()
    for x in (500, 510):
        page.mouse.move(x, 300)
    expect(page.locator("#vg-tooltip-element")).to_contain_text(re.compile("Ceuta.*2020-W", re.S))
