"""Smoothing, improvement, and the split of a difference in life expectancy."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.base.i18n import Translator
from core.charts.actuarial import smoothed
from core.domain.quality import UNSETTLED
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.indicators import Options
from core.indicators.actuarial import improvement, smoothed_rate
from core.indicators.decomposition import Side, difference
from core.indicators.life_table import life_table
from core.present.captions import Caption
from tests.charts.validation import to_altair
from tests.pages.app import charts, open_page
from tests.samples import steady_population, weekly_table

AGES = ("0-4", "5-9", "10-14", "15+")
SIDES = st.builds(
    Side,
    st.builds(Selection, regions=st.sampled_from(["ES30", "ES63"]), sex=st.sampled_from("TMF")),
    st.builds(Week, st.integers(2011, 2020), st.integers(1, 52)),
)


@pytest.fixture
def store(load):
    """Ten deaths a week at every age, but eight at ages 5-9 from 2020 on."""

    def deaths(region, age, year, week):
        return 8 if age == "5-9" and year >= 2020 else 10

    people = steady_population({("ES30", age): 50_000 for age in AGES})
    return load(weekly_table((2018, 1), (2021, 10), deaths, ages=AGES), people)


@given(SIDES, SIDES, st.sampled_from([0, 65]))
def test_the_parts_add_up_to_the_difference(sample, other, this, age):
    before, after = (life_table(sample, *side).filter(age=age)["ex"][0] for side in (other, this))
    parts = difference(sample, other, this, Options(age=age)).rows["contribution"]
    assert parts.sum() == pytest.approx(after - before, abs=1e-9)


def test_only_the_age_that_changed_contributes(store):
    sides = (Side(Selection(), Week(year, 52)) for year in (2019, 2020))
    parts = difference(store, *sides, Options()).rows["contribution"]
    assert [round(part, 9) > 0 for part in parts.abs()] == [False, True, False, False]


def test_means_are_centred_and_need_all_their_weeks(store):
    rows = smoothed_rate(store, Selection())
    high, low = rows["value"][0], rows["value"][-1]
    assert rows.filter(year=2020, week=1)["mean_13"].item() == pytest.approx(
        (6 * high + 7 * low) / 13
    )
    assert (rows["mean_13"].null_count(), rows["mean_53"].null_count()) == (12, 52)


def test_improvement_compares_like_weeks(store):
    rows = improvement(store, Selection(ages="0-14"))
    assert rows.select("year", "week").rows() == [(2019, 52), (2020, 52), (2021, 10)]
    assert rows["value"].to_list() == pytest.approx([0, 0.2 * 5500 / 16_000, 0], abs=1e-12)


@pytest.mark.parametrize(
    "view",
    [
        {"life": "ranking"},
        *({"life": "difference", "versus": v} for v in ("week", "region", "sex")),
    ],
)
def test_the_life_expectancy_views(use, sample, view):
    use(sample)
    assert len(charts(open_page("life_expectancy", **view))) == 1


def test_a_mean_is_dashed_wherever_its_window_can_still_change(sample):
    rows = smoothed_rate(sample, Selection())
    first = rows.select(UNSETTLED).to_series().arg_max()
    assert rows["mean_13_unsettled"].arg_true()[0] == first - 6
    figure = smoothed(Translator(), rows, Caption("Title", "Selection", "Source", False))
    points = figure.data["rows"]
    assert points["value_dashed"].is_not_null().arg_max() == first - 1
    assert points["mean_13_firm"].is_not_null().arg_true()[-1] == first - 7
    assert len(to_altair(figure).layer) == len(figure.spec["layer"])
