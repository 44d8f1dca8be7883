"""The manual keeps its shape: short pages, each fact in its place, and a way to each chapter."""

import re

import pytest

from core.base.i18n import LANGUAGES
from core.base.manual import DOCS, chapters
from core.base.settings import ROOT
from tests.docs.reading import PAGES, text
from tests.pages.app import control, open_page, rerun

MOST_WORDS = 1500


def test_no_page_is_too_long():
    lengths = {str(page): len(page.read_text("utf-8").split()) for page in PAGES}
    assert {page: length for page, length in lengths.items() if length > MOST_WORDS} == {}


def test_links_between_pages_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


def test_the_contents_and_the_readme_list_every_page():
    names = {page.name for page in DOCS.glob("*.md")} - {"README.md"}
    assert set(re.findall(r"\((\w+\.md)\)", text("README.md"))) == names
    assert set(re.findall(r"\(docs/(\w+\.md)\)", PAGES[0].read_text("utf-8"))) >= names


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_settings_are_those_that_the_code_reads(language):
    folders = ("core", "pages", "scripts", "benchmarks", "tests")
    files = [ROOT / "streamlit_app.py", *(f for one in folders for f in (ROOT / one).rglob("*.py"))]
    code = "".join(file.read_text("utf-8") for file in files)
    read = set(re.findall(r'(?:get\(|getenv\(|environ\[|address\()\s*"(MORTALITY_\w+)"', code))
    page = text("settings.md", language)
    assert sorted(re.findall(r"^\| `(MORTALITY_\w+)`", page, re.MULTILINE)) == sorted(read)
    for address in re.findall(r"`https://(.+?)`", page):
        assert f'{address}"' in code


def test_no_other_page_has_a_table_of_settings():
    tabled = [p.name for p in PAGES if re.search(r"^\| `MORTALITY_", p.read_text("utf-8"), re.M)]
    assert tabled == ["settings.md"] * len(LANGUAGES)


def test_a_link_opens_its_chapter_in_its_part_and_a_part_its_first_chapter(use, sample):
    use(sample)
    app = open_page("documentation", doc="weather", lang="es")
    assert app.header[0].value == chapters("es")["weather"].title
    assert control(app, "Parte").value == "updating"
    control(app, "Parte").select("methods")
    assert rerun(app).header[0].value == chapters("es")["methods"].title
    control(app, "Capítulo").select("backtest")
    assert rerun(app).header[0].value == chapters("es")["backtest"].title
    assert control(app, "Parte").value == "methods"
