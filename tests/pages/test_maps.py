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


def test_the_map_opens_on_the_front_pages_deaths_and_baseline(use, sample):
    use(sample)
    week = Week(2021, 30)
    front = WeekFigures(sample, Selection(), week).regions().filter(is_week(week))
    shares = {row["region"]: row["excess"] / row["expected"] for row in front.to_dicts()}
    app = open_page("maps")
    assert {code: one["value"] for code, one in painted(app).items()} == pytest.approx(shares)
    assert "colours by the alarm score" in words(app)
    assert control(app, "Next").disabled


@pytest.mark.parametrize("metric", ["baseline-excess", "rate"])
def test_the_scale_stays_as_the_buttons_step_into_an_epidemic(use, sample, metric):
    use(sample)
    app = open_page("maps", metric=metric, span="2020-02")
    bar, calm = legend(app).split("</div><div><span")[0], painted(app)["ES30"]
    control(app, "Next").click()
    assert "1 Mar 2020 to 31 Mar 2020" in words(rerun(app))
    assert legend(app).startswith(bar)
    assert painted(app)["ES30"]["colour"] != calm["colour"]


def test_a_low_latest_week_is_not_taken_for_good_news(load):
    def deaths(region, age, year, week):
        return 300 if (year, week) in ((2019, 10), (2019, 30)) else 1000 + week % 3

    load(weekly_table((2012, 1), (2019, 30), deaths))
    assert "Madrid is below its interval, perhaps" in words(open_page("maps"))
    assert "below its interval" not in words(open_page("maps", week="2019-W10"))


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
