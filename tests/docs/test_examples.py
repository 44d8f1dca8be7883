"""The examples in the docs work."""

import re
import shlex

import pytest

from core import api
from core.base.errors import MonitorError
from core.base.i18n import LANGUAGES, Translator, WarningText
from tests.docs.reading import PAGES, blocks, text
from tests.sources.reading import read

# Those that need only stored deaths. The others' tests bring their own files and servers.
ON_DEATHS = ["metric", "life-table", "excess", "backtest", "alerts", "bulletin", "situation"]
ON_DEATHS += ["ages", "life-gap"]
COMMANDS = sorted(
    {
        line
        for page in PAGES
        for line in re.findall(
            rf"^python -m core ((?:{'|'.join(ON_DEATHS)}) [^#\n]*)",
            page.read_text("utf-8"),
            re.MULTILINE,
        )
        if "--dataset" not in line and page.name != "tutorial.md"
    }
)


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
    exec(blocks(text("commands.md"), "python")[0], names)
    assert names["rates"].height == 52 + 53
    assert names["spring"]["excess_lower"].item() > 0
    assert 80 < names["table"]["ex"][0] < 90


def test_every_public_name_is_documented():
    assert [name for name in api.__all__ if f"`{name}" not in text("commands.md")] == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_example_of_importing_says_that_and_is_mended_so(language):
    pattern = r"```csv\n(.*?)```\n\n> (.*?)\n.*?```sh\npython -m core import table.csv (.*?)\n"
    examples = re.findall(pattern, text("importing.md", language), re.DOTALL)
    assert len(examples) == 5
    for content, quotation, flags in examples:
        try:
            said = read(content).notes[-1]
        except MonitorError as error:
            said = error.text
        assert quotation in Translator(language)(said)
        mended = read(content, flags=flags)
        assert not mended.is_empty
        assert not any(isinstance(note, WarningText) for note in mended.notes)
