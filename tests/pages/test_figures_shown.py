"""A page's figures and words are those of the functions behind it."""

import html

import pytest

from core.baselines import total_excess
from core.baselines.backtest import backtest
from core.domain.periods import Period
from core.domain.selection import Selection
from core.domain.weeks import Week, is_week
from core.indicators import Options, indicator
from tests.pages.app import charts, open_page, words


@pytest.fixture(autouse=True)
def real(use, sample):
    use(sample)


def life_expectancy(store, week, age=0):
    rows = indicator(store, "life-expectancy", Selection(), Period(), Options(age=age))
    return rows.filter(is_week(week))["value"].item()


def test_a_caption_names_the_selection_and_what_is_unsettled():
    text = words(
        open_page("life_expectancy", life="series", sex="F", region="ES30", age="65", years="2021")
    )
    assert "Life expectancy at 65\n" in text
    assert "Madrid · women · 2021" in text
    assert "Includes provisional figures" in text
    assert "Includes" not in words(open_page("mortality", years="2012"))


def test_a_table_gives_each_rows_status(sample):
    shown = open_page("tables", years="2019-2021", weeks="30").dataframe[0].value
    assert list(shown["year"]) == [2021, 2020, 2019]
    assert ("provisional" in shown["status"][0], shown["status"][2]) == (True, "final")


def test_the_answer_of_the_cumulative_excess(sample):
    app = open_page("excess", excess="cumulative", **{"from": "2020-W10", "to": "2020-W20"})
    total = total_excess(sample, Selection(), Week(2020, 10), Week(2020, 20)).row(0, named=True)
    said = (
        "2020-W10 to 2020-W20: {observed:,.0f} deaths against {expected:,.0f} expected"
        " ({excess_share:+.1%}), a difference of {excess:+,.0f}"
        " (95% interval: {excess_lower:+,.0f} to {excess_upper:+,.0f}; final)."
    )
    assert app.header[0].value.replace("\\", "").endswith(said.format(**total))
    end = charts(app)[0].data["rows"].select("value", "lower", "upper").row(-1)
    assert end == pytest.approx((total["excess"], total["excess_lower"], total["excess_upper"]))


def test_the_backtest_ranks_the_weekly_error(sample):
    [chart] = charts(open_page("excess", excess="backtest"))
    errors = backtest(sample, Selection(), Period())["weekly_error"].sort(descending=True) / 100
    assert chart.data["rows"]["value"].to_list() == pytest.approx(errors.to_list())


def test_a_fall_in_life_expectancy_shows_as_a_fall(sample):
    change = life_expectancy(sample, Week(2020, 30)) - life_expectancy(sample, Week(2019, 30))
    assert change < -0.1
    [bars] = charts(open_page("life_expectancy", life="difference", week="2020-W30"))
    assert bars.data["rows"]["contribution"].sum() == pytest.approx(change)
    cards = open_page("overview", week="2020-W30").main.get("html")
    assert f"−{-change:.2f} years on a year before" in html.unescape(cards[-1].proto.body)
