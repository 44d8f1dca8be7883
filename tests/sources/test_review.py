"""`import --dry-run` and `--dataset`, and what standard output makes of text."""

import polars as pl
import pytest

from core.base.errors import MonitorError
from core.base.i18n import Translator
from core.base.table_files import table_file
from core.ingest import uploads
from core.ingest.files import import_files
from core.ingest.totals import holdings
from core.store import open_store
from tests.sources.reading import read, table
from tests.sources.test_eurostat import FORMATS
from tests.sources.test_layouts import EUROSTAT, stmf_input
from tests.sources.test_providers import INE_WEEKLY, stmf


@pytest.fixture
def file(tmp_path):
    def written(text):
        (tmp_path / "mine.csv").write_text(text, "utf-8")
        return tmp_path / "mine.csv"

    return written


def test_a_dry_run_shows_what_was_understood_and_changes_nothing(load, file, command, store_path):
    load("region,week,deaths\nES24,2020-W01,10")
    store_path.with_name(f"{store_path.name}.lock").unlink(missing_ok=True)
    before = {path: path.read_bytes() for path in store_path.parent.iterdir()}
    mine = file(table("CCAA;Semana;Fallecidos;Nota", "Aragón;202001;1.200;x", "Aragón;202002;30;"))
    lines = [
        " ".join(line.split()) for line in command("import", "--dry-run", mine).stdout.split("\n")
    ]
    assert lines[:6] == [
        "mine.csv: plain table",
        "Column Read as",
        "CCAA region",
        "Semana week",
        "Fallecidos deaths",
        "Nota left out",
    ]
    assert "Spain's communities Deaths Aragon 2020-W01 2020-W02 1,230" in lines
    assert "Aragon Deaths Both All ages 2020-W01 10 1,200" in lines
    assert any("was read as 1200" in line for line in lines)
    assert {path: path.read_bytes() for path in store_path.parent.iterdir()} == before


def test_a_dry_run_makes_no_store_and_no_folder(file, command, store_path):
    result = command("import", "--dry-run", file("country,date,cases\nES,2020-03-01,4"))
    assert "Daily cases" in result.stdout
    assert not store_path.parent.exists()


@pytest.mark.parametrize(
    ("content", "column", "role"),
    [
        (FORMATS["tsv"], "geo", "región"),
        (FORMATS["sdmx 2"], "OBS_VALUE", "recuento"),
        (FORMATS["json-stat"], "age", "edad"),
        (EUROSTAT["sheet"], "Sex", "sexo"),
        (stmf_input("NOR,1,2021,5,f,0,1,2"), "Access", None),
        (stmf(), "CountryCode", "región"),
        (INE_WEEKLY, "Total", "recuento"),
    ],
    ids=lambda value: value if len(value or "") < 15 else "",
)
def test_every_reader_says_how_it_read_a_column(content, column, role):
    content = content.encode() if isinstance(content, str) else content
    (layout,) = uploads.review([("a", content)]).layouts
    read_as = dict(layout.columns(Translator("es")).rows())
    assert read_as[column] == (role or "se omite")


@pytest.mark.parametrize(
    ("rows", "total"),
    [
        (["A,T,Total,10", "A,M,Total,4", "A,F,Total,5", "A,T,0-64,1"], 10),
        (["A,M,Total,4", "A,F,0-64,1", "A,F,65+,2", "A,F,UNK,1", "A,T,65+,5"], 4 + 1 + 2 + 1),
        (["A,T,0-64,1", "A,T,60+,9", "A,T,65+,7", "A,T,85+,3"], 1 + 7),
        (["FR1,T,Total,10", "FR10,T,Total,10", "FRB0,T,Total,3"], 10 + 3),
    ],
)
def test_a_total_counts_nobody_twice(rows, total):
    batch = read(table("region,sex,age,deaths,week", *(f"{row},2020-W01" for row in rows)))
    assert [one.total for one in holdings([batch, batch])] == [total]


def test_a_total_leaves_out_groups_of_countries_and_earlier_populations():
    deaths = read("geo\\time\t2020W01\nEU27_2020\t90\nES\t9\nNO\t1")
    people = read("region,year,population\nA,2020,100\nA,2021,110")
    assert [one.total for one in holdings([deaths, people])] == [9 + 1, 110]


@pytest.mark.parametrize(
    ("dataset", "name", "code"),
    [("own", "Madrid", "Madrid"), ("world", "esp", "ESP"), ("spain", "Madrid", "ES30")],
)
def test_a_plain_table_goes_where_it_is_sent(file, command, dataset, name, code):
    command("import", "--dataset", dataset, file(f"region,week,deaths\n{name},2020-W01,5"))
    assert open_store().query("select dataset, region from deaths").rows() == [(dataset, code)]


@pytest.mark.parametrize(
    ("dataset", "text", "cause"),
    [
        (
            "own",
            "dataset,region,week,deaths\nspain,Ceuta,2020-W01,5",
            "Line 2: the column dataset says",
        ),
        ("spain", "region,week,deaths\nLorca,2020-W01,5", "“Lorca” in the column region is not"),
        ("spain", "town,week,deaths\nMurcia,2020-W01,5", "column town says"),
        ("own", "geo\\time\t2020W01\nES\t9", "choose their own dataset, here europe"),
        ("own", "country,date,cases\nES,2020-03-01,4", "for the spread model"),
        ("mars", "region,week,deaths\nA,2020-W01,5", "mars.*spain, provinces"),
    ],
)
def test_a_dataset_that_cannot_apply_is_refused(file, store_path, dataset, text, cause):
    with pytest.raises(MonitorError, match=cause):
        import_files(file(text), dataset=dataset)
    assert not store_path.exists()


def test_csv_guards_formulas_and_leaves_figures_alone():
    rows = pl.DataFrame({"=name": ["@x", "-2+3", "-2.5"], "excess": [-1.5, -2.0, 3.0]})
    assert table_file(rows, "csv") == b"'=name,excess\n'@x,-1.5\n'-2+3,-2\n-2.5,3\n"
