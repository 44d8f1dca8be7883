"""Text from a link or a file is shown as it was given, and never as a link or a symbol."""

import re

from playwright.sync_api import expect

from tests.browser.texts import TEXTS

KINDS = ["title", "markdown", "caption", "error", "item", "toggle", "expander"]
MARKDOWN = ":is([data-testid=stMarkdownContainer], [data-testid=stCaptionContainer])"
MARKUP = ":is(a, img, em, strong, del, code, hr, blockquote, ol, table, [role=img], .katex)"


def test_every_kind_of_element_shows_the_very_text_and_only_our_own_links(visit, trial_server):
    page = visit("/", at=trial_server)
    for kind in KINDS:
        shown = page.locator(f".st-key-{kind} {MARKDOWN}")
        expect(shown).to_have_count(len(TEXTS))
        # As in any web page, a run of spaces or line breaks reads as one space.
        assert shown.all_inner_texts() == [re.sub(r"\s+", " ", text).strip() for text in TEXTS]
        assert shown.locator(MARKUP).count() == 0, kind
    links = page.locator(".st-key-licence a").all()
    assert [link.get_attribute("href") for link in links] == [
        "https://open-meteo.com/",
        "https://creativecommons.org/licenses/by/4.0/",
    ]


def test_a_links_parameters_and_a_files_words_are_not_links(visit, server):
    page = visit("/data?dataset=http://example.invalid/pay")

    def markup_in(words):
        """In one step, since a toast does not stay."""
        shown = page.locator(MARKDOWN).filter(has_text=words)
        return shown.evaluate("(shown, markup) => shown.querySelectorAll(markup).length", MARKUP)

    assert markup_in("The link asks for the dataset “http://example.invalid/pay”, which") == 0
    table = b"region,week,deaths\nES30,2020-W01,:smile: -> pay@example.invalid\n"
    file = {"name": "www.example.invalid.csv", "mimeType": "text/csv", "buffer": table}
    page.locator("input[type=file]").set_input_files(file)
    assert markup_in("www.example.invalid.csv: Line 2: “:smile: -> pay@example.invalid”") == 0
    page.goto(f"{server.url}/alerts?region=www.example.invalid")
    assert markup_in("The link asks for “www.example.invalid”, which") == 0
