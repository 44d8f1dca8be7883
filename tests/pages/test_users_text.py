"""No page or file takes an imported name for markup. `tests/browser/` checks `plain` itself."""

import re
from html import escape

import feedparser
import pytest

from core.base.i18n import Translator, catalogue
from core.bulletin import bulletin
from core.bulletin.files import html_file
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.feed import alert_feed
from core.findings.week_figures import WeekFigures
from core.ingest.files import import_files
from core.sources.momo.layout import URL as MOMO_URL
from pages.widgets.markdown import OWN_ADDRESSES
from pages.widgets.page import PAGES, plain
from tests.pages.app import page_at, refusals, unfold, words
from tests.samples import steady_population, weekly_table

NAME = "<a href=//www.example.invalid>Pay</a> :smile:"
MARKDOWN_FIELDS = {"body", "label", "help", "content", "text"}


@pytest.fixture(scope="session")
def named(built_once):
    """Two regions of the user's own. The one called `NAME` ends in an episode."""

    def deaths(region, age, year, week):
        return 300 if (region, year) == (NAME, 2019) and week > 45 else 100 + week % 7

    def build(path):
        regions = (NAME, "Other")
        tables = {
            path.with_name("named-deaths.csv"): weekly_table(
                (2012, 1), (2019, 52), deaths, regions
            ),
            path.with_name("named-people.csv"): steady_population(
                {(region, "TOTAL"): 500_000 for region in regions}, 2012, 2020
            ),
        }
        for file, text in tables.items():
            file.write_text(text, "utf-8")
        import_files(*tables, store=path, dataset="own")

    return built_once("named", build)


def markdown_in(message):
    """The fields of an element that the browser reads as Markdown or HTML."""
    for field, value in message.ListFields():
        if field.message_type:
            for part in value if field.is_repeated else [value]:
                yield from markdown_in(part)
        elif field.name in MARKDOWN_FIELDS:
            yield value


def test_no_page_passes_a_regions_name_on_as_markdown(named, use):
    use(named)
    naming = set()
    for name in PAGES.keys() - {"spread", "documentation"}:  # which show none of the regions
        app = unfold(page_at(name, dataset="own", region=NAME))
        refusals(app)
        for element in app.main:
            if getattr(element, "proto", None) is not None:
                assert not [text for text in markdown_in(element.proto) if NAME in text], name
        if NAME in words(app):
            naming.add(name)
    assert naming >= {"overview", "alerts", "mortality", "excess", "tables"}


def test_the_bulletin_and_the_feed_give_a_name_as_text(named):
    selection = Selection("own", (NAME,))
    figures = WeekFigures(named, selection, Week(2019, 52))
    page = html_file(bulletin(Translator(), figures)).decode()
    assert f"<strong>{escape(NAME)}: unusually many people" in page
    assert "<a " not in page

    (entry,) = feedparser.parse(alert_feed(named, selection)).entries
    assert NAME in entry.title
    assert (entry.title_detail.type, entry.content[0].type) == ("text/plain", "text/plain")


def test_every_address_in_our_own_phrases_stays_a_link():
    phrases = " ".join(f"{text.en} {text.es}" for text in catalogue().values())
    assert {*re.findall(r"https?://[^\s)]+", phrases), MOMO_URL} == set(OWN_ADDRESSES)
    for language in ("en", "es"):
        assert f"<{MOMO_URL}>" in plain(Translator(language)("momo.panel", url=MOMO_URL))
