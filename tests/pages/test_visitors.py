"""Limits on visitors, and the turns that their work takes."""

import io
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from unittest.mock import patch

import openpyxl
import polars as pl
import pyarrow.parquet
import pytest

from core.base import access, table_files, visitors
from core.base.errors import MonitorError
from core.base.i18n import Translator
from core.base.memory import has_room
from core.base.table_files import table_file
from core.charts.converter import convert, converting_apart
from core.domain.periods import Period
from core.domain.selection import Selection
from core.ingest import visitor_files
from core.ingest.updates.background import Updater
from core.tables import published
from core.tables.published import Published
from core.tables.temperatures import StoredTemperatures
from pages.hosting import turns
from tests.pages.app import control, open_page, page_at, rerun, words


def buttons_of(name, menu, *, owner=False, state=(), **view):
    """A page with a menu open: its words, and each button's function and whether it is off."""
    app = page_at(name, **view)
    for key, value in {f"{menu}-download": True, "is_owner": owner, **dict(state)}.items():
        app.session_state[key] = value
    with patch("streamlit.download_button") as button:
        rerun(app)
    calls = button.call_args_list
    return words(app), {c.args[0]: (c.args[1], c.kwargs.get("disabled", False)) for c in calls}


def turned_off(buttons):
    return [label for label, (_, off) in buttons.items() if off]


@pytest.mark.parametrize("measure", ["deaths", "population"])
def test_a_table_written_in_pieces_is_the_same_file(sample, measure, monkeypatch):
    monkeypatch.setattr(published, "PIECE_ROWS", 30)
    monkeypatch.setattr(table_files, "EXCEL_ROWS", 25)
    picked = Selection(regions="ES30", ages="85+", by_region=True)
    cells = Published(sample, measure, picked, Period(tuple(range(2010, 2022)), (1, 53)))
    pieces, rows = cells.pieces(Translator()), cells.rows(Translator())
    assert len(list(pieces.read())) > 1
    for kind in ("csv", "csv-es"):
        assert table_file(pieces, kind) == table_file(rows, kind)
    parquet = table_file(pieces, "parquet", ["Title", "Source"])
    assert pl.read_parquet(parquet).equals(rows)
    assert pyarrow.parquet.read_metadata(io.BytesIO(parquet)).metadata[b"about"] == b"Title\nSource"
    *sheets, about = openpyxl.load_workbook(io.BytesIO(table_file(pieces, "xlsx", ["Title"])))
    column = rows.columns.index(measure)
    written = [row[column] for sheet in sheets for row in list(sheet.values)[1:]]
    assert (written, about["A1"].value) == (pytest.approx(rows[measure].to_list()), "Title")


def test_a_long_table_is_refused_to_visitors_on_the_page_and_by_the_server(
    sample, use, monkeypatch
):
    use(sample)
    view = {"table": "deaths", "years": "2020", "weeks": "1", "region": "ES30", "ages": "90+"}
    rows = pl.read_csv(buttons_of("tables", "table", **view)[1]["CSV"][0]()).height
    monkeypatch.setitem(visitors.TABLE_ROWS, "csv", rows)
    monkeypatch.setitem(visitors.TABLE_ROWS, "xlsx", rows - 1)
    said, buttons = buttons_of("tables", "table", **view)
    assert turned_off(buttons) == ["Excel"]
    assert "Download it as Parquet" in said
    with pytest.raises(MonitorError, match=f"has {rows} rows"):
        buttons["Excel"][0]()
    said, buttons = buttons_of("tables", "table", owner=True, **view)
    assert (turned_off(buttons), "as Parquet" in said) == ([], False)
    assert buttons["Excel"][0]().startswith(b"PK")


def test_large_images_and_crowded_charts_offer_another_format(sample, use, monkeypatch):
    use(sample)
    size = {"series:size:en": "custom", "series:width": 4000, "series:height": 3001}
    said, buttons = buttons_of("mortality", "series", state=size)
    assert (turned_off(buttons), "SVG and PDF" in said) == (["PNG", "JPEG"], True)
    assert not turned_off(buttons_of("mortality", "series", state=size, owner=True)[1])
    monkeypatch.setattr(visitors, "CHART_ROWS", 10)
    said, buttons = buttons_of("mortality", "series")
    assert (turned_off(buttons), "as HTML" in said) == (["PNG", "JPEG", "SVG", "PDF"], True)


def test_a_process_of_its_own_draws_the_same_or_says_that_it_could_not():
    svg = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="5"/></svg>'
    here = convert("svg_to_png", svg)
    with converting_apart():
        assert convert("svg_to_png", svg) == here
        with pytest.raises(MonitorError, match="could not draw"):
            convert("svg_to_png", "no drawing")


