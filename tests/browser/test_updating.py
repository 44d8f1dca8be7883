"""The first start and the one-click update, as a visitor sees them."""

import pytest
from playwright.sync_api import expect

from benchmarks.driver import serving
from tests.standin import StandIn, tables

LONG = 90_000


@pytest.fixture
def services():
    with StandIn(tables.small()) as server:
        yield server


def test_from_a_failed_first_download_to_real_data_and_then_to_newer(visit, services, store_path):
    store_path.parent.mkdir()
    services.fail("/", (404, ""))
    with serving(store_path, MORTALITY_PATIENCE="60", **services.environment) as server:
        page = visit("/tables", at=server)
        simulated = page.get_by_text("say nothing about Spain")
        expect(page.get_by_text("Nothing was stored")).to_be_visible(timeout=LONG)
        expect(page.get_by_role("link", name="Import files")).to_be_visible()

        services.mend()
        eurostat, ine = services.hold("mwk2"), services.hold("/ine")
        page.get_by_role("button", name="Try again").click()
        expect(page.get_by_text("Getting the real data")).to_be_visible(timeout=LONG)
        expect(simulated).to_be_visible()
        # The probe that follows the download finds a new release.
        services.fail("demo_r_d2jan", lambda answer: services.next_release() or answer, times=1)
        ine.set()
        expect(simulated).to_be_hidden(timeout=LONG)  # while Eurostat is still silent
        eurostat.set()

        page.get_by_role("button", name="Update now").click(timeout=LONG)
        expect(page.get_by_text("changed their status")).to_be_visible(timeout=LONG)
        expect(page.get_by_text("There are new data")).to_be_hidden()
