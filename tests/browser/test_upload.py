from playwright.sync_api import expect

from benchmarks.driver import serving, settle
from core.store import open_store

TABLE = "región;año;semana;defunciones\nMadrid;2020;1;12\nAragón;2020;1;3\n"


def test_an_upload_is_previewed_and_then_applied(visit, load, store_path):
    load("region,week,deaths\nES30,2020-W01,10")
    with serving(store_path) as server:
        page = visit("/data", at=server)

        def bring(text):
            file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": text.encode("cp1252")}
            page.locator("input[type=file]").set_input_files(file)

        bring(TABLE)
        expect(page.get_by_text("Preview: nothing is stored yet")).to_be_visible(timeout=45_000)
        settle(page)
        assert page.get_by_test_id("stMetricValue").all_inner_texts()[-3:] == ["1", "1", "0"]
        expect(page.get_by_text("mine.csv: plain table")).to_be_visible()
        assert open_store().query("select deaths from deaths").item() == 10

        page.get_by_role("button", name="Apply").click()
        expect(page.get_by_text("spain, deaths: 2 cells read")).to_be_visible(timeout=45_000)
        assert sorted(open_store().query("select deaths from deaths")["deaths"]) == [3, 12]

        settle(page)
        bring(TABLE.replace("12", "<i>9"))
        expect(page.get_by_text("mine.csv: Line 2: “<i>9”")).to_be_visible(timeout=45_000)

        page.get_by_role("button", name="Templates for your own data").click()
        with page.expect_download() as download:
            page.get_by_role("button", name="CSV", exact=True).first.click()
        assert download.value.path().read_text().startswith("region,sex,age,year,week,deaths\n")
