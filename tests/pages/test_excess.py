import pytest

from core.base.i18n import Translator
from core.baselines import total_excess, weekly_excess
from core.charts.excess import Looks, observed_and_expected
from core.charts.export import image_file
from core.domain.baselines import BASELINES, Method
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.indicators import weekly_series
from core.present.captions import Caption
from tests.charts.validation import to_altair
from tests.pages.app import charts, control, open_page, page_at, rerun, unfold, words
from tests.samples import weekly_table

VIEWS = ["weekly", "cumulative", "baselines", "backtest", "vienna"]


@pytest.fixture
def real(use, sample):
    use(sample)


@pytest.mark.parametrize("view", VIEWS)
def test_every_view_draws_in_spanish_and_hints_at_its_controls(real, view):
    app = rerun(unfold(page_at("excess", excess=view, lang="es", measure="rate", others="1")))
    assert (len(charts(app)), len(app.info)) == (1, 0)
    kinds = ("selectbox", "multiselect", "slider", "toggle", "button_group", "number_input")
    bare = {widget.label for kind in kinds for widget in app.main.get(kind) if not widget.help}
    assert bare <= {"Año", "Ver la tabla", "Tamaño en píxeles", "Más filtros"}


@pytest.mark.parametrize("view", VIEWS)
def test_a_short_series_with_no_ages_sexes_or_population(load, view):
    load(weekly_table((2015, 9), (2020, 20), lambda *_: 3, regions=("Village",)))
    keys = ("year", "from", "baseline", "reference", "range", "measure", "smoothed", "tested")
    assert len(charts(open_page("excess", excess=view, **dict.fromkeys(keys, "<b>9")))) == 1


def test_the_table_by_sex_holds_the_weeks_of_the_range(real, sample):
    app = open_page("excess", year="2020", baseline="week-average")
    control(app, "Weeks in the table").set_value((10, 20))
    control(app, "Or a range").set_value((2016, 2018))
    net = rerun(app).dataframe[0].value.query("part == 'Net'")
    method = Method("week-average", (2016, 2017, 2018))
    total = total_excess(sample, Selection(), Week(2020, 10), Week(2020, 20), method)
    assert list(net["sex"]) == ["Both", "Men", "Women"]
    assert net["excess"].iloc[0] == pytest.approx(total["excess"][0])
    assert (app.query_params["range"], app.query_params["reference"]) == ("10-20", "2016-2018")


def test_the_second_panel_has_its_own_settings_and_its_own_troubles(real):
    view = {"second": "1", "region": "ES30", "b_region": "ES51", "b_baseline": "week-trend"}
    text = words(open_page("excess", **view))
    assert "Madrid · both sexes · all ages · 2021 · Seasonal model on 2010-2019" in text
    assert "Catalonia · both sexes · all ages · 2020 · Week's trend on 2015-2019" in text
    app = open_page("excess", "excess.error.short_history", **view, year="2010")
    assert (len(charts(app)), "two complete years" in words(app)) == (1, True)


def test_the_cumulative_answer_spans_years(real, sample):
    app = open_page("excess", excess="cumulative", **{"from": "2020-W10", "to": "2021-W20"})
    total = total_excess(sample, Selection(), Week(2020, 10), Week(2021, 20)).row(0, named=True)
    said = (
        "a difference of {excess:+,.0f} (95% interval: {excess_lower:+,.0f} to {excess_upper:+,.0f}"
    )
    assert "2020-W10 to 2021-W20: " in words(app)
    assert said.format(**total).replace("-", "−") in words(app)


def test_vienna_warns_of_pandemic_reference_years_until_others_are_chosen(real):
    app = open_page("excess", excess="vienna")
    assert "include 2020, when the pandemic" in words(app)
    control(app, "Reference years").set_value(["2017", "2018", "2019"])
    assert not rerun(app).warning


def test_the_map_shows_baselines_with_and_without_limits(real):
    for name in ("seasonal", "year-quartile", "vienna"):
        view = {"metric": "baseline-excess-share", "baseline": name, "focus": "ES63"}
        app = open_page("maps", week="2020-W14", **view)
        assert f"2020-W14 · {BASELINES[name].label.en} on" in words(app)
        assert len(charts(app)) == 2


def test_the_chart_is_valid_and_exports_with_its_words(sample):
    rows = weekly_excess(sample, Selection(), 2021)
    others = weekly_series(sample, "deaths", Selection()).filter(year=2019)
    caption = Caption("Observed and expected", "Four regions", "Source: a test", simulated=False)
    looks = Looks(level=0.95, scheme="purple-gold", others=others, brush=(3, 4))
    figure = observed_and_expected(Translator("es"), rows, caption, looks)
    assert len(to_altair(figure).layer) == len(figure.spec["layer"])
    svg = image_file(figure, "svg", 900, 500).decode()
    assert all(part in svg for part in ("Déficit", "#9B51C9", "Source: a test"))
