"""The app's own downloads, and names that look like something else."""

import io

import openpyxl
import pytest

from core.base import table_files
from core.base.i18n import Translator
from core.base.table_files import TABLE_FORMATS, table_file
from core.domain.selection import Selection
from core.ingest import uploads
from core.store import open_store
from core.tables.published import Published
from tests.pages.app import open_page, words
from tests.sources.reading import cells, read, refusal

NAMES = ["=1+1", "<b>x</b>", "O'Brien", "-a; b"]
OWN = "region,age,week,deaths,provisional\n" + "".join(
    f"{name},{age},2020-W0{week},{count},{week == 2}\n"
    for name in NAMES
    for age, count in {"0-4": 1 / 3, "5-9": 1.234, "10+": 0.1 + 0.2, "UNK": 0}.items()
    for week in (1, 2)
)
PEOPLE = "dataset,region,date,population,source\nown,=1+1,2020-01-01,5.25,ine"


def download(store, measure, kind):
    rows = Published(store, measure, Selection("own"), whole=True).rows(Translator("es"))
    return table_file(rows, kind, ["Title", "Source: a, b"])


@pytest.mark.parametrize("kind", TABLE_FORMATS)
def test_downloads_import_back_unchanged(load, store_path, monkeypatch, kind):
    monkeypatch.setattr(table_files, "EXCEL_ROWS", 20)
    store = load(OWN, PEOPLE)
    files = [(name, download(store, name, kind)) for name in ("deaths", "population")]
    report = uploads.apply(files)
    assert [count[2:] for count in report.counts] == [(32, 0, 0), (1, 0, 0)]
    assert not report.changed
    assert not report.notes
    store_path.unlink()
    uploads.apply(files)
    assert download(open_store(), "population", "csv") == download(store, "population", "csv")
    again = read(download(open_store(), "deaths", "csv"))
    assert cells(again) == pytest.approx(cells(read(OWN)), rel=1e-15)
    assert again.deaths["provisional"].sum() == 16


def test_a_download_of_some_ages_rates_is_not_taken_for_all_deaths(sample, use, command):
    use(sample)
    rates = command("metric", "rate", "--region", "ES30", "--ages", "65+", "--years", "2020").stdout
    assert "computed results" in refusal(rates)


def test_names_stay_text_in_excel_commands_and_pages(load, command):
    store = load(OWN)
    sheet = openpyxl.load_workbook(io.BytesIO(download(store, "deaths", "xlsx")))["data"]
    assert {(cell.value, cell.data_type) for cell in sheet["B"][1:]} == {(n, "s") for n in NAMES}
    for name in NAMES:
        printed = command("metric", "deaths", "--dataset", "own", f"--region={name}").stdout
        guard = "'" if name[0] in "=-" else ""
        assert printed.splitlines()[1].startswith(f"{guard}{name},2020,1,")
    assert "<b>x</b>, =1+1 and O'Brien" in words(open_page("mortality", dataset="own"))


def test_a_preview_tells_what_applying_then_does(load, store_path):
    load("region,week,deaths\nES30,2020-W01,10\nES30,2020-W02,20")
    files = [
        ("new.csv", b"region,week,deaths\nMadrid,2020-W01,10\nES30,2020-W02,25\nES51,2020-W03,1")
    ]
    before = store_path.read_bytes()
    review, t = uploads.review(files), Translator()
    assert store_path.read_bytes() == before
    assert review.contents(t).row(0)[1:] == (
        "Deaths",
        "Madrid and Catalonia",
        "2020-W01",
        "2020-W03",
        10 + 25 + 1,
    )
    assert review.revisions(t).row(0)[-3:] == ("2020-W02", 20, 25)
    counts = (("spain", "deaths", 3, 1, 1),)
    assert review.preview.report.counts == uploads.apply(files).counts == counts
