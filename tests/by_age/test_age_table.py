"""One period against another, by age and sex."""

import datetime as dt
import io
import math

import polars as pl
import pytest

from core import api
from core.api import Dates, MonitorError, Selection
from core.base.i18n import Translator
from core.present.ages import ages_answer
from core.tables.ages import ages_in_words, total_row
from tests.pages.app import charts, control, open_page, rerun, words
from tests.samples import steady_population, weekly_table

PEOPLE = {("ES30", "0-64"): 900_000, ("ES30", "65+"): 100_000}
WEEKS_A_YEAR = 365.25 / 7


@pytest.fixture
def worse_2019(load):
    """The old die at 70 a week, and at 84 in 2019. No young person dies in 2018."""

    def deaths(_, age, year, week):
        if age == "TOTAL":
            return 98 if (year, week) > (2019, 30) else None
        if (year, week) > (2019, 30):
            return None
        return (84 if year == 2019 else 70) if age == "65+" else 0 if year == 2018 else 14

    table = weekly_table((2014, 1), (2019, 34), deaths, ages=("0-64", "65+", "TOTAL"))
    return load(table, steady_population(PEOPLE))


def test_rates_their_change_and_its_limits(worse_2019):
    rows = api.ages(worse_2019, Selection(), Dates("2019-03-01", "2019-03-10"))
    young, old, total = rows.filter(sex="T").to_dicts()
    assert (old["age"], old["deaths"], old["deaths_against"]) == ("65+", pytest.approx(120), 100)
    assert (old["rate"], old["rate_against"]) == pytest.approx(
        (84 * WEEKS_A_YEAR, 70 * WEEKS_A_YEAR)
    )
    spread = math.exp(1.96 * math.sqrt(1 / 120 + 1 / 100))
    limits = old["change_lower"], old["change"], old["change_upper"]
    assert limits == pytest.approx((1.2 / spread - 1, 0.2, 1.2 * spread - 1))
    assert (young["rate_against"], young["change"], young["change_upper"]) == (0, None, None)
    assert total["change"] == pytest.approx(98 / 70 - 1)
    # The standard population has 80,500 under 65 and 19,500 older.
    standardised = (0.805 * 14 / 9 + 0.195 * 84) / (0.195 * 70) - 1
    assert (total["standardised_change"], old["standardised_change"]) == (
        pytest.approx(standardised),
        None,
    )
    assert rows.filter(sex="M")["deaths"].to_list() == [None] * 3  # missing, not zero


def test_it_ends_with_the_ages_and_says_so(worse_2019, command):
    result = command("ages")
    assert result.stdout.startswith(
        "region,sex,age,deaths,rate,rate_against,change,expected,excess,"
    )
    days = pl.read_csv(io.StringIO(result.stdout)).select("start", "end", "end_against").unique()
    assert days.rows() == [("2019-01-01", "2019-07-28", "2018-07-28")]
    for said in (result.stderr, words(open_page("actuaries", "error.said"))):
        assert "By sex and age the data end in 2019-W30" in said


def test_the_dates_move_to_any_year_and_29_february_to_the_28th(worse_2019):
    def days(dates, against):
        return (
            api.ages(worse_2019, Selection(), dates, against)
            .select("start_against", "end_against")
            .row(0)
        )

    winter = Dates(span="winter-2015")
    assert days(winter, 2017) == (dt.date(2017, 12, 1), dt.date(2018, 2, 28))
    assert days(Dates("2016-02-29", "2016-03-31"), None)[0] == dt.date(2015, 2, 28)


def test_a_year_outside_the_data_leaves_the_comparison_empty_with_a_reason(worse_2019, command):
    result = command("ages", "--against", 2001)
    rows = pl.read_csv(io.StringIO(result.stdout))
    assert (rows["change"].count(), rows["rate"].count()) == (0, 3)
    assert "no rates to compare with from 1 Jan 2001" in result.stderr
    for mistake in (
        {"against": 20},
        {"against": "last"},
        {"dates": Dates(per="year")},
        {"dates": 2019},
    ):
        with pytest.raises(MonitorError):
            api.ages(worse_2019, Selection(), **mistake)


@pytest.mark.parametrize(
    ("standardised", "upper", "said"),
    [
        (0.17, 0.21, "17.0% higher than on the same dates of 2019, allowing for age (final)"),
        (-0.05, 0.21, "5.0% lower than on the same dates of 2019, allowing for age (final)"),
        (0.17, 0.5, "allowing for age (a difference that chance alone could give; final)"),
        (None, 0.21, "20.0% higher than on the same dates of 2019, not allowing for age"),
        (0.0001, 0.21, "mortality was the same as on the same dates of 2019"),
    ],
)
def test_the_answer(standardised, upper, said):
    total = {
        "start": dt.date(2020, 1, 1),
        "end": dt.date(2020, 6, 30),
        "start_against": dt.date(2019, 1, 1),
    }
    total |= {
        "deaths": 100,
        "change": 0.2,
        "change_upper": upper,
        "standardised_change": standardised,
    }
    assert said in ages_answer(Translator(), "Spain", total)


def test_each_groups_figures_are_those_of_its_own_selection(sample):
    each, spring = (
        Selection(regions=["ES30", "ES63"], by_region=True),
        Dates("2020-03-01", "2020-05-31"),
    )
    rows = api.ages(sample, each, spring)
    assert rows.height == 2 * 3 * 7
    for sex, ages in (("F", "85+"), ("M", "15-44"), ("T", "all")):
        own, group = (
            Selection("spain", each.regions, sex, ages, True),
            rows.filter(sex=sex, age=ages),
        )
        excess = api.period_excess(sample, own, spring)
        for name in ("expected", "excess", "excess_lower", "excess_upper"):
            assert group[name].to_list() == excess[name].to_list()
        rates = api.indicator(sample, "rate", own, spring)["value"].to_list()
        assert group["rate"].to_list() == pytest.approx(rates)


def test_the_page_opens_on_the_table_and_has_2019_a_click_away(use, sample):
    use(sample)
    app = open_page("actuaries", region="ES30")
    assert "on the same dates of 2020" in app.main.header[0].value
    control(app, "Against 2019").click()
    rows = api.ages(sample, Selection(regions="ES30"), against=2019)
    total, table = total_row(rows), rerun(app).dataframe[0].value
    assert f"{abs(total['standardised_change']):.1%}" in words(app).splitlines()[1]
    assert list(table["age"][-6::3]) == ["All ages", "Standardised"]
    assert list(table["rate"][-4::3]) == pytest.approx([total["rate"], total["standardised_rate"]])
    points = charts(app)[0].data["rows"].filter(sex="Women")
    assert points["change_upper"].to_list() == pytest.approx(
        rows.filter(sex="F")["change_upper"].to_list()
    )


def test_a_rate_on_few_deaths_has_a_star(worse_2019):
    rows = ages_in_words(Translator(), api.ages(worse_2019, Selection()))
    assert rows["age"].to_list() == ["0-64 *", "65+", "All ages", "Standardised"]
