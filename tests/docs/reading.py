"""The parts of a page of the manual."""

import re

from core.base.manual import DOCS
from core.base.settings import ROOT

PAGES = [ROOT / "README.md", *sorted(DOCS.glob("**/*.md"))]


def text(page, language="en"):
    return (DOCS / ("es" if language == "es" else "") / page).read_text("utf-8")


def section(page, heading):
    return text(page).partition(f"\n## {heading}\n")[2].partition("\n## ")[0]


def blocks(markdown, kind):
    """The blocks of code in one language."""
    return re.findall(f"```{kind}\n(.*?)```", markdown, re.DOTALL)


def commands(markdown):
    return "".join(blocks(markdown, "sh")).splitlines()
