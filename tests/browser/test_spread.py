import re

import pytest
from playwright.sync_api import expect

from benchmarks.driver import choose, settle


@pytest.mark.thorough  # tests/pages/test_spread.py checks the page without a browser
def test_the_forecast_is_drawn_and_k_downloads_as_simulated(visit):
    page = visit("/spread?date=2025-04-10")
    choose(page, "Country", "Germany")
    assert "country=DE" in page.url
    page.locator(".katex-html", has_text="DE").wait_for()
    assert not page.locator(".katex-error").count()
    charts = page.get_by_test_id("stVegaLiteChart").locator("canvas")
    assert charts.count() == 4
    box = charts.nth(2).bounding_box()
    tooltip = page.locator("#vg-tooltip-element")
    for across in (0.76, 0.765, 0.77):
        charts.nth(2).hover(position={"x": across * box["width"], "y": 0.18 * box["height"]})
    expect(tooltip).to_contain_text("China")
    page.mouse.down()
    page.mouse.up()
    page.wait_for_url(re.compile("country=CN"))
    settle(page)

    choose(page, "View", "Matrix K")
    page.get_by_test_id("stPopoverButton").filter(has_text="Download").first.click()
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV", exact=True).click()
    assert download.value.suggested_filename.startswith("simulated-matrix-k")
    assert download.value.path().read_text().startswith("country,neighbour,k,")
