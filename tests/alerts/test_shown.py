"""The alarm on the pages and in the bulletin."""

import io

import openpyxl
import pytest

from core.base.i18n import Translator
from core.baselines import weekly_excess
from core.bulletin import bulletin, workbook_file
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.findings.week_figures import WeekFigures
from tests.pages.app import charts, open_page, words
from tests.samples import weekly_table

T = Translator()


@pytest.fixture
def mild_epidemic(load):
    """A last week that is high for an ordinary winter, but not beside earlier epidemics."""

    def deaths(_, __, year, week):
        return 1200 if (year, week) == (2019, 4) else 1300 if year % 3 == 0 and week < 7 else 1000

    return load(weekly_table((2009, 1), (2019, 4), deaths))


def test_the_front_page_draws_the_band_that_it_grades_by(mild_epidemic):
    app = open_page("overview")
    upper = charts(app)[0].data["rows"]["upper"][-1]
    assert upper < 1200 < weekly_excess(mild_epidemic, Selection(), 2019)["upper"][3]
    assert "above the expected range" in words(app)
    assert f"to {upper:,.0f}." in words(app)


@pytest.mark.parametrize("name", ["overview", "alerts", "excess"])
def test_a_page_says_how_the_range_and_the_interval_differ(mild_epidemic, name):
    assert T("alerts.two_ranges") in words(open_page(name))


def test_the_bulletins_sheets_name_the_range_and_the_interval_apart(mild_epidemic):
    content = workbook_file(bulletin(T, WeekFigures(mild_epidemic, Selection(), Week(2019, 4))))
    book = openpyxl.load_workbook(io.BytesIO(content))
    predicted = weekly_excess(mild_epidemic, Selection(), 2019).row(3, named=True)
    for sheet in ("regions", "two years", "regions by week"):
        header, *rows = book[sheet].values
        row = dict(zip(header, rows[-1], strict=True))
        assert header[-5:-2] == ("alarm_lower", "alarm_upper", "alarm_z")
        assert (row["upper"], row["z"]) == pytest.approx((predicted["upper"], predicted["z"]))
        assert row["alarm_upper"] < row["observed"] < row["upper"]
