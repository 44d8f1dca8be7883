"""The tutorial, followed step by step on the real data, which the stand-in serves."""

import datetime as dt
import io
import re
import shlex
import sys

import polars as pl
import requests

from benchmarks.driver import free_port, listening
from core.base.i18n import LANGUAGES, Translator
from core.present.edition import citation
from core.query.catalog import dataset
from core.store import open_store
from tests.docs.reading import commands, text
from tests.pages.app import open_page, words
from tests.standin import StandIn, tables

IN_BOLD = ["place.label", "filter.ages", "column.sex", "download.menu", "bulletin.get_html"]
IN_BOLD += ["documentation.cite"]
COLUMNS = ["observed", "expected", "excess", "excess_lower", "excess_upper"]


def quotations(page):
    found = re.findall(r"(?:^> .*\n)+", page, re.MULTILINE)
    return [" ".join(line[2:] for line in one.splitlines()) for one in found]


def serve(line):
    port = free_port()
    settings = {"STREAMLIT_SERVER_PORT": str(port), "STREAMLIT_SERVER_HEADLESS": "true"}
    with listening([sys.executable, *shlex.split(line)[1:]], port, environment=settings) as server:
        assert requests.get(server.url, timeout=60).ok


def test_the_spanish_tutorial_has_the_same_commands():
    spanish = commands(text("tutorial.md", "es"))
    assert [line.removesuffix(" --language es") for line in spanish] == commands(
        text("tutorial.md")
    )


def test_its_commands_run_and_give_its_figures(spain, command, tmp_path, monkeypatch):
    def run(line):
        result = command(*shlex.split(line.removeprefix("python -m core ")))
        assert result.exit_code == 0, result.stderr
        return result

    update, app, spring, mean, bulletin = commands(text("tutorial.md"))
    monkeypatch.chdir(tmp_path)
    # No figure of the tutorial reads an earlier year.
    served = {
        n: rows.filter(pl.col("period") >= "2009") for n, rows in tables.of_store(spain).items()
    }
    with StandIn(served) as services, monkeypatch.context() as online:
        for name, value in services.environment.items():
            online.setenv(name, value)
        # The real data of March 2021 have none of INE's estimates.
        assert run(update).stderr.splitlines()[-1].startswith("Partly updated")
    serve(app)
    spring, mean = (
        pl.read_csv(io.StringIO(run(line).stdout)).row(0, named=True) for line in (spring, mean)
    )
    run(bulletin)
    assert "in the week to 31 May 2020" in (tmp_path / "madrid.html").read_text("utf-8")
    front_page = words(open_page("overview", region="ES30", week="2020-W13"))
    so_far, deaths, _ = re.findall(r"\*\*([\d,]+)\*\*", text("tutorial.md"))
    assert deaths in front_page
    assert "Madrid: unusually many people were dying" in front_page
    assert f"about {so_far} by then" in front_page

    for t in map(Translator, LANGUAGES):
        page = text("tutorial.md", t.language)
        for figure in (*(int(one.replace(",", "")) for one in (so_far, deaths)), mean["excess"]):
            assert f"**{t.number(figure)}**" in page
        for column in COLUMNS:
            assert f"| `{column}` | {t.number(spring[column])} |" in page
        assert f"| `reference` | {spring['reference']} |" in page
        assert f"| `provisional` | {str(spring['provisional']).lower()} |" in page
        assert [key for key in IN_BOLD if f"**{t(key)}**" not in page] == []

        sentence, cited = quotations(page)
        quoted = [spring["observed"], *(round(spring[column], -2) for column in COLUMNS[2:])]
        assert re.findall(r"\d+[.,]\d{3}", sentence) == list(map(t.number, quoted))
        assert cited == citation(t, dataset(open_store(), "spain"), dt.date(2021, 3, 15))
