"""What only a pointer can do on the Excess mortality page, and uploads."""

import datetime as dt
import re
from urllib.parse import parse_qs, urlparse

import polars as pl
from playwright.sync_api import expect

from benchmarks.driver import settle
from core.baselines import weekly_excess
from core.baselines.summaries import with_runs
from core.domain.selection import Selection
from core.indicators import weekly_series


def spot(page, across, down):
    """A place on the chart, in shares of its width and height."""
    box = page.get_by_test_id("stVegaLiteChart").first.locator("canvas").bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def test_hover_click_and_brush(visit, sample):
    page = visit("/excess?year=2020&others=1")
    rows = with_runs(weekly_excess(sample, Selection(), 2020), "deaths")
    wave = rows.filter(pl.col("run") == rows.filter(week=14)["run"][0])

    page.mouse.move(*spot(page, 0.28, 0.45))
    page.mouse.move(*spot(page, 0.29, 0.45), steps=3)
    tooltip = page.locator("#vg-tooltip-element")
    expect(tooltip).to_contain_text(f"2020-W{wave['week'][0]:02} – 2020-W{wave['week'][-1]:02}")
    expect(tooltip).to_contain_text(f"Weeks in the run{wave.height}")
    expect(tooltip).to_contain_text(f"{wave['excess'].sum():+,.0f}")

    page.mouse.move(*spot(page, 0.3, 0.78), steps=3)
    page.mouse.click(*spot(page, 0.3, 0.78))
    named = page.get_by_text("The point that you clicked is").inner_text()
    year, week, value = map(int, re.findall(r"\d+", named.replace(",", "")))
    deaths = weekly_series(sample, "deaths", Selection()).filter(year=year, week=week)
    assert (year != 2020, value) == (True, deaths["value"].item())

    page.mouse.move(*spot(page, 0.24, 0.3))
    page.mouse.down()
    for across in (0.3, 0.42):  # slowly, so that the page reruns in the middle of the drag
        page.mouse.move(*spot(page, across, 0.3), steps=4)
        settle(page)
    page.mouse.up()
    settle(page)
    brushed = parse_qs(urlparse(page.url).query)["range"][0]
    first, last = map(int, brushed.split("-"))
    assert 9 <= first <= 12
    assert 19 <= last <= 22
    expect(page.get_by_text(f"2020, weeks {brushed}")).to_be_visible()
    net = rows.filter(pl.col("week").is_between(first, last))["observed"].sum()
    expect(page.get_by_test_id("glide-cell-3-2")).to_have_text(re.compile(f"{net:.0f}|{net:,.0f}"))


def test_uploaded_deaths_stay_in_their_session(visit):
    days = (dt.date(2001, 12, 20) + dt.timedelta(days) for days in range(5 * 365 + 25))
    table = "\n".join(["date,deaths", *(f"{day},10" for day in days)])
    page = visit("/excess?excess=vienna&own=1")
    file = {"name": "*town*.csv", "mimeType": "text/csv", "buffer": table.encode()}
    page.locator("input[type=file]").first.set_input_files(file)
    expect(page.get_by_text("2007 · Vienna method on 2002-2006")).to_be_visible(timeout=30_000)
    expect(page.get_by_text("Source: *town*.csv")).to_be_visible()
    expect(visit("/excess?excess=vienna&own=1").get_by_text("Upload the deaths")).to_be_visible()