def test_an_upload_is_weighed_by_what_it_spreads_to(monkeypatch):
    monkeypatch.setattr(visitors, "UPLOAD_ROWS", 62)
    wide = "date,deaths" + ",x" * 8
    for header, lines in {"date,deaths": 62, "year,week": 8, "year;month": 2, wide: 31}.items():
        visitor_files.check_size((header + "\n" + "1\n" * lines).encode(), "mine.csv")
        with pytest.raises(MonitorError, match=r"mine\.csv is over .* “vienna”"):
            visitor_files.check_size((header + "\n" + "1\n" * (lines + 1)).encode(), "mine.csv")


def test_the_vienna_view_refuses_a_visitors_file_of_too_many_years(sample, use):
    use(sample)
    app = rerun(page_at("excess", excess="vienna", own="1"))
    assert "up to 10 MB and 400,000 rows" in words(app)
    content = b"date,deaths\n1950-01-01,1\n2000-01-01,1\n"
    app.get("file_uploader")[0].set_value(("mine.csv", content, "text/csv"))
    rerun(app, "visitors.upload_years")


def test_one_heavy_file_at_a_time_and_a_visitors_not_during_an_update(monkeypatch):
    monkeypatch.setattr(turns, "FILE_PATIENCE_SECONDS", 0.1)
    first, second = turns.file_turn(owner=False, alone=True), turns.file_turn(owner=True)
    with first, pytest.raises(MonitorError, match="busy"), second:
        pass
    updating = threading.Event()
    updating.set()
    monkeypatch.setattr(turns, "update_is_running", updating.is_set)
    with turns.file_turn(owner=True):
        pass
    with pytest.raises(MonitorError, match="busy"), turns.file_turn(owner=False):
        pass
    monkeypatch.setattr(turns, "FILE_PATIENCE_SECONDS", 60)
    threading.Timer(0.1, updating.clear).start()
    with turns.file_turn(owner=False):
        assert not updating.is_set()


def test_only_the_owner_starts_a_heavy_update(store_path, monkeypatch):
    monkeypatch.setenv("MORTALITY_OFFLINE", "0")
    with patch("subprocess.Popen") as start, pytest.raises(MonitorError, match="Only the owner"):
        Updater(store_path).start("europe", owner=False)
    assert not start.called


def test_no_more_than_two_visitors_pages_run_at_once(monkeypatch):
    monkeypatch.setattr(turns, "register_session", lambda: False)
    running, most = [], []

    def visit(number):
        with turns.in_turn(nullcontext)():
            running.append(number)
            time.sleep(0.02)
            most.append(len(running))
            running.remove(number)

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(visit, range(6)))
    assert len(most) == 6 and max(most) <= 2


def test_temperatures_in_pieces_are_the_whole_table(with_weather):
    days = StoredTemperatures(with_weather)
    pieces = list(days.pieces(Translator()).read())
    assert len(pieces) > 1 and pl.concat(pieces).equals(days.rows(Translator()))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux says how much memory is used")
def test_only_a_public_server_runs_short_of_memory(monkeypatch):
    assert has_room(10_000)
    monkeypatch.setenv("MORTALITY_PUBLIC", "1")
    assert not has_room(10_000)


def test_wrong_keys_hold_back_other_visitors_but_not_an_owner_who_is_in(load, monkeypatch):
    load("region,week,deaths\nES30,2020-W01,10")
    now = [0]
    monkeypatch.setenv("MORTALITY_OWNER_KEY", "sesame")
    monkeypatch.setattr(access, "WRONG_KEYS", 1)
    monkeypatch.setattr(access, "_checker", access.KeyChecker(lambda: now[0]))

    def give(app, key):
        """The errors on the page, and whether it offers the owner's uploader."""
        app.text_input(key="owner_attempt").set_value(key)
        control(app, "Unlock").click()
        return [error.value for error in rerun(app).error], bool(app.get("file_uploader"))

    owner, guesser, latecomer = (open_page("data") for _ in range(3))
    assert give(owner, "sesame") == ([], True)
    assert give(guesser, "guess") == (["That is not the owner key."], False)
    refusal = (
        "Too many wrong keys have been tried on this server, so yours was not checked."
        " Try again in 10 minutes."
    )
    assert give(latecomer, "sesame") == give(guesser, "guess") == ([refusal], False)
    assert rerun(owner).get("file_uploader")
    now[0] = 600
    assert give(latecomer, "sesame") == ([], True)
