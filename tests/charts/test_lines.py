"""Series, and observed against expected, as they are drawn."""

import datetime as dt

import polars as pl
import pytest

from core.charts import series, spread
from core.charts.colours import BLUE, GREEN, GREY, VERMILION
from core.charts.excess import Looks, observed_and_expected
from core.charts.interaction import BRUSH, OBSERVED
from core.domain.columns import REFERENCE_YEARS
from core.indicators import metric
from tests.charts.drawing import CAPTION, T, marks, tooltip


def weeks(count, year=2020, **columns):
    """Madrid's first weeks, all final unless `columns` say otherwise."""
    usual = dict.fromkeys(("provisional", "estimated", "projected", "simulated"), False)
    place = {"region_name": "Madrid", "year": year, "week": list(range(1, count + 1))}
    return pl.DataFrame(place | usual | columns)


def heights(items, edge="y"):
    return [item[edge] for item in items if item.get("defined", True)]


@pytest.mark.parametrize("status", ["provisional", "estimated", "projected"])
def test_a_series_is_dashed_where_it_can_change_and_a_lone_value_is_a_dot(status):
    unsettled = {status: [False, False, False, False, True]}
    rows = weeks(5, value=[1, None, 3, 4, 5], **unsettled)
    figure = series.continuous(T, rows, metric("deaths"), CAPTION)
    firm, dashed = marks(figure, "line")
    dots, points = marks(figure, "symbol")
    one, three, four, five = heights(points)
    assert (heights(dots), heights(firm), heights(dashed)) == (
        [one],
        [one, three, four],
        [four, five],
    )
    assert ("strokeDash" in firm[0], "strokeDash" in dashed[0]) == (False, True)
    assert series.reading_notes(T, figure) == [T("chart.dashes"), T("chart.breaks")]


def test_dashes_do_not_cross_weeks_that_are_left_out():
    rows = weeks(5, value=1, provisional=True).filter(pl.col("week") != 3)
    figure = series.continuous(T, rows, metric("deaths"), CAPTION)
    assert [len(line) for line in marks(figure, "line") if "strokeDash" in line[0]] == [2, 2]


def test_a_band_runs_from_the_lower_limit_to_the_upper():
    rows = weeks(2, value=[80, 82], lower=[78, 80], upper=[82, 84])
    figure = series.continuous(T, rows, metric("life-expectancy"), CAPTION)
    [band], [line] = marks(figure, "area"), marks(figure, "line")
    assert (band[1]["y"], band[0]["y2"]) == pytest.approx(heights(line))
    lines = tooltip(figure)
    assert (lines[T("column.lower")], lines[T("column.upper")]) == ("lower", "upper")


def test_the_latest_year_is_stressed():
    rows = pl.concat(weeks(2, year, value=year) for year in (2018, 2019, 2020))
    figure = series.by_year(T, rows, metric("deaths"), CAPTION)
    lines = [(line[0]["stroke"], line[0]["strokeWidth"]) for line in marks(figure, "line")]
    assert lines[1:] == [("rgb(60, 127, 177)", 1.1), ("rgb(213, 94, 0)", 2.75)]
    [legend] = zip(*marks(figure, "text", "legend-label"), strict=True)
    assert [item["text"] for item in legend] == ["2018", "2019", "2020"]


def excess(**looks):
    observed = [120, 110, 90, 80]
    rows = weeks(4, observed=observed, expected=100, lower=90, upper=110)
    rows = rows.with_columns(excess=pl.col("observed") - 100, provisional=pl.col("week") == 4)
    rows = rows.with_columns(
        baseline=pl.lit("seasonal"), reference=pl.lit([[*range(2010, 2020)]], REFERENCE_YEARS)
    )
    return observed_and_expected(T, rows, CAPTION, Looks(level=0.95, **looks))


def test_excess_and_deficit_are_shaded_on_their_sides_of_the_expected_line():
    figure = excess()
    band, above, below = marks(figure, "area")
    *_edges, expected, firm, dashed = marks(figure, "line")
    at = dict(zip((120, 110, 90, 80), heights(firm) + heights(dashed)[1:], strict=True))
    assert (expected[0]["stroke"], firm[0]["stroke"]) == (GREEN, OBSERVED)
    assert expected[0]["y"] == pytest.approx((at[110] + at[90]) / 2)
    assert (band[0]["y"], band[0]["y2"]) == pytest.approx((at[90], at[110]))
    assert (above[0]["fill"], above[0]["y"], above[0]["y2"]) == (
        VERMILION,
        at[120],
        expected[0]["y"],
    )
    assert (below[-1]["fill"], below[-1]["y"]) == (BLUE, at[80])


def test_the_excess_tooltip_names_each_figure():
    figure = excess()
    point = figure.data["points"].row(3, named=True)
    told = [point[field] for field in tooltip(figure).values() if point[field] is not None]
    assert told[:5] == ["2020-W04", "80", "100", "Seasonal model, 2010-2019", "−20"]
    assert told[5:] == ["2020-W03 – 2020-W04", 2, "−30", "provisional"]


def test_the_brush_starts_around_the_chosen_weeks():
    params = {one["name"]: one for one in excess(brush=(2, 3)).vega_lite()["params"]}
    assert params[BRUSH]["value"] == {"x": [1.6, 3.4]}


def test_each_continuation_of_an_epidemic_sets_out_from_the_last_report():
    rows = pl.DataFrame(
        {
            "date": [dt.date(2021, 3, day) for day in (1, 2, 3)],
            "forecast": [False, False, True],
            "cumulative": [10, 20, 50],
            "naive_cumulative": [None, None, 30],
            "reported_cumulative": [None, None, 40],
        }
    )
    figure = spread.course(T, rows, "cumulative", "Cases", CAPTION)
    lines = {line[0]["stroke"]: heights(line) for line in marks(figure, "line")}
    ten, twenty = lines.pop(BLUE)
    counts = {
        c: [round(10 + 10 * (y - ten) / (twenty - ten)) for y in ys] for c, ys in lines.items()
    }
    assert counts == {VERMILION: [20, 50], GREY: [20, 30], GREEN: [20, 40]}
