"""The pages of `docs/` that the app shows: those that `docs/README.md` links and that have a
Spanish twin in `docs/es/`."""

import re
from functools import cache
from typing import NamedTuple

from .settings import ROOT

DOCS = ROOT / "docs"
_LINK = re.compile(r"\[([^\]]+)\]\((?:\.\./)*([\w-]+)\.md(#[^)]*)?\)")


class Chapter(NamedTuple):
    title: str
    body: str


@cache
def chapters(language: str) -> dict[str, Chapter]:
    listed = [link[2] for link in _LINK.finditer((DOCS / "README.md").read_text("utf-8"))]
    names = [name for name in dict.fromkeys(listed) if (DOCS / "es" / f"{name}.md").exists()]

    def in_app(link: re.Match[str]) -> str:
        return f"[{link[1]}](?doc={link[2]}&lang={language})" if link[2] in names else link[1]

    found = {}
    for name in names:
        text = ((DOCS / "es" if language == "es" else DOCS) / f"{name}.md").read_text("utf-8")
        title, _, body = text.partition("\n")
        found[name] = Chapter(title.removeprefix("# "), _LINK.sub(in_app, body))
    return found
