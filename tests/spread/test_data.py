import datetime as dt
import gzip
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

from core.base.errors import MonitorError
from core.base.i18n import Translator
from core.ingest.files import import_files, read_file
from core.spread import epidemics, stored_reports
from core.spread.borders import imported_borders
from core.store import open_store
from core.tables.inventory import history
from tests.spread.epidemics import table

HEADER = "dateRep,day,month,year,cases,deaths,countriesAndTerritories,geoId,popData2019\n"
OLDER = f"{HEADER}02/03/2020,2,3,2020,5,0,Greece,GR,1000\n01/03/2020,1,3,2020,2,0,Greece,GR,1000"
NEWER = f"{HEADER}03/03/2020,3,3,2020,7,1,Greece,EL,1100\n03/02/2020,2,3,2020,-1,0,Greece,EL,1100"


def counts(store, country, measure="cases", epidemic=None):
    reports = stored_reports(store, measure, epidemic)
    column = reports.counts[:, list(reports.names).index(country)]
    return [None if np.isnan(count) else count for count in column]


@pytest.mark.parametrize("order", [(OLDER, NEWER), (NEWER, OLDER)])
@pytest.mark.parametrize("together", [True, False])
def test_the_newer_ecdc_file_prevails_in_any_order(load, order, together):
    store = load(*order) if together else [load(text) for text in order][-1]
    assert counts(store, "GR") == [2, -1, 7]
    assert stored_reports(store).population.tolist() == [1100]


def test_revisions_are_logged_with_their_former_values(load):
    load(OLDER)
    store = load(NEWER)
    assert store.query("select date, former, revised from epidemic_revisions").rows() == [
        (dt.date(2020, 3, 2), 5, -1)
    ]
    logged = history(store, Translator()).select("dataset", "measure", "read", "added", "revised")
    assert logged.row(0) == ("COVID-19 (ECDC)", "Daily cases", 2, 1, 1)


def test_ecdcs_odd_codes(load):
    places = ["Namibia,NA", "United_Kingdom,UK", "Greece,EL", "French_Polynesia,PYF", "A,JPG11668"]
    rows = [f"01/03/2020,1,3,2020,1,0,{place},9" for place in places]
    store = load(HEADER + "\n".join([*rows, "02/03/2020,2,3,2020,4,0,Namibia,,"]))
    assert list(stored_reports(store).names) == ["GB", "GR", "JPG11668", "NA", "PF"]
    assert counts(store, "NA") == [1, 4]


def test_a_file_without_populations_keeps_the_stored_ones(load):
    load(OLDER)
    store = load("""DateRep,Day,Month,Year,Cases,Deaths,Countries and territories,GeoId
        2020-03-03,3,3,2020,7,1,Greece,GR""")
    assert stored_reports(store).population.tolist() == [1000]


def test_a_plain_table_takes_codes_or_names_and_leaves_gaps_missing(load):
    store = load("""country,date,cases,deaths,population
        Alemania,2021-03-01,3,,80
        deu.,2021-03-03,,1,80
        NA,2021-03-01,2,0,
        Atlantis,2021-03-02,1,0,10""")
    assert list(stored_reports(store).names) == ["Atlantis", "DE", "NA"]
    assert counts(store, "DE") == [3, None]
    assert counts(store, "DE", "deaths") == [None, None, 1]
    assert store.query("from deaths").is_empty()
    notes = history(store, Translator())["notes"][0]
    assert "names them: Atlantis" in notes
    assert "spread model (1): NA" in notes


def test_a_later_plain_table_corrects_any_day(load):
    load(table(ES=[1, 2, 3]))
    assert counts(load(table(ES=[9])), "ES") == [9, 2, 3]


def test_epidemics_never_mix(load):
    load(OLDER, table(GR=[40]))
    store = load("epidemic,country,date,deaths,population\nflu,GR,1918-10-01,6,500")
    assert list(epidemics(store)) == ["flu", "ecdc", "own"]
    assert [counts(store, "GR", epidemic=name) for name in ("ecdc", "own")] == [[2, 5], [40]]
    with pytest.raises(MonitorError, match="have no cases"):
        stored_reports(store)


@pytest.mark.parametrize(
    ("row", "why"),
    [
        ("ES,2021-03-01,2,0,100", "Lines 2, 3: duplicate rows"),
        ("ES,2021-03-02,many,0,100", "Line 3: “many”"),
        ("ES,2021-02-30,1,0,100", "Line 3: “2021-02-30”"),
        ("ES,2021-03-02,1,0,0", "Line 3: a population must be above zero"),
        (",2021-03-02,1,0,100", "Line 3: the column country is empty"),
        ("ES,1921-03-02,1,0,100", "more than 30 years"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_stored(load, store_path, row, why):
    load(table(ES=[5]))
    before = store_path.read_bytes()
    with pytest.raises(MonitorError, match=why):
        load(OLDER, f"country,date,cases,deaths,population\nES,2021-03-01,1,0,100\n{row}")
    assert store_path.read_bytes() == before


def test_a_borders_file_takes_the_place_of_the_last(load):
    load("country,neighbour\nES,FR")
    store = load("country_code,country_border_code\nZA,NA\nNA,ZA\nIS,\nUK,Ireland")
    assert imported_borders(store) == {("NA", "ZA"), ("GB", "IE")}


@pytest.fixture
def archive(tmp_path, monkeypatch):
    """The file that a server on loopback offers as ECDC's archive."""
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("MORTALITY_ECDC_URL", f"http://127.0.0.1:{server.server_port}/csv")
        monkeypatch.delenv("MORTALITY_SNAPSHOT_URL", raising=False)
        monkeypatch.setenv("MORTALITY_PATIENCE", "2")
        monkeypatch.delenv("MORTALITY_OFFLINE")
        yield tmp_path / "csv"
        server.shutdown()


def test_update_fetches_the_archive_once(archive, command, store_path):
    archive.write_bytes(gzip.compress(NEWER.encode()))
    assert command("update", "--dataset", "ecdc").exit_code == 0
    assert counts(open_store(), "GR") == [-1, 7]
    before = store_path.read_bytes()
    assert command("update", "--dataset", "ecdc").exit_code == 0
    assert store_path.read_bytes() == before


@pytest.mark.parametrize("reply", [None, "<html>Moved</html>", table(ES=[1])])
def test_update_stores_nothing_but_the_archive(archive, command, store_path, reply):
    if reply:
        archive.write_text(reply)
    result = command("update", "--dataset", "ecdc")
    assert result.exit_code == 1
    assert "Error: " in result.stderr
    assert not store_path.exists()


@pytest.mark.parametrize(("day", "rows"), [("24", 6551), ("25", 6738), ("27", 7125)])
def test_every_row_of_the_real_march_layouts_is_read(shared, day, rows):
    report = import_files(shared / f"data/ecdc/ecdc_2020-03-{day}.xlsx")
    assert [count.added for count in report.counts] == [rows, rows]
    assert {"NA", "GB", "GR", "PF", "IS"} <= stored_reports(open_store()).names.keys()


def test_the_real_workbook_and_its_csv_with_american_dates_agree(shared):
    workbook, text = (
        read_file(path.read_bytes(), path.name).epidemic.drop("name").sort("country", "date")
        for path in sorted((shared / "data/ecdc").glob("ecdc_2020-12-14*"))
    )
    assert workbook.height == 61_900
    assert workbook.equals(text)
