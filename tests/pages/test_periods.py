"""Months, years and single spans on the pages."""

import datetime as dt

import pytest

from core.api import Dates, Selection, indicator, period_excess
from tests.pages.app import charts, control, open_page, rerun, words


@pytest.fixture(autouse=True)
def _stored(use, sample):
    use(sample)


@pytest.mark.parametrize(
    ("page", "view", "name"),
    [
        ("mortality", {"per": "month"}, "deaths"),
        ("mortality", {"per": "quarter", "layout": "series", "metric": "rate"}, "rate"),
        ("life_expectancy", {"per": "year"}, "life-expectancy"),
    ],
)
def test_a_chart_draws_the_periods(sample, page, view, name):
    app = open_page(page, years="2020-2021", **view)
    rows = indicator(sample, name, Selection(), Dates(per=view["per"], years="2020-2021"))
    points = charts(app)[0].data["rows"]
    # Two runs of a parallel sum can differ in the last bit.
    assert points["value"].to_list() == pytest.approx(rows["value"].to_list(), rel=1e-12)
    assert points["status"][-1].startswith("partial")
    assert "Partial" in words(app)


def test_spring_takes_three_choices_and_stays_in_the_link(sample):
    app = open_page("excess", excess="cumulative")
    for label, code in (("Period", "month"), ("From", "2020-03"), ("To the end of", "2020-05")):
        control(app, label).set_value(code)
        rerun(app)
    assert app.query_params["span"] == "2020-03..2020-05"
    excess = period_excess(sample, Selection(), Dates("2020-03-01", "2020-05-31"))["excess"].item()
    assert f"a difference of {excess:+,.0f} " in words(app)
    assert "INE" in words(app)

    control(app, "Period").set_value("dates")
    rerun(app).date_input[0].set_value(dt.date(2020, 6, 1))
    assert "wrong way round" in words(rerun(app, "period.error.backwards"))


@pytest.mark.parametrize(
    ("page", "view", "says"),
    [
        ("tables", {"per": "span", "span": "winter-2019"}, "1 Dec 2019 to 29 Feb 2020"),
        ("mortality", {"per": "span", "span": "summer-2021"}, "1 Jun 2021 to 1 Aug 2021 · partial"),
        ("life_expectancy", {"life": "table", "span": "2020-Q1"}, "52 weeks to 2020-W13"),
        ("excess", {"excess": "baselines", "span": "year-so-far"}, "Those days come to"),
        ("excess", {"excess": "periods", "baseline": "week-average"}, "Those days come to"),
    ],
)
def test_a_link_opens_on_its_period(page, view, says):
    assert says in words(open_page(page, **view))


def test_a_link_outside_the_data_says_so():
    app = open_page("mortality", "period.error.outside_data", per="span", span="summer-1990")
    assert "to 1 Aug 2021" in words(app)
