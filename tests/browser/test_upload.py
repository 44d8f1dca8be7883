import pytest
from playwright.sync_api import expect

from benchmarks.driver import serving, settle
from core.base.i18n import Translator
from core.domain.stated_reading import StatedReading
from core.present.stated_reading import described
from core.store import open_store

TABLE = "región;año;semana;defunciones\nMadrid;2020;1;12\nAragón;2020;1;3\n"


@pytest.mark.thorough  # the next test uploads too, and the pages' tests apply a preview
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


# For each shared case, what its owner answers: a phrase to click, or a region to type.
ANSWERS = {
    "32": ["Zaragoza"],
    "33": [
        StatedReading({"deaths": "Observed Number"}),
        StatedReading(where={"Type": "Weighted"}),
    ],
    "34": [StatedReading(across="region"), StatedReading(settings={"measure": "deaths"})],
}


@pytest.mark.parametrize("language", [pytest.param("en", marks=pytest.mark.thorough), "es"])
def test_a_table_that_is_not_understood_reaches_its_chart(
    visit, load, shared, store_path, language
):
    """Choosing the file, two clicks or keys and Apply are four actions of the ten allowed."""
    t = Translator(language)
    load("region,week,deaths\nES30,2020-W01,10")
    with serving(store_path) as server:
        page = visit(f"/data?lang={language}", at=server)
        for number, answers in ANSWERS.items():
            file = next((shared / "cases").glob(f"{number}-*"))
            page.locator("input[type=file]").set_input_files(file)
            for answer in answers:
                if isinstance(answer, str):
                    page.get_by_label(t("stated_form.which_region")).fill(answer)
                    page.keyboard.press("Enter")
                else:
                    page.get_by_text(described(t, answer), exact=True).click()
            expect(page.get_by_text(t("upload.preview"))).to_be_visible()
            expect(page.get_by_test_id("stCode")).to_contain_text(f"import {file.name} --")
            expect(page.get_by_test_id("stVegaLiteChart").locator("canvas")).to_be_visible()
            settle(page)
            page.get_by_role("button", name=t("upload.apply")).click()
            expect(page.get_by_text(t("upload.done"))).to_be_visible()
            expect(page.get_by_test_id("stVegaLiteChart").locator("canvas")).to_be_visible()
            settle(page)
    stored = open_store().query("select region, week, deaths from deaths where year > 2020")
    assert {("Maine", 10, 304), ("Maine", 11, 314), ("ES23", 9, 62)} <= set(stored.rows())
    assert (
        open_store().query("select max(temperature) from temperatures where area = 'ES243'").item()
        == 30.3
    )
