"""The front page and the bulletin."""

import html
import re

import openpyxl
import pytest

from core.base.i18n import Translator
from core.baselines import weekly_excess
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.findings.key_figures import key_figures
from core.findings.week_figures import WeekFigures
from core.indicators import weekly_series
from core.present.week import cards
from tests.pages.app import charts, control, open_page, rerun, words
from tests.samples import weekly_table

T = Translator()


def figures(load, last_count):
    def deaths(region, age, year, week):
        return last_count if (year, week) == (2019, 30) else 1000

    return WeekFigures(
        load(weekly_table((2012, 1), (2019, 30), deaths)), Selection(), Week(2019, 30)
    )


def test_a_card_that_the_data_cannot_fill_says_why(load):
    deaths, excess, rate, life = cards(T, key_figures(figures(load, 1100)))
    assert (deaths.value, deaths.note) == ("1,100", "+10.0% on a year before")
    assert float(excess.value) == pytest.approx(100, abs=5)
    assert (rate.value, life.value) == ("–", "–")
    assert "no ages" in rate.note


def test_a_year_without_a_baseline_still_gives_its_deaths(use, sample):
    use(sample)
    app = open_page("overview", "excess.error.short_history", week="2010-W05")
    assert "it is not known whether deaths were unusual" in words(app)
    assert "The history is too short" in words(app)
    deaths = weekly_series(sample, "deaths", Selection()).filter(year=2010, week=5)["value"].item()
    assert any(f"<b>{deaths:,.0f}</b>" in card.proto.body for card in app.main.get("html"))


def test_the_front_pages_links_carry_the_selection(use, sample):
    use(sample)
    app = open_page("overview", region="ES30", week="2020-W14")
    assert "Madrid: unusually many people were dying" in words(app)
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
    assert "&lt;b&gt;x&lt;/b&gt;: it is not known" in page
    assert "<b>x</b>" not in page
    assert "A part is left out" in page


def test_the_headline_names_a_sex_and_ages_since_a_phone_folds_their_filters(use, sample):
    use(sample)
    app = open_page("overview", region="ES30", sex="F", ages="65+", week="2020-W14")
    assert "Madrid, women, ages 65+: " in words(app)


def test_the_place_comes_first_and_can_be_a_province(use, two_levels):
    use(two_levels)
    app = open_page("overview", week="2020-W14")
    place = app.main.selectbox[0]
    assert place.label == "Place"
    assert place.options[:4] == [
        "All regions",
        "Ávila (province)",
        "Burgos (province)",
        "Castile and León",
    ]
    place.set_value("provinces:ES416")
    assert "Segovia: unusually many people were dying in the week to 5 April 2020" in words(
        rerun(app)
    )
    _, on_map, heat_map = charts(app)
    assert on_map.data["facts"].filter("chosen")["region"].to_list() == ["ES416"]
    assert set(heat_map.data["cells"].filter("chosen")["region_name"]) == {"Segovia"}

    control(app, "Place").set_value("spain:ES30")
    assert "Madrid: unusually many" in words(rerun(app))
    assert (app.query_params["dataset"], app.query_params["region"]) == ("spain", "ES30")


def test_a_link_to_a_sum_of_regions_still_opens_it(use, sample):
    use(sample)
    app = open_page("overview", region="ES30,ES51")
    assert control(app, "Place").options[0] == "2 regions together"
    assert "Madrid and Catalonia: " in words(app)
