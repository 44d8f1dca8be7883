"""The front page and the bulletin."""

import html
import re

import openpyxl
import pytest

from core.base.i18n import Translator
from core.baselines import weekly_excess
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.findings.week_figures import WeekFigures
from core.findings.week_summary import key_figures, week_standing
from core.present.week import cards, verdict
from tests.pages.app import charts, open_page, words
from tests.samples import weekly_table

T = Translator()


def figures(load, last_count):
    def deaths(region, age, year, week):
        return last_count if (year, week) == (2019, 30) else 1000

    return WeekFigures(
        load(weekly_table((2012, 1), (2019, 30), deaths)), Selection(), Week(2019, 30)
    )


@pytest.mark.parametrize(
    ("count", "headline", "detail"),
    [
        (2000, "far above", "were 2,000, which is 1,000 (100.0%) more than the 1,000 expected"),
        (1000, "within", "as many as expected"),
        (500, "probably incomplete", "Late registrations can still raise"),
    ],
)
def test_the_verdict(load, count, headline, detail):
    said = verdict(T, week_standing(figures(load, count)))
    assert headline in said.headline
    assert detail in said.detail


def test_a_card_that_the_data_cannot_fill_says_why(load):
    deaths, excess, rate, life = cards(T, key_figures(figures(load, 1100)))
    assert (deaths.value, deaths.note) == ("1,100", "+10.0% on a year before")
    assert float(excess.value) == pytest.approx(100, abs=5)
    assert (rate.value, life.value) == ("–", "–")
    assert "no ages" in rate.note


def test_a_year_without_a_baseline_still_gives_its_deaths(use, sample):
    use(sample)
    app = open_page("overview", "excess.error.short_history", week="2010-W05")
    assert "deaths in week 5 of 2010" in words(app)


def test_the_front_pages_links_carry_the_selection(use, sample):
    use(sample)
    app = open_page("overview", region="ES30", week="2020-W14")
    assert "Madrid: deaths were far above the expected range" in words(app)
    assert len(charts(app)) == 3
    links = app.main.get("page_link")
    assert len(links) == 7
    assert all("region=ES30" in link.proto.query_string for link in links)


def test_the_bulletin_stands_alone_and_says_what_the_app_says(use, sample, command, tmp_path):
    use(sample)
    flags = ["--year", 2020, "--week", 14, "--region", "Madrid", "--language", "es"]
    assert command("bulletin", "--output", tmp_path / "b.html", *flags).exit_code == 0
    page = html.unescape((tmp_path / "b.html").read_text("utf-8"))
    assert not re.search(r'<script|(src|href)="(?!data:)', page)
    assert page.count("data:image/svg+xml;base64") == 5
    app = open_page("overview", region="ES30", week="2020-W14", lang="es")
    assert app.main.markdown[0].value.replace("\\", "") in page
    for card in app.main.get("html"):
        for figure in re.findall("<b>(.*?)</b>", card.proto.body):
            assert f"<b>{figure}</b>" in page

    command("bulletin", "--output", tmp_path / "b.xlsx", *flags)
    header, *rows = openpyxl.load_workbook(tmp_path / "b.xlsx")["regiones"].values
    madrid = dict(zip(header, next(row for row in rows if row[0] == "ES30"), strict=True))
    alone = weekly_excess(sample, Selection(regions="ES30"), 2020).filter(week=14)
    assert madrid["expected"] == pytest.approx(alone["expected"].item())


def test_a_simulated_bulletin_says_so(command, tmp_path):
    command("bulletin", "--demo", "--output", tmp_path / "b.html")
    assert "Every figure in this bulletin is simulated" in (tmp_path / "b.html").read_text("utf-8")


def test_a_name_stays_text_in_a_bulletin_of_scant_data(load, command, tmp_path):
    load(weekly_table((2020, 1), (2020, 9), lambda *cell: 5, ["<b>x</b>"]))
    assert command("bulletin", "--dataset", "own", "--output", tmp_path / "b.html").exit_code == 0
    page = (tmp_path / "b.html").read_text("utf-8")
    assert "&lt;b&gt;x&lt;/b&gt;: 5 deaths" in page
    assert "<b>x</b>" not in page
    assert "A part is left out" in page


def test_the_headline_names_a_sex_and_ages_since_a_phone_folds_their_filters(sample):
    figures = WeekFigures(sample, Selection(regions="ES30", sex="F", ages="65+"), Week(2020, 14))
    assert verdict(Translator(), week_standing(figures)).headline.startswith(
        "Madrid, women, ages 65+: "
    )
