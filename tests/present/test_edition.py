"""Every download with a caption says which program and which data it came from."""

import datetime as dt
import re
from unittest.mock import patch
from xml.etree import ElementTree

import openpyxl
import polars as pl
import pytest

from core.base.i18n import Translator
from core.base.settings import ROOT, VERSION
from core.base.table_files import table_file
from core.charts import export
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.findings.basis import basis_of
from core.present.captions import caption_for
from core.store.simulation import demo_store
from core.store.writer import writing
from tests.pages.app import open_page
from tests.samples import weekly_table

PROGRAM = f"Mortality Monitor {VERSION}."
# The generated stores end with 2021-W30.
DATED = re.compile(rf"{re.escape(PROGRAM)} Data to 1 Aug 2021, stored on \d+ \w+ \d{{4}}\.")
ANY_DATE = re.compile(rf"{re.escape(PROGRAM)} Data to \d+ \w+ \d{{4}}")


def about(path):
    if path.suffix == ".parquet":
        return pl.read_parquet_metadata(path)["about"]
    if path.suffix == ".xlsx":
        return "\n".join(line or "" for (line,) in openpyxl.load_workbook(path)["about"].values)
    return path.read_text("utf-8")


def edition_of(store, **selection):
    return caption_for(
        Translator(), basis_of(store, Selection(**selection), pl.DataFrame()), ""
    ).edition


def test_the_command_and_the_citation_file_give_the_version(command):
    assert command("--version").stdout == f"mortality-monitor {VERSION}\n"
    assert f"\nversion: {VERSION}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


def test_the_dates_are_the_selections_last_day_and_its_datasets_last_change(load, store_path):
    madrid = weekly_table(Week(2020, 1), Week(2020, 14), lambda *_: 100)
    load(madrid, weekly_table(Week(2020, 1), Week(2020, 10), lambda *_: 9, regions=["ES63"]))
    with writing(store_path) as connection:
        connection.execute("update imports set imported_at = '2020-05-06 23:30'")
    # Neither the same figures again nor another dataset change Spain's date.
    store = load(madrid, "region,year,week,deaths\nVilla,2021,1,3")
    stored = "stored on 6 May 2020."
    assert edition_of(store, regions="ES30") == f"{PROGRAM} Data to 5 Apr 2020, {stored}"
    assert edition_of(store, regions="ES63") == f"{PROGRAM} Data to 8 Mar 2020, {stored}"
    assert stored not in edition_of(load("region,year,week,deaths\nES30,2020,14,101"))


def test_a_simulation_was_stored_on_no_day():
    assert "stored" not in edition_of(demo_store())


@pytest.mark.parametrize(
    "line",
    [
        "metric rate --years 2020 --output t.xlsx",
        "metric life-expectancy --ages 65+ --years 2020 --output t.parquet",
        "metric baseline-excess --per year --years 2020 --output t.parquet",
        "life-table --year 2019 --week 52 --output t.parquet",
        "excess --year 2020 --measure rate --output t.parquet",
        "excess --from 2020-03-01 --to 2020-05-31 --total --output t.parquet",
        "backtest --years 2019 --output t.parquet",
        "outlook --as-of 2019-W30 --output t.parquet",
        "outlook --backtest 2019 --output t.parquet",
        "alerts --years 2019 --region ES30 --output t.parquet",
        "temperature curve --region ES30 --output t.parquet",
        "temperature deaths --region ES30 --season winter --output t.parquet",
        "status --output t.parquet",
    ],
)
def test_a_commands_file(line, use, with_weather, command, tmp_path, monkeypatch):
    use(with_weather)
    monkeypatch.chdir(tmp_path)
    result = command(*line.split())
    assert result.exit_code in (0, 3), result.stderr
    assert DATED.search(about(tmp_path / line.split()[-1]))


@pytest.mark.parametrize("table", ["fit", "forecast", "errors", "countries"])
def test_a_file_of_the_spread_model(table, command, tmp_path):
    command("spread", table, "--demo", "--output", tmp_path / "t.parquet")
    assert "(simulated)" in about(tmp_path / "t.parquet")
    assert ANY_DATE.search(about(tmp_path / "t.parquet"))


def test_the_vienna_method_gives_the_last_day_of_ones_own_file(command, tmp_path):
    days = pl.date_range(dt.date(2014, 1, 1), dt.date(2019, 3, 5), eager=True)
    pl.DataFrame({"date": days, "deaths": 10}).write_csv(tmp_path / "own.csv")
    output = tmp_path / "t.parquet"
    command("vienna", "--deaths", tmp_path / "own.csv", "--year", 2019, "--output", output)
    assert about(output).endswith(f"Source: own.csv.\n{PROGRAM} Data to 5 Mar 2019.")


def test_the_bulletin_and_the_feed(use, sample, command, tmp_path):
    use(sample)
    with patch("core.bulletin.files.drawing", return_value="<svg/>"):
        for name in ("b.html", "b.xlsx"):
            command("bulletin", "--output", tmp_path / name)
            assert DATED.search(about(tmp_path / name))
    command("alerts", "--years", 2021, "--output", tmp_path / "a.atom")
    feed = ElementTree.parse(tmp_path / "a.atom")
    assert feed.find("{*}generator").get("version") == VERSION
    assert feed.find("{*}updated").text.startswith("2021-08-01")


@pytest.mark.parametrize("table", ["deaths", "temperatures"])
def test_the_tables_as_published(table, use, with_weather):
    """The menus that a page opens with are checked in `test_every_page_in_both_languages`."""
    use(with_weather)
    with patch("pages.widgets.downloads.menu") as menu:
        open_page("tables", table=table)
    assert re.match(rf"{ANY_DATE.pattern}, stored on ", menu.call_args.args[2].lines[-1])


def test_every_kind_of_file_in_a_menu(use, sample, tmp_path):
    use(sample)
    with patch("pages.widgets.downloads.menu") as menu:
        open_page("mortality", years="2021")
    _, _, figure, rows = menu.call_args.args
    for kind in ("xlsx", "parquet"):
        (path := tmp_path / f"t.{kind}").write_bytes(table_file(rows(), kind, figure.caption.lines))
        assert DATED.search(about(path))
    # PNG, JPEG and PDF are drawn from this SVG.
    for kind in ("svg", "html"):
        assert DATED.search(export.image_file(figure, kind, 1200, 700).decode())


def test_the_documentation_page_has_a_citation_of_the_data_on_show(use, sample):
    use(sample)
    (citation,) = open_page("documentation").code
    assert f"version {VERSION} [software]" in citation.value
    assert "Spain's communities, to 1 Aug 2021, stored on " in citation.value
