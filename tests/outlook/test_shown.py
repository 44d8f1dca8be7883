"""The outlook in the command, on the front page and in the bulletin, where it is never a count."""

import html
import io

import openpyxl
import polars as pl
import pytest

from core import api
from core.api import Selection, Week
from core.base.i18n import Translator
from core.bulletin import bulletin, html_file, workbook_file
from core.findings.outlook import outlook_rows
from core.findings.week_figures import WeekFigures
from tests.charts.validation import to_altair
from tests.pages.app import charts, open_page, words
from tests.samples import weekly_table

T, LAST = Translator(), Week(2021, 30)


def test_the_command_says_what_it_is_and_prints_nothing_stale(use, sample, command):
    use(sample)
    past = command("outlook", "--as-of", "2019-W30", "--by-region")
    assert pl.read_csv(io.StringIO(past.stdout))["horizon"].to_list() == [1, 2, 3, 4, 5, 6] * 4
    assert "It is not a count" in past.stderr
    assert "It was made without temperature." in past.stderr
    stale = command("outlook")
    assert (stale.exit_code, stale.stdout) == (1, "")
    assert "end in 2021-W30, too old for it to beat the baseline" in stale.stderr


def test_the_backtest_warns_that_it_flatters(use, sample, command):
    use(sample)
    result = command("outlook", "--backtest", "2019")
    assert pl.read_csv(io.StringIO(result.stdout))["weeks"].to_list() == [52] * 6
    assert "final counts and admissions, and observed temperatures" in result.stderr
    assert "cannot be combined" in command("outlook", "--backtest=2019", "--as-of=2019-W01").stderr


def test_the_front_page_has_it_only_after_the_latest_week(use, sample, today):
    use(sample)
    today(4, LAST)
    rows, app = api.outlook(sample, Selection()), open_page("overview")
    assert f"Outlook, not a count: about {rows['value'][-1]:,.0f} deaths in 2021-W34" in words(app)
    data = charts(app)[0].data
    assert data["outlook"]["upper"].to_list() == pytest.approx(rows["upper"].to_list())
    assert data["rows"]["observed"].tail(4).is_null().all()
    assert data["points"]["status"].tail(4).str.starts_with("Outlook, not a count").all()

    earlier = open_page("overview", week="2021-W29")
    assert "utlook" not in words(earlier)
    assert charts(earlier)[0].data["outlook"].is_empty()

    today(7, LAST)
    old = open_page("overview")
    assert "No outlook: the deaths are too old" in words(old)
    assert charts(old)[0].data["outlook"].is_empty()


def test_the_bulletin_marks_it_and_keeps_it_out_of_excess_and_episodes(load, today):
    def deaths(region, age, year, week):
        """Epidemics of ten weeks, and a far worse one that began with the last week."""
        return 3000 if (year, week) == LAST else 1000 + 150 * (week // 10 == year % 5)

    figures = WeekFigures(load(weekly_table((2012, 1), LAST, deaths)), Selection(), LAST)
    today(60, LAST)
    without = bulletin(T, figures)
    today(4, LAST)
    report = bulletin(T, figures)
    ahead = outlook_rows(report.outlook)
    assert (ahead["value"] > 1.2 * ahead["expected"]).all()  # as counts, they would be alerts
    assert (report.cards, report.verdict) == (without.cards, without.verdict)
    assert all(report.tables[name].equals(rows) for name, rows in without.tables.items())
    assert api.episodes(figures.store, Selection()).filter("ongoing")["weeks"].to_list() == [1]
    assert api.weekly_excess(figures.store, Selection(), 2021)["excess"].count() == 30

    figure, table = report.charts["weeks"]
    to_altair(figure)
    assert figure.data["shading"].equals(without.charts["weeks"][0].data["shading"])
    assert "It is not a count" in figure.caption.source
    counted = without.charts["weeks"][1]
    assert table.columns[: counted.width] == counted.columns
    assert table["outlook"].drop_nulls().equals(ahead["value"])
    assert table.tail(4).select("observed", "excess", "z", "grade").count().row(0) == (0,) * 4

    page = html.unescape(html_file(report).decode())
    assert "Outlook: likely deaths, not counts" in page
    assert f"≈ {ahead['value'][0]:,.0f}<" in page
    sheet = openpyxl.load_workbook(io.BytesIO(workbook_file(report)))["outlook (not counts)"]
    assert sheet["E2"].value == pytest.approx(ahead["value"][0])
    assert "too old" in html_file(without).decode()
