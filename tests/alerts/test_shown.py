"""The alarm on the pages and in the bulletin."""

import io

import openpyxl
import pytest

from core.base.i18n import Translator
from core.baselines import weekly_excess
from core.bulletin import bulletin, workbook_file
from core.domain.baselines import Method
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.findings.excess import with_expected_range
from core.findings.week_figures import WeekFigures
from tests.pages.app import charts, control, open_page, rerun, words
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
    assert "unusually many people were dying" in words(app)
    assert f"to {upper:,.0f}." in words(app)


def test_the_excess_page_draws_the_front_pages_range_unless_the_interval_is_chosen(mild_epidemic):
    def band(app):
        chart = charts(app)[0]
        labels = [
            one for one in ("Expected range", "Prediction interval") if one in str(chart.spec)
        ]
        return labels, chart.data["rows"].drop_nulls("observed")["upper"][-1]

    front, app = band(open_page("overview")), open_page("excess")
    assert band(app) == front and front[0] == ["Expected range"]
    interval = weekly_excess(mild_epidemic, Selection(), 2019)["upper"][3]
    control(app, "Band").set_value("interval")
    assert band(rerun(app)) == (["Prediction interval"], pytest.approx(interval))
    assert band(open_page("excess", reference="2015-2018"))[0] == ["Prediction interval"]


def test_the_range_of_a_rate_is_that_of_the_deaths_over_the_same_person_years(sample):
    def weeks(measure):
        rows = weekly_excess(sample, Selection(), 2019, Method(measure=measure))
        return with_expected_range(sample, Selection(), rows)

    deaths, rates = weeks("deaths"), weeks("rate")
    assert deaths.columns[-3:] == ["alarm_lower", "alarm_upper", "alarm_z"]
    in_rates = deaths["alarm_upper"] * rates["observed"] / deaths["observed"]
    assert rates["alarm_upper"].to_list() == pytest.approx(in_rates.to_list())


def test_the_bulletins_sheets_name_the_range_and_the_interval_apart(mild_epidemic):
    content = workbook_file(bulletin(T, WeekFigures(mild_epidemic, Selection(), Week(2019, 4))))
    book = openpyxl.load_workbook(io.BytesIO(content))
    predicted = weekly_excess(mild_epidemic, Selection(), 2019).row(3, named=True)
    for sheet in ("regions", "two years", "regions by week"):
        header, *rows = book[sheet].values
        row = dict(zip(header, rows[-1], strict=True))
        at = header.index("population_source")
        assert header[at - 3 : at] == ("alarm_lower", "alarm_upper", "alarm_z")
        assert (row["upper"], row["z"]) == pytest.approx((predicted["upper"], predicted["z"]))
        assert row["alarm_upper"] < row["observed"] < row["upper"]
