"""A map's scale, its hatching and its legend, and the row of small maps."""

import io

import numpy as np
import polars as pl
import pytest
from PIL import Image

from core.charts import maps
from core.charts.colours import rgb
from core.charts.deck import deck
from core.charts.export import image_file
from core.charts.maps.scales import steady_scale
from core.charts.maps.shapes import hatching
from core.domain.selection import Selection
from core.findings.doubts import with_doubts
from core.indicators import Options, metric
from core.indicators.modelled import modelled_metrics
from tests.charts.drawing import CAPTION, T, marks
from tests.charts.validation import to_altair
from tests.samples import steady_population, weekly_table

SHARE = modelled_metrics()[1]
EACH = Selection(by_region=True)
ROWS = pl.DataFrame(
    [
        ("ES30", "Madrid", 2.0, 1.9, 2.1),
        ("ES51", "Catalonia", 0.05, -0.02, 0.12),
        ("ES61", "Andalusia", -0.2, -0.3, -0.1),
        ("ES64", "Melilla", 9.0, -0.5, 12.0),
        ("ES70", "Canaries", None, None, None),
    ],
    ["region", "region_name", "value", "lower", "upper"],
    orient="row",
)


@pytest.fixture
def areas(sample):
    scale = steady_scale(sample, SHARE, EACH, Options(), 1, None)
    return maps.choropleth(T, with_doubts(ROWS, SHARE), SHARE, CAPTION, "spain", scale)


def test_an_ordinary_week_and_an_epidemic_both_show_on_the_one_scale(areas):
    colours = np.array([rgb(areas.scale.colour(share)) for share in (0, 0.1, 0.25, 1, 2, 4)])
    assert abs(np.diff(colours, axis=0)).sum(axis=1).min() > 80
    assert areas.scale.colour(9) == areas.scale.colour(4)
    assert areas.labels(T)[::4] == ["≤−25%", "+25%", "≥+400%"]


def test_a_region_with_a_handful_of_deaths_has_no_say_in_the_scale(load):
    def deaths(region, age, year, week):
        return 9 * (week % 2) if region == "ES64" else 100 + week

    store = load(
        weekly_table((2019, 1), (2019, 52), deaths, ("ES30", "ES51", "ES64")),
        steady_population({("ES30", "TOTAL"): 600_000, ("ES51", "TOTAL"): 600_000})
        + "\nES64,TOTAL,2000-01-01,9000\nES64,TOTAL,2030-01-01,9000",
    )
    # The large regions' rates run from 878 to 1,322, and Melilla's are 0 and 5,218.
    rungs = steady_scale(store, metric("rate"), EACH, Options(), 1, None).rungs
    assert rungs == (900, 1050, 1200, 1350, 1500)


@pytest.mark.parametrize(
    ("name", "columns", "doubts"),
    [
        ("rate", {"lower": [1, 1], "upper": [3, 3], "unreliable": [True, False]}, ["few", None]),
        ("excess-ratio", {"deaths": [9, 10]}, ["few", None]),
        ("excess", {"lower": [0.0, 0.1], "upper": [3, 3]}, ["chance", None]),
        ("life-expectancy", {"lower": [-1, 1], "upper": [3, 3]}, [None, None]),
    ],
)
def test_which_values_are_in_doubt(name, columns, doubts):
    rows = pl.DataFrame({"value": [2, 2], **columns})
    assert with_doubts(rows, metric(name))["doubt"].to_list() == doubts


def test_both_maps_hatch_the_regions_whose_interval_includes_the_expected(areas):
    layer = deck(areas, pixels=490).layers[0]
    lines = [one for one in layer.data if one["geometry"]["type"] == "MultiLineString"]
    assert [one["properties"]["name"] for one in lines] == ["Catalonia", "Melilla"]
    assert "interval: −2.0% to +12.0% · uncertain" in lines[0]["properties"]["words"]

    figure = maps.full_map(T, areas)
    [shapes] = marks(figure, "shape")
    inks = [shape["stroke"] for shape in shapes[len(areas.features) :]]
    assert inks == [maps.areas.DARK_HATCH, maps.areas.LIGHT_HATCH]  # on a pale and a dark colour
    svg = image_file(figure, "svg", 900, 600).decode()
    assert all(words in svg for words in ("uncertain: the interval", "no value", "≥+400%"))


def test_hatching_stays_inside_its_area_and_crosses_even_a_dot():
    shapely = pytest.importorskip("shapely")
    spain = maps.Outline("spain")
    for area in ("ES21", "ES53", "ES64"):  # with a hole, of islands, and a dot
        land = shapely.MultiPolygon([(piece[0], piece[1:]) for piece in spain.areas[area]])
        lines = hatching(spain, area, 0.05 if area != "ES64" else 5)
        assert len(lines) >= 2
        assert land.buffer(0.003).contains(shapely.MultiLineString(lines))


def test_small_maps_keep_their_order_and_share_a_scale(areas):
    halved = with_doubts(ROWS.with_columns(pl.col("value") / 2), SHARE)
    later = maps.choropleth(T, halved, SHARE, CAPTION, "spain", areas.scale)
    figure = maps.small_maps(T, {"March": areas, "April": later}, across=2)
    to_altair(figure)
    fills = [{shape.get("fill") for shape in panel} for panel in marks(figure, "shape")]
    twice, once = ("rgb({}, {}, {})".format(*rgb(areas.scale.colour(n))) for n in (2, 1))
    assert [(twice in one, once in one) for one in fills] == [(True, False), (False, True)]
    svg = image_file(figure, "svg", 900, 600).decode()
    assert svg.index("March") < svg.index("April")
    assert svg.count("≥+400%") == 1


def test_a_communitys_provinces_fill_the_image_under_their_names(areas):
    names = {"ES241": "Huesca", "ES242": "Teruel", "ES243": "Zaragoza"}
    rows = pl.DataFrame({"region": [*names], "region_name": [*names.values()], "value": 0.5})
    outline = maps.Outline("provinces", (*names,))
    figure = maps.full_map(T, maps.choropleth(T, rows, SHARE, CAPTION, outline, areas.scale))
    down = {name["text"]: name["y"] for name in marks(figure, "text")[0]}
    assert sorted(down, key=down.get) == ["Huesca", "Zaragoza", "Teruel"]
    picture = np.array(Image.open(io.BytesIO(image_file(figure, "png", 600, 600))).convert("RGB"))
    assert (picture == rgb(areas.scale.colour(0.5))).all(axis=2).mean() > 0.15
