"""The chart and the sentence on admissions, on the front page and in the bulletin."""

import html
import io

import openpyxl
import pytest

from core.api import Selection, Week
from core.base.i18n import Translator
from core.bulletin import bulletin, html_file, workbook_file
from core.findings.admissions import admissions_beside
from core.findings.week_figures import WeekFigures
from core.present.admissions import admissions_sentence
from tests.pages.app import charts, open_page, words
from tests.samples import weekly_table
from tests.standin.erviss import positivity_file, rates_file

T, DEATHS_END = Translator(), Week(2024, 50)


def tables(last_four, **shares):
    """Deaths to `DEATHS_END` with an episode in July, and admissions for four weeks more."""
    rates = {str(Week(2022, 40).plus(later)): 50 for later in range(115)}
    rates |= {str(DEATHS_END.plus(later)): rate for later, rate in enumerate(last_four, 1) if rate}
    deaths = weekly_table(
        (2014, 1), DEATHS_END, lambda _, __, *week: 2000 if week == (2024, 30) else 1000
    )
    return deaths, rates_file(rates), positivity_file(["2025-W02"], **shares)


@pytest.mark.parametrize(
    ("last_four", "shares", "said"),
    [
        (
            (50, 50, 70, 80),
            {},
            "In Spain as a whole these admissions were rising in the week to 12 January 2025, and"
            " higher than in that week of the 2 earlier winters; at all ages, influenza was found"
            " most, in 30% of tests (the newest week is still short).",
        ),
        ((50, 50, 30, 30), {"rsv": 45}, "falling in the week to 12 January 2025, and lower than"),
        ((50, 50, 45, 43), {"rsv": 30}, "about level"),  # by no more than new weeks are short
        ((50, 50, 49, 47), {"rsv": 30}, "influenza and RSV were found most, each in 30% of tests"),
        ((50, None, 70, 80), {}, "the rate of these admissions was 80.0 in"),
    ],
)
def test_the_sentence(load, last_four, shares, said):
    figures = WeekFigures(load(*tables(last_four, **shares)), Selection(), DEATHS_END)
    assert said in admissions_sentence(T, admissions_beside(figures))


def test_they_are_shown_in_the_season_or_an_episode_and_never_beyond_a_past_week(load):
    store = load(*tables((50, 50, 70, 80)))
    weeks = [Week(2021, 2), *(Week(2024, number) for number in (20, 21, 30, 39, 40))]
    found = [admissions_beside(WeekFigures(store, Selection(), week)) for week in weeks]
    assert [one and one.last for one in found] == [None, weeks[1], None, weeks[3], None, weeks[5]]
    assert not found[1].rows["short"].any()


def test_the_front_page_the_bulletin_and_tables_have_them(load):
    store = load(*tables((50, 50, 70, 80)))
    app = open_page("overview")
    deaths, admissions, *_ = charts(app)
    axis = deaths.data["rows"]["x"]
    assert admissions.data["ends"]["x"].to_list() == [axis.min(), axis.max()]
    assert admissions.data["rows"].select("value", "short").tail(2).rows() == [
        (70, False),
        (80, True),
    ]
    assert "there are no figures by region" in words(app) and "ECDC" in words(app)

    report = bulletin(T, WeekFigures(store, Selection(), DEATHS_END))
    assert report.admissions_line in words(app)
    assert report.admissions_line in html.unescape(html_file(report).decode())
    *_, newest = openpyxl.load_workbook(io.BytesIO(workbook_file(report)))[
        "hospital admissions"
    ].values
    assert newest == (2025, 2, 80, "erviss", True, False)

    table = open_page("tables", table="admissions").dataframe[0].value
    row = table[table["ages"] == "65+"].iloc[0]
    assert (row["week"], row["value"], row["status"]) == (2, 80, "still short")
    assert "ERVISS" in open_page("data").dataframe[1].value["source"][0]


def test_simulated_ones_say_so(with_admissions):
    figures = WeekFigures(with_admissions, Selection(ages="60+"), Week(2025, 2))
    assert admissions_sentence(T, admissions_beside(figures)).endswith("(simulated).")
