import subprocess
import sys

import pytest

from core.base.i18n import Translator, say
from core.base.settings import ROOT
from core.charts import spread as figures
from core.charts.export import image_file
from core.charts.maps import map_figure
from core.present.captions import Caption
from core.spread import Setup, fitted, tables
from core.spread.backtest import backtest
from tests.charts.validation import to_altair
from tests.pages.app import charts, control, open_page, rerun, words
from tests.spread.epidemics import day, reports, table

CASES = {"ES": [1, 2, 4, 7, 9, 15, 20, 31, 40], "PT": [0, 1, 1, 3, 2, 5, 6, 6, 9]}
VIEWS = ("forecast", "errors", "rates", "borders", "countries")


def test_an_epidemic_alone_is_real_here_while_other_pages_are_simulated(load):
    load(table(**CASES))
    assert "simulated" not in words(open_page("spread")).lower()
    assert "simulated" in open_page("mortality").warning[0].value


def test_beside_real_deaths_the_epidemic_still_says_that_it_is_simulated(use, sample):
    use(sample)
    for view in VIEWS:
        app = open_page("spread", spread=view)
        assert "simulated" in app.warning[0].value
        assert all("simulated)" in heading.value for heading in app.main.header)


def test_the_data_page_lists_an_epidemic_beside_the_weekly_deaths(use, sample, load):
    use(sample)
    load(table(ES=[1, 2]))
    load(table(ES=[3]))
    grids = [grid.value for grid in open_page("data").dataframe]
    holdings = next(rows for rows in grids if "cells" in rows).set_index("measure")
    assert holdings.loc["Daily cases", "cells"] == 2


@pytest.mark.parametrize("view", VIEWS)
def test_every_view_in_spanish_with_the_models_record(load, view):
    load(table(**CASES), "country,neighbour\nES,PT")
    app = open_page("spread", spread=view, lang="es")
    assert charts(app) or app.dataframe
    assert "pronóstico ingenuo" in app.info[0].value


def test_the_choices_reach_the_charts_the_maps_and_the_url(load):
    load(table(**CASES))
    app = open_page("spread")
    control(app, "Country").set_value("PT")
    control(app, "Measure").set_value("deaths")
    control(app, "Days ahead").set_value(3)
    control(app, "On the maps").set_value("new")
    app.date_input[0].set_value(day(7))
    rerun(app)
    assert dict(app.query_params) == {
        "country": "PT",
        "measure": "deaths",
        "horizon": "3",
        "figure": "new",
        "date": "2021-03-07",
    }
    assert "Portugal · fitted from 1 Mar 2021 to 7 Mar 2021" in words(app)
    assert "Daily deaths reported, 7 Mar 2021" in words(app)
    assert "Daily deaths forecast, 10 Mar 2021" in words(app)
    assert r"\frac{dN_{\text{PT}}}{dt}" in app.latex[0].value


@pytest.mark.parametrize("view", VIEWS)
def test_a_country_that_is_left_out_says_why(load, view):
    load(table(**CASES) + f"FR,{day(1)},3,0,")
    refused = ["spread.is_left_out"] if view == "forecast" else []
    app = open_page("spread", *refused, spread=view, country="FR", date="x", horizon="99", fit="-1")
    if view == "countries":
        assert app.dataframe[0].value["left_out"][0] == "no population in the data"
    elif view != "errors":
        assert "France is left out of the model: no population" in words(app)
    assert charts(app) or app.dataframe


def test_every_figure_is_valid_and_exports():
    t, caption = Translator(), Caption("Title", "Selection", "Source", False)
    fit = fitted(reports(**CASES), Setup(day(7)))
    course, k, order = tables.course(fit, 3, "ES"), tables.coefficients(fit), ["ES", "PT"]
    ahead = tables.on_the_day(t, fit, 3)
    scale = figures.count_scale(ahead["new"])
    world = figures.world(t, ahead, "new", say("spread.new.cases"), scale, caption)
    spain = next(f["properties"] for f in world.features if f["properties"].get("region") == "ES")
    assert spain["words"] == f"{course['new'][-1]:.0f} (forecast)"
    for figure, shows in (
        (figures.course(t, course, "cumulative", "Cases", caption), "Reported later"),
        (figures.course(t, course, "new", "Cases", caption), "Naive forecast"),
        (figures.rates(t, k, order, caption), "Signed log of K"),
        (figures.borders(t, k, order, caption), "Neighbour"),
        (figures.errors(t, backtest(fit.reports).errors(), "Error", caption), "Days ahead"),
        (map_figure(t, world), "Daily cases"),
    ):
        to_altair(figure)
        assert shows in image_file(figure, "svg", 800, 500).decode()


def test_no_other_page_imports_the_model(use, sample):
    use(sample)
    script = """if True:
        import sys
        from tests.pages.app import open_page
        for name in ("overview", "mortality", "data"):
            open_page(name)
        ours = [name for name in sys.modules if name.startswith(("core.", "pages."))]
        print([name for name in ours if "spread" in name or "epidemic" in name])"""
    result = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True
    )
    assert result.stdout.strip() == "[]", result.stderr
