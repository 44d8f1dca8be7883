"""The examples in the docs work."""

import re
import shlex
import shutil

import pytest

from core import api
from core.base.manual import DOCS
from core.base.settings import ROOT
from core.domain.selection import Selection
from core.indicators import declarations, indicator
from core.store import queries

PAGES = [ROOT / "README.md", *DOCS.glob("**/*.md")]
# Those that need only stored deaths. The others' tests bring their own files and servers.
COMMANDS = sorted(
    {
        line
        for page in PAGES
        for line in re.findall(
            r"^python -m core ((?:metric|life-table|excess|backtest|alerts|bulletin) [^#\n]*)",
            page.read_text("utf-8"),
            re.MULTILINE,
        )
        if "--dataset" not in line
    }
)


def example(page, language):
    return re.search(f"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)[1]


@pytest.mark.parametrize("line", COMMANDS)
def test_a_documented_command(line, use, sample, command, tmp_path, monkeypatch):
    use(sample)
    monkeypatch.chdir(tmp_path)
    result = command(*shlex.split(line))
    assert result.exit_code in (0, 3), result.stderr
    assert result.stdout or "Wrote" in result.stderr


def test_the_notebook_example(use, sample):
    use(sample)
    names = {}
    exec(example("commands.md", "python"), names)
    assert names["rates"].height == 52 + 53
    assert names["spring"]["excess_lower"].item() > 0
    assert 80 < names["table"]["ex"][0] < 90


def test_every_public_name_is_documented():
    text = (DOCS / "commands.md").read_text("utf-8")
    assert [name for name in api.__all__ if f"`{name}" not in text] == []


def test_one_query_and_one_declaration_add_an_indicator(sample, tmp_path, monkeypatch, request):
    shutil.copytree(queries.SQL, tmp_path / "sql")
    (tmp_path / "sql/indicators/crude_share.sql").write_text(example("contributing.md", "sql"))
    (tmp_path / "indicators.toml").write_text(example("contributing.md", "toml"), "utf-8")
    rate = indicator(sample, "rate", Selection())
    monkeypatch.setattr(queries, "SQL", tmp_path / "sql")
    monkeypatch.setattr(declarations, "DATA", tmp_path)
    declarations.metrics.cache_clear()
    request.addfinalizer(declarations.metrics.cache_clear)
    share = indicator(sample, "crude-share", Selection())
    assert share["value"].equals(rate["deaths"] / rate["population"])


def test_links_between_pages_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
