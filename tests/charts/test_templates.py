"""The cache of specifications, and the check of their names."""

import subprocess
import sys
from unittest.mock import patch

import altair as alt
import polars as pl
import pytest

from core.base.settings import ROOT
from core.charts.figure import Figure, named, template
from core.charts.tooltips import tip, tooltip
from tests.charts.drawing import CAPTION, T
from tests.charts.validation import to_altair
from tests.pages.app import open_page

POINTS = alt.Chart(named("rows")).mark_point().encode(x="week:Q")


def figure_of(chart):
    rows = pl.DataFrame({"week": [1], "deaths": [2]})
    return Figure(template(lambda t: chart)(T), {"rows": rows}, CAPTION, "en")


def test_a_template_is_built_once_and_no_reader_can_change_it():
    built = []
    cached = template(lambda t: built.append(t) or POINTS)
    cached(T)["encoding"].clear()
    assert (cached(T)["encoding"]["x"]["field"], built) == ("week", [T])


def test_a_theme_that_a_program_has_enabled_stays_out():
    with alt.theme.enable("dark"):
        themed = figure_of(POINTS).spec
    assert themed == figure_of(POINTS).spec


@pytest.mark.parametrize(
    ("page", "change"),
    [
        ("overview", {"week": "2020-W14"}),
        ("alerts", {"years": "2015-2020"}),
        ("mortality", {"years": "2012-2014"}),
        ("excess", {"year": "2019", "range": "10-20", "others": "1"}),
        ("maps", {"span": "2020-Q2", "region": ""}),
        ("life_expectancy", {"years": "2012-2014"}),
        ("actuaries", {"years": "2012-2014"}),
        ("spread", {"country": "DE", "horizon": "3"}),
    ],
)
def test_a_change_of_filter_builds_no_chart(use, sample, page, change):
    use(sample)
    open_page(page)
    with patch.object(alt.TopLevelMixin, "to_dict", side_effect=AssertionError("built again")):
        open_page(page, **{"sex": "F", "region": "ES30"} | change)


@pytest.mark.parametrize(
    "chart",
    [
        POINTS.encode(y="daeths:Q"),
        POINTS.encode(alt.Y("deaths:N", sort=alt.EncodingSortField("daeths"))),
        POINTS.encode(tooltip(tip("daeths", "Deaths", "n"))),
        POINTS.encode(size=alt.when(alt.datum["daeths"] > 1).then(alt.value(9))),
        POINTS.mark_point(size=alt.ExprRef("daeths * 2")),
        POINTS.transform_filter("datum.daeths"),
        POINTS.transform_calculate(twice="2 * datum.daeths"),
        POINTS.transform_lookup("week", alt.LookupData(named("rows"), "week", ["daeths"])),
        POINTS.add_params(alt.selection_point("pick", fields=["daeths"])),
        POINTS + POINTS.add_params(alt.selection_point("pick", fields=["daeths"])),
        POINTS.transform_calculate(daeths="1") + POINTS.encode(y="daeths:Q"),
        POINTS.facet("daeths:N"),
    ],
)
def test_validation_finds_a_misspelt_name(chart):
    with pytest.raises(AssertionError, match=r"no (field|parameter) 'daeths'"):
        to_altair(figure_of(chart))


def test_a_command_that_draws_nothing_does_not_import_altair(use, sample):
    use(sample)
    words = [sys.executable, "-X", "importtime", "-m", "core", "metric", "deaths"]
    imported = subprocess.run(words, cwd=ROOT, capture_output=True, text=True, check=True).stderr
    assert ("duckdb" in imported, "altair" in imported) == (True, False)


def test_charts_load_while_another_thread_is_loading_pandas():
    script = """if True:
        import sys, threading, altair, core.present.captions
        threading.Thread(target=lambda: __import__("pandas")).start()
        while "pandas" not in sys.modules:
            pass
        import core.charts.overview"""
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
