"""Labels on their lines, and colours that stand out from both themes' grounds."""

import polars as pl
import pytest

from core.charts import maps, series
from core.charts.colours import BLUE, GREEN, GREY, VERMILION
from core.charts.interaction import OBSERVED
from core.charts.outlook import PURPLE
from core.indicators import metric
from tests.charts.contrast import BACKGROUNDS, MARK_CONTRAST, TEXT_CONTRAST, contrast
from tests.charts.drawing import CAPTION, T, marks
from tests.charts.test_lines import weeks


def test_contrast_is_wcags():
    assert contrast("#000000", "#FFFFFF") == pytest.approx(21)
    assert contrast("#767676", "#FFFFFF") == pytest.approx(4.54, abs=0.005)
    assert contrast("rgba(0, 0, 0, 0.6)", "#FFFFFF") == contrast("#666666", "#FFFFFF")


def test_in_a_file_the_first_and_last_labels_of_the_y_axis_are_on_their_lines():
    figure = series.continuous(T, weeks(2, value=[0, 100]), metric("deaths"), CAPTION)
    [lines], (_, labels) = marks(figure, "rule", "axis-grid"), marks(figure, "text", "axis-label")
    assert (labels[0]["text"], labels[-1]["text"]) == ("0", "100")
    assert {label["baseline"] for label in labels} == {"middle"}
    assert [one["y"] for one in labels] == pytest.approx([one["y"] for one in lines], abs=1)


@pytest.mark.parametrize("ground", BACKGROUNDS.values())
def test_a_charts_own_words_follow_its_ground(ground):
    rows = pl.DataFrame({"region_name": ["Madrid"], "value": [2.0]})
    figure = maps.ranking(T, rows, metric("deaths"), CAPTION)
    figure.spec["background"] = ground
    [[label]] = marks(figure, "text")
    assert contrast(label["fill"], ground) >= TEXT_CONTRAST


@pytest.mark.parametrize("ground", BACKGROUNDS.values())
def test_the_main_lines_stand_out(ground):
    colours = BLUE, VERMILION, GREEN, GREY, OBSERVED, PURPLE
    assert [one for one in colours if contrast(one, ground) < MARK_CONTRAST] == []
