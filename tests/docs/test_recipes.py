"""The recipes work as they are printed."""

import io
import shlex
import shutil
import subprocess
import sys

import polars as pl
import pytest

from core.base.settings import ROOT
from core.domain.selection import Selection
from core.indicators import declarations, indicator
from core.store import queries
from tests.docs.reading import blocks, commands, section


@pytest.fixture
def checkout(tmp_path):
    """A copy to change, since formats and datasets are listed when the program starts."""
    for folder in ("core", "sql", "data"):
        shutil.copytree(
            ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("*.duckdb*")
        )
    return tmp_path


def follow(recipe, checkout):
    """Run a recipe's commands, and return the last one's table."""
    for line in commands(recipe):
        words = [sys.executable, *shlex.split(line.removeprefix("python "))]
        result = subprocess.run(words, cwd=checkout, capture_output=True, encoding="utf-8")
        assert result.returncode == 0, result.stderr
    return pl.read_csv(io.StringIO(result.stdout))


def write(checkout, recipe, name, content):
    assert f"`{name}`" in recipe
    with (checkout / name).open("a", encoding="utf-8") as file:
        file.write(f"\n{content}" if file.tell() else content)


def apply(diff, path):
    source = path.read_text("utf-8")
    for hunk in diff.split("@@\n"):
        lines = hunk.splitlines(keepends=True)
        old, new = ("".join(line[1:] for line in lines if line[0] != sign) for sign in "+-")
        assert source.count(old) == 1, old
        source = source.replace(old, new)
    path.write_text(source, "utf-8")


def test_one_query_and_one_declaration_add_an_indicator(sample, tmp_path, monkeypatch, request):
    recipe = section("recipes.md", "Adding an indicator")
    shutil.copytree(queries.SQL, tmp_path / "sql")
    write(tmp_path, recipe, "sql/indicators/crude_share.sql", *blocks(recipe, "sql"))
    (tmp_path / "indicators.toml").write_text(*blocks(recipe, "toml"), "utf-8")
    rate = indicator(sample, "rate", Selection())
    monkeypatch.setattr(queries, "SQL", tmp_path / "sql")
    monkeypatch.setattr(declarations, "DATA", tmp_path)
    declarations.metrics.cache_clear()
    request.addfinalizer(declarations.metrics.cache_clear)
    share = indicator(sample, "crude-share", Selection())
    assert share["value"].equals(rate["deaths"] / rate["population"])


def test_one_reader_and_its_names_add_a_file_format(checkout):
    recipe = section("recipes.md", "Adding a file format")
    write(checkout, recipe, "registry.csv", *blocks(recipe, "csv"))
    write(checkout, recipe, "core/sources/registry.py", *blocks(recipe, "python"))
    write(checkout, recipe, "data/locales/registry.toml", *blocks(recipe, "toml"))
    apply(*blocks(recipe, "diff"), checkout / "core/sources/detect.py")
    rows = follow(recipe, checkout)
    assert rows.select("year", "week", "value").rows() == [(2020, 14, 112 + 87)]


def test_one_table_and_one_declaration_add_a_dataset(checkout):
    recipe = section("recipes.md", "Adding a dataset")
    regions, deaths = blocks(recipe, "csv")
    write(checkout, recipe, "data/islands.csv", regions)
    write(checkout, recipe, "data/datasets.toml", *blocks(recipe, "toml"))
    write(checkout, recipe, "deaths.csv", deaths)
    assert follow(recipe, checkout).select("region", "value").rows() == [("PT20", 45), ("PT30", 52)]
