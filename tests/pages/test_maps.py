"""The Maps page: periods, steps, provinces and small maps."""

import json

import pytest

from core.baselines.over_periods import period_excess
from core.domain.selection import Selection
from core.domain.spans import Dates
from core.domain.weeks import Week, is_week
from core.findings.week_figures import WeekFigures
from tests.charts.drawing import T
from tests.pages.app import charts, control, open_page, rerun, words
from tests.samples import weekly_table


def painted(app):
    """What the map says of each region that has a value."""
    areas = json.loads(app.get("deck_gl_json_chart")[0].proto.json)["layers"][0]["data"]
    facts = (area["properties"] for area in areas)
    return {one["region"]: one for one in facts if one["kind"] == "value"}


def legend(app):
    return next(one.proto.body for one in app.get("html") if "linear-gradient" in one.proto.body)


def test_a_week_has_colour_only_outside_its_expected_range_and_no_hatching(use, sample):
    use(sample)
    week = Week(2020, 12)
    front = WeekFigures(sample, Selection(), week).regions().filter(is_week(week))
    shares = {
        row["region"]: 0 if row["grade"] == "within" else row["excess"] / row["expected"]
        for row in front.to_dicts()
    }
    areas = painted(open_page("maps", week=str(week)))
    assert {code: one["value"] for code, one in areas.items()} == pytest.approx(shares)
    assert 0 < list(shares.values()).count(0) < len(shares)
    assert not any(one["doubt"] for one in areas.values())


@pytest.mark.parametrize(
    ("last", "period"), [(30, "1 Jan 2019 to 28 Jul 2019"), (12, "26 Mar 2018 to 24 Mar 2019")]
)
def test_the_map_opens_on_the_year_so_far_or_early_in_a_year_on_52_weeks(load, last, period):
    load(weekly_table((2012, 1), (2019, last), lambda *_: 1000))
    app = open_page("maps")
    assert period in words(app) and painted(app)["ES30"]["doubt"] == "chance"
    control(app, "Period").set_value("week")
    assert f"Madrid, 2019-W{last}: " in words(rerun(app))
    assert control(app, "Next").disabled


def test_it_names_the_countries_that_are_newer_than_the_map(load):
    ends = {"Austria": 30, "France": 30, "Italy": 30, "Spain": 31, "Portugal": 33}

    def deaths(region, _, year, week):
        if year == 2019 and week > 30:
            return None if week > ends[region] else 2000 if region == "Portugal" else 1000
        return 1000

    load(weekly_table((2014, 1), (2019, 33), deaths, ends))
    assert (
        "Data newer than this map: Spain (to 4 Aug 2019); Portugal (to 18 Aug 2019). "
        "Of these, an episode is open in Portugal."
    ) in words(open_page("maps"))
    assert "newer than" not in words(open_page("maps", week="2019-W29"))


@pytest.mark.parametrize("metric", ["baseline-excess", "rate"])
def test_the_scale_stays_as_the_buttons_step_into_an_epidemic(use, sample, metric):
    use(sample)
    app = open_page("maps", metric=metric, span="2020-02")
    bar, calm = legend(app).split("</div><div><span")[0], painted(app)["ES30"]
    control(app, "Next").click()
    assert "1 Mar 2020 to 31 Mar 2020" in words(rerun(app))
    assert legend(app).startswith(bar)
    assert painted(app)["ES30"]["colour"] != calm["colour"]


def test_a_low_latest_week_is_not_taken_for_good_news(load, command):
    def deaths(region, age, year, week):
        return 300 if (year, week) in ((2019, 10), (2019, 30)) else 1000 + week % 3

    load(weekly_table((2012, 1), (2019, 30), deaths))
    latest = open_page("maps", week="2019-W30")
    assert "(probably incomplete; " in words(latest) and not painted(latest)
    assert "(below the expected range; " in words(open_page("maps", week="2019-W10"))
    warning = "The latest counts of Madrid are probably incomplete"
    assert warning in words(open_page("maps", span="2019-07"))
    assert warning in words(open_page("maps", span="year-so-far"))
    assert warning in words(open_page("excess"))
    assert warning in command("excess", "--year", "2019", "--total").stderr
    assert warning not in words(open_page("maps", span="2019-06"))


def test_small_maps_have_one_panel_a_month_and_mark_the_running_one(use, sample):
    use(sample)
    *pairs, _ranking = charts(open_page("maps", small="month", metric="rate"))
    panels = [
        name for pair in pairs for name in pair.data["facts"]["panel"].unique(maintain_order=True)
    ]
    assert (len(panels), panels[0], panels[-1]) == (8, "January 2021", "August 2021 (partial)")


def test_without_provinces_the_page_says_how_to_get_them(use, sample):
    use(sample)
    assert "update --dataset provinces" in words(open_page("maps"))


def test_the_lists_lead_to_a_province_and_back(use, two_levels):
    use(two_levels)
    app = open_page("maps", span="2020-03..2020-05", metric="baseline-excess")
    control(app, "Series of one region").set_value("ES416")
    spring = Dates("2020-03-01", "2020-05-31")
    [segovia] = period_excess(two_levels, Selection("provinces", ("ES416",)), spring).to_dicts()
    assert f"Segovia: {T.number(segovia['excess'], '+n')} (interval: " in words(rerun(app))
    assert "Castile and León by province · both sexes" in words(app)
    assert sorted(painted(app)) == [f"ES41{n}" for n in range(1, 10)]

    control(app, "Spain").click()
    assert sorted(painted(rerun(app))) == ["ES30", "ES41"]
    control(app, "Map of").set_value("provinces")
    assert len(painted(rerun(app))) == 10
    assert "1 Mar 2020 to 31 May 2020" in words(app)


def test_a_period_without_figures_still_has_the_way_back(use, two_levels):
    use(two_levels)
    view = {"dataset": "provinces", "within": "ES41", "span": "2020-05-31..2020-03-01"}
    app = open_page("maps", "period.error.backwards", **view)
    assert not control(app, "Spain").disabled
    assert control(app, "Previous").disabled
