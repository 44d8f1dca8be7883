"""The bulletin's tables and charts hold the week's figures."""

import re

import pytest

from core import api
from core.base.i18n import Translator
from core.bulletin import bulletin, html_file
from core.domain.selection import Selection
from core.domain.spans import Dates
from core.domain.weeks import Week, is_week
from core.findings.week_figures import WeekFigures
from core.indicators import weekly_series
from core.tables.ages import AGE_FORMATS
from tests.charts.validation import to_altair

T, WEEK = Translator(), Week(2021, 20)


@pytest.fixture(scope="module")
def report(sample):
    return bulletin(T, WeekFigures(sample, Selection(), WEEK))


def test_nothing_is_left_out_and_every_chart_is_valid(report):
    assert (len(report.charts), report.left_out) == (5, [])
    for figure, _ in report.charts.values():
        to_altair(figure)


@pytest.mark.parametrize(
    ("chart", "name"), [("rate", "standardised-rate"), ("life", "life-expectancy")]
)
def test_a_chart_ends_on_its_indicators_value(report, sample, chart, name):
    value = weekly_series(sample, name, Selection()).filter(is_week(WEEK))["value"].item()
    assert report.charts[chart][0].data["rows"]["value"][-1] == pytest.approx(value)


def test_a_regions_row(report):
    row = report.figures.regional_table().filter(region="ES30").row(0, named=True)
    written = re.search(r"<td>Madrid</td>.*?</tr>", html_file(report).decode(), re.S)[0]
    assert re.findall(r">([^<]*)</td>", written) == [
        "Madrid",
        T.number(row["observed"]),
        T.number(row["expected"]),
        f"{T.number(row['lower'])} to {T.number(row['upper'])}",
        T.number(row["z"], "+n1"),
        T(f"situation.kind.{row['situation']}"),
        T.number(row["year_excess"], "+n"),
        f"{T.number(row['year_lower'])} to {T.number(row['year_upper'])}",
        "provisional",
    ]


def test_it_has_the_year_so_far_by_age_and_sex(report, sample):
    women = api.ages(sample, Selection(), Dates("2021-01-01", WEEK)).filter(sex="F", age="85+")
    row = women.row(0, named=True)
    written = re.search(r"<td>85\+</td><td>Women</td>.*?</tr>", html_file(report).decode(), re.S)[0]
    assert re.findall(r">([^<]*)</td>", written)[2:7] == [
        T.number(row[name], spec) for name, spec in AGE_FORMATS.items()
    ]
