"""Newest weeks that have only totals, as INE's table 35177 gives them."""

from dataclasses import replace

import polars as pl
import pytest

from core.base.i18n import Translator
from core.baselines import weekly_excess
from core.bulletin import bulletin
from core.domain.batch import DEATHS, conform
from core.domain.selection import Selection
from core.domain.weeks import Week, week_number
from core.findings.key_figures import key_figures
from core.findings.week_figures import WeekFigures
from core.present.week import cards
from core.store.merge import save
from pages.widgets.page import PAGES
from tests.pages.app import open_page, words
from tests.samples import small_spain

T = Translator()
WITH_AGES, LAST = Week(2021, 10), Week(2021, 30)
WHY = "By sex and age the data end in 2021-W10: for the later weeks, to 2021-W30, only totals"


@pytest.fixture(scope="session")
def tail(built_once):
    """`sample`, with only estimated totals in its last 20 weeks."""

    def build(path):
        batch, later = small_spain(), week_number() > WITH_AGES.number
        totals = batch.deaths.filter(later).group_by("region", "year", "week")
        totals = totals.agg(pl.exclude("deaths").first(), pl.sum("deaths")).with_columns(
            sex=pl.lit("T"), age_from=0, age_to=999, estimated=True
        )
        totals = conform(totals, DEATHS, source="ine")
        deaths = pl.concat([batch.deaths.filter(~later), totals])
        save(path, [replace(batch, deaths=deaths)], origin="tail")

    return built_once("tail", build)


def test_cards_that_need_ages_fall_back_to_their_latest_week(tail, sample):
    deaths, _, *by_age = cards(T, key_figures(WeekFigures(tail, Selection(), LAST)))
    assert deaths.value == cards(T, key_figures(WeekFigures(sample, Selection(), LAST)))[0].value
    then = cards(T, key_figures(WeekFigures(sample, Selection(), WITH_AGES)))[2:]
    assert [(card.value, card.note) for card in by_age] == [
        (card.value, f"2021-W10, the latest week with ages; {card.note}") for card in then
    ]


def test_the_bulletin_leaves_nothing_out(tail):
    made = bulletin(T, WeekFigures(tail, Selection(), LAST))
    assert made.left_out == []
    assert WHY in made.freshness


def test_expected_deaths_hardly_move(tail, sample):
    ours, whole = (weekly_excess(store, Selection(), [2021]).head(30) for store in (tail, sample))
    assert ours["observed"].equals(whole["observed"])
    assert ours["expected"].to_list() == pytest.approx(whole["expected"].to_list(), rel=0.003)


@pytest.mark.parametrize("view", [{"sex": "F"}, {"ages": "65+"}])
def test_the_front_page_of_a_sex_or_age_ends_earlier_and_says_why(use, tail, view):
    use(tail)
    said = words(open_page("overview", **view))
    assert "in the week to 14 March 2021" in said
    assert WHY in said


@pytest.mark.parametrize(
    "name", [name for name in PAGES if name not in ("spread", "documentation")]
)
def test_no_page_refuses_anything(use, tail, name):
    use(tail)
    open_page(name)


@pytest.mark.parametrize(
    ("name", "view"),
    [("mortality", {"sex": "F"}), ("excess", {"ages": "65+"}), ("actuaries", {}), ("alerts", {})],
)
def test_other_pages_say_why_they_end_earlier(use, tail, name, view):
    use(tail)
    assert WHY in words(open_page(name, **view))


@pytest.mark.parametrize(
    "asked", ["deaths --sex F", "life-expectancy", "standardised-rate --ages 65+"]
)
def test_commands_say_why_once_on_standard_error(use, tail, command, asked):
    use(tail)
    assert command("metric", *asked.split()).stderr.count(WHY) == 1
    refused = command("metric", *asked.split(), "--years", 2021, "--weeks", 20)
    assert (refused.exit_code, "known only as totals" in refused.stderr) == (1, True)
    assert WHY not in command("metric", "deaths").stderr


def test_the_commands_bulletin_says_why_the_data_are_old(use, tail, command, tmp_path):
    use(tail)
    command("bulletin", "--output", tmp_path / "week.html")
    assert "only from imported files" in (tmp_path / "week.html").read_text("utf-8")
