"""A real server on loopback, reached directly and through a proxy."""

import re

import pytest
import requests
from playwright.sync_api import expect

from benchmarks.driver import serving
from benchmarks.visitors import visiting
from tests.browser.proxy import proxy_to


def test_behind_a_proxy_everybody_is_a_visitor_until_they_give_the_key(
    visit, load, store_path, capfd
):
    load("region,week,deaths\nES30,2020-W01,10")
    with (
        serving(store_path, MORTALITY_OWNER_KEY="") as server,
        proxy_to(server, X_Forwarded_For="127.0.0.1") as forwarding,
        proxy_to(server, Host="mortality.example") as renaming,
    ):
        with visiting(server) as owner, visiting(renaming) as visitor:
            owner.open("data")
            assert "Owner key" not in capfd.readouterr().err
            visitor.open("data")
            assert (len(owner.shown("file_uploader")), visitor.shown("file_uploader")) == (1, [])
            (key,) = re.findall(r"Owner key .*: (\S+)", capfd.readouterr().err)

            large = b"x" * 11_000_000
            with pytest.raises(requests.HTTPError, match="413"):
                visitor.put(large)
            owner.put(large)
            for _ in range(3):
                visitor.put(large[:9_000_000])
            with pytest.raises(requests.HTTPError, match="413"):
                visitor.put(large[:9_000_000])

            # A file outlives the pages that others run before its browser asks for it.
            address = visitor.build(visitor.shown("download_button")[0])
            for _ in range(2):
                owner.open("documentation")
            assert visitor.read(address).startswith((b"region", b"\xef\xbb\xbf"))

        page = visit("/data", at=forwarding)
        page.get_by_text("Import and manage").click()
        expect(page.get_by_role("button", name="Unlock")).to_be_visible()
        expect(page.locator("input[type=file]")).to_have_count(0)
        page.get_by_label("Owner key", exact=True).fill(key)
        page.get_by_role("button", name="Unlock").click()
        expect(page.locator("input[type=file]")).to_have_count(1)
