from unittest.mock import patch

import pytest

from core.base.i18n import Translator
from core.base.settings import VERSION
from core.indicators import metrics
from pages.widgets import downloads
from pages.widgets.page import PAGES
from tests.pages.app import charts, control, open_page, rerun, words


@pytest.fixture
def real(use, sample):
    use(sample)


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("name", PAGES)
def test_every_page_in_both_languages(real, name, language):
    with patch.object(downloads, "menu", wraps=downloads.menu) as menu:
        app = open_page(name, lang=language)
    dated = f"Mortality Monitor {VERSION}. {'Datos hasta' if language == 'es' else 'Data to'}"
    for _, key, subject, *_ in (call.args for call in menu.call_args_list):
        assert getattr(subject, "caption", subject).lines[-1].startswith(dated), key
    assert Translator(language)(f"page.{name}") in [
        link.proto.label for link in app.get("page_link")
    ]
    assert app.main.title if name == "overview" else app.main.header
    assert not app.error


@pytest.mark.parametrize("name", PAGES)
def test_with_no_data_every_page_says_simulated(name):
    app = open_page(name)
    assert "simulated" in " ".join(notice.value for notice in app.warning)


@pytest.mark.parametrize("page", ["mortality", "maps", "tables"])
def test_every_indicator_shows_on(real, page):
    for name, metric in metrics().items():
        app = open_page(page, metric=name)
        assert any(heading.value.startswith(metric.label.en) for heading in app.main.header)
        assert charts(app) or app.dataframe


def test_controls_write_codes_into_the_url(real):
    app = open_page("mortality", lang="es")
    control(app, "Regiones").set_value(["ES51", "ES30"])
    control(app, "Edades").set_value(["60-64", "65+"])
    control(app, "Años").set_value((2018, 2020))
    rerun(app)
    assert dict(app.query_params) == {
        "lang": "es",
        "region": "ES51,ES30",
        "ages": "60+",
        "years": "2018-2020",
    }
    assert "Madrid y Cataluña · ambos sexos · edades 60+ · 2018-2020" in words(app)


@pytest.mark.parametrize(
    ("page", "view", "error", "why"),
    [
        ("mortality", {"metric": "excess", "years": "2011"}, "said", "reference years"),
        ("maps", {"metric": "cmif", "week": "2020-W53"}, "said", "ends at week 52"),
        (
            "life_expectancy",
            {"life": "table", "week": "2010-W20"},
            "life_window",
            "some are missing",
        ),
        ("tables", {"years": "2019", "weeks": "53"}, "outside_data", "no data for these weeks"),
    ],
)
def test_what_cannot_be_shown_gets_a_sentence(real, page, view, error, why):
    app = open_page(page, f"error.{error}", **view)
    assert why in words(app)
    assert not charts(app)


@pytest.mark.parametrize("name", PAGES)
def test_nonsense_in_the_url_falls_back_to_the_defaults(real, name):
    keys = (
        "lang region ages sex years weeks week metric age window reference focus doc table layout"
    )
    app = open_page(name, **dict.fromkeys(keys.split(), "<b>'; 9999-W99"))
    assert app.main.title if name == "overview" else app.main.header
    assert not app.error


@pytest.mark.parametrize(
    ("years", "against"),
    [
        ("2021", "against the mean of 2015-2019"),
        ("2019-2021", "5 earlier years (2015-2019 for 2021)"),
    ],
)
def test_excess_names_the_years_that_it_is_measured_against(real, years, against):
    assert against in words(open_page("mortality", metric="excess", years=years))


def test_the_real_worst_week_is_in_the_table(use, spain):
    use(spain)
    rows = open_page("tables", metric="excess", years="2020", weeks="14").dataframe[0].value
    assert (rows["deaths"][0], round(rows["value"][0])) == (20_809, 12_690)
    assert (rows["region_name"][0], rows["status"][0]) == ("Spain", "provisional")


def test_the_map_page_starts_on_the_region_chosen_elsewhere(real):
    assert "Madrid · both sexes" in words(open_page("maps", region="ES30"))
    assert "Madrid · both sexes" not in words(open_page("maps", region="ES30,ES51"))
