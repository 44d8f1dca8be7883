"""The pages of `docs/` that the app shows: those that `docs/README.md` links and that have a
Spanish twin in `docs/es/`. Its headings group them into parts."""

import re
from functools import cache
from typing import NamedTuple

from .i18n import Text, catalogue
from .settings import ROOT

DOCS = ROOT / "docs"
_LINK = re.compile(r"\[([^\]]+)\]\((?:\.\./)*([\w-]+)\.md(#[^)]*)?\)")


class Chapter(NamedTuple):
    title: str
    body: str


@cache
def parts() -> dict[Text, list[str]]:
    """The names of the chapters under each heading."""
    headings = {text.en: text for key, text in catalogue().items() if key.startswith("manual.")}
    found = {}
    for section in (DOCS / "README.md").read_text("utf-8").split("\n## ")[1:]:
        heading, _, listed = section.partition("\n")
        names = [link[2] for link in _LINK.finditer(listed)]
        if translated := [name for name in names if (DOCS / "es" / f"{name}.md").exists()]:
            found[headings[heading]] = translated
    return found


@cache
def chapters(language: str) -> dict[str, Chapter]:
    names = [name for part in parts().values() for name in part]

    def in_app(link: re.Match[str]) -> str:
        return f"[{link[1]}](?doc={link[2]}&lang={language})" if link[2] in names else link[1]

    found = {}
    for name in names:
        text = ((DOCS / "es" if language == "es" else DOCS) / f"{name}.md").read_text("utf-8")
        title, _, body = text.partition("\n")
        found[name] = Chapter(title.removeprefix("# "), _LINK.sub(in_app, body))
    return found
