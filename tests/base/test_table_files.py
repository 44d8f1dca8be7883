import io
import re

import openpyxl
import polars as pl
import pytest
from PIL import Image

from core.base.i18n import Translator
from core.base.table_files import file_name, table_file
from core.charts import maps, series
from core.charts.export import image_file
from core.domain.periods import Period
from core.domain.selection import Selection
from core.findings.basis import basis_of
from core.indicators import indicator, metric
from core.present.captions import caption_for
from core.query.resolution import resolve
from core.tables.labels import with_names
from tests.charts.validation import to_altair

T = Translator("es")
ROWS = pl.DataFrame({"region": ["=1+1", "{=A1}", "León"], "value": [1234.5, None, -2.0]})


def described(store, name, period, title="Título", **selection):
    picked = Selection(**selection)
    rows = with_names(T, resolve(store, picked).names, indicator(store, name, picked, period))
    return rows, metric(name), caption_for(T, basis_of(store, picked, rows), title)


@pytest.fixture
def figure(sample):
    return series.by_year(T, *described(sample, "deaths", Period((2020, 2021)), "</script> Título"))


def test_csv_for_spanish_excel():
    content = table_file(ROWS, "csv-es")
    assert content.decode() == "\ufeffregion;value\n'=1+1;1234,5\n{=A1};\nLeón;-2\n"


def test_excel_keeps_text_as_text_and_missing_as_empty():
    book = openpyxl.load_workbook(io.BytesIO(table_file(ROWS, "xlsx", ["=Title"])))
    assert list(book["data"].values) == [tuple(ROWS.columns), *ROWS.rows()]
    assert {cell.data_type for sheet in book for cell in sheet["A"]} == {"s"}


def test_parquet_is_exact():
    assert pl.read_parquet(table_file(ROWS, "parquet")).equals(ROWS)


def test_file_names_are_plain_and_say_simulated():
    assert file_name("../Año <b>", "csv", simulated=True) == "simulated-ano-b.csv"


@pytest.mark.parametrize(("kind", "size"), [("png", (1920, 1080)), ("jpeg", (640, 333))])
def test_an_image_has_exactly_the_size_asked_for(figure, kind, size):
    image = Image.open(io.BytesIO(image_file(figure, kind, *size)))
    assert (image.format.lower(), image.size) == (kind, size)


def test_an_image_carries_title_selection_source_and_its_languages_numbers(figure):
    svg = image_file(figure, "svg", 1200, 700).decode()
    for words in ("Título", "ambos sexos", "Fuente:", "cifras provisionales", ">4.000<"):
        assert words in svg
    assert image_file(figure, "pdf", 1200, 700).startswith(b"%PDF")


def test_html_stands_alone_and_no_name_ends_its_script(figure):
    page = image_file(figure, "html", 1200, 700).decode()
    assert not re.search(r"<(script|link)[^>]+(src|href)=", page)
    assert page.count("</script>") == 2


def test_every_kind_of_chart_is_valid_vega_lite(sample):
    two_years = described(sample, "life-expectancy", Period((2020, 2021)), by_region=True)
    week = described(sample, "excess-ratio", Period((2020,), (14,)), by_region=True)
    figures = [
        series.by_year(T, *two_years),
        series.continuous(T, *two_years),
        maps.ranking(T, *week),
        maps.map_figure(T, maps.choropleth(T, *week, "spain")),
    ]
    for one in figures:
        assert to_altair(one).to_dict()["title"]["text"] == ["Título"]
        assert "Cataluña" in image_file(one, "svg", 900, 600).decode()
