"""Maps, rankings, heat maps and bars, as they are drawn."""

import polars as pl
import pytest

from core.charts import actuarial, maps, overview
from core.charts.alerts import timeline
from core.charts.colours import BLUE, DIVERGING, GREY, VERMILION, Scale, rgb
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.findings.week_figures import WeekFigures
from core.indicators import metric
from tests.charts.drawing import CAPTION, T, marks, side_labels
from tests.samples import weekly_table

RATIOS = pl.DataFrame(
    {
        "region": ["ES30", "ES51", "ES63", "ES70"],
        "region_name": ["Madrid", "Catalonia", "Ceuta", "Canaries"],
        "value": [0.5, 2.0, 1.0, None],
        "provisional": [True, False, False, False],
    }
)
RATIO = metric("excess-ratio")


def as_vega_writes(colour):
    return "rgb({}, {}, {})".format(*rgb(colour))


def test_more_deaths_are_warm_and_half_is_as_far_as_double():
    scale = Scale.of(RATIO, RATIOS["value"])
    assert [scale.colour(value).upper() for value in (0.5, 1, 2)] == list(DIVERGING[::2])


def test_both_maps_give_an_area_the_same_colour_and_a_missing_value_none():
    areas = maps.choropleth(T, RATIOS, RATIO, CAPTION, "spain")
    [shapes] = marks(maps.map_figure(T, areas, chosen="ES51"), "shape")
    facts = {}
    for feature, shape in zip(areas.features, shapes, strict=True):
        area = feature["properties"]
        facts[area.get("region")] = area["words"], shape["stroke"]
        if area["kind"] == "value":
            assert shape["fill"] == as_vega_writes(area["colour"])
        else:
            assert shape.get("fill") == {"empty": maps.NO_VALUE, "inset": None}[area["kind"]]
    assert facts["ES30"] == (f"{T.number(0.5, RATIO.format)} (provisional)", GREY)
    assert (facts["ES51"][1], facts["ES70"][0]) == (VERMILION, "no value")


def test_a_ranking_runs_from_the_highest_down_without_the_missing():
    assert side_labels(maps.ranking(T, RATIOS, RATIO, CAPTION)) == ["Catalonia", "Ceuta", "Madrid"]


def test_a_rankings_interval_spans_its_limits():
    rows = RATIOS[:2].with_columns(value=pl.Series([80, 82]), lower=80, upper=82)
    figure = maps.ranking(T, rows, metric("life-expectancy"), CAPTION)
    [[interval, _]], [[high, low]] = marks(figure, "rule"), marks(figure, "symbol")
    assert (interval["x"], interval["x2"]) == (low["x"], high["x"])


def test_an_incomplete_week_is_grey_and_not_coloured_as_low(load):
    def deaths(region, age, year, week):
        return 100 if (year, week) == (2019, 30) else 1000 + week % 3

    store = load(weekly_table((2012, 1), (2019, 30), deaths))
    figure, _ = overview.z_heat_map(T, WeekFigures(store, Selection(), Week(2019, 30)))
    cells, _frame = marks(figure, "rect")
    grey = [cell["fill"] == f"{GREY}80" for cell in sorted(cells, key=lambda cell: cell["x"])]
    assert grey == [False] * 25 + [True]


def test_improvement_has_the_oldest_on_top_and_stars_an_unfinished_year():
    rows = pl.DataFrame(
        [("5-14", 2019, 52), ("5-14", 2020, 30), ("15-64", 2019, 52), ("65+", 2019, 52)],
        ["ages", "year", "week"],
        orient="row",
    ).with_columns(value=0.1)
    figure = actuarial.improvement_by_age(T, rows, CAPTION)
    assert side_labels(figure) == ["65+", "15-64", "5-14"]
    assert figure.data["cells"]["year"].to_list()[:2] == ["2019", "2020*"]
    assert marks(figure, "rect")[0][0]["fill"] == as_vega_writes(DIVERGING[0])


def test_a_gain_in_life_expectancy_is_blue_and_a_loss_is_not():
    rows = pl.DataFrame({"ages": ["0-64", "65+"], "contribution": [0.1, -0.2]})
    [[gain, loss]] = marks(actuarial.contributions(T, rows, CAPTION), "rect")
    assert (gain["fill"], loss["fill"]) == (BLUE, VERMILION)
    assert loss["height"] == pytest.approx(2 * gain["height"])


def test_an_episode_covers_its_weeks_whole():
    episode = {"region_name": "Madrid", "ages": "65+", "start": Week(2020, 2)._asdict()}
    episode["end"] = Week(2020, 3)._asdict()
    rows = pl.DataFrame([episode | {"peak_z": 5.0, "excess": 90.0}])
    figure = timeline(T, rows, CAPTION, (Week(2020, 1), Week(2020, 4)))
    [[bar]], [[start, end]] = marks(figure, "rect"), marks(figure, "rule")
    week = (end["x"] - start["x"]) / 4
    assert (bar["x"] - start["x"], bar["width"]) == pytest.approx((week, 2 * week), abs=1)
    assert side_labels(figure) == ["Madrid, 65+"]
