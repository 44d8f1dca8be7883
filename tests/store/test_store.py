import gzip
import shutil
from contextlib import suppress
from pathlib import Path

import duckdb
import pytest

from core.base.errors import MonitorError
from core.base.settings import ROOT
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.indicators import indicator
from core.store import open_store, opening, schema
from core.store.merge import save
from core.store.queries import SQL, run
from core.store.simulation import simulate
from core.store.writer import writing

TWO_WEEKS = "region,year,week,deaths\nES30,2020,1,10\nES30,2020,2,20"


def deaths(store):
    return indicator(store, "deaths", Selection())["value"].to_list()


def counts(store):
    return store.query("select read, added, revised from import_counts order by import_id").rows()


def test_an_import_can_be_repeated_and_keeps_revised_values(load):
    first = load(TWO_WEEKS)
    load(TWO_WEEKS)
    store = load("region,year,week,deaths\nES30,2020,2,21\nES30,2020,3,30")
    assert counts(store) == [(2, 2, 0), (2, 0, 0), (2, 1, 1)]
    assert deaths(store) == [10, 21, 30]
    assert store.query("select week, former, revised from revisions").rows() == [(2, 20, 21)]
    assert deaths(first) == [10, 20]


def test_one_bad_file_stops_the_whole_import(load, store_path):
    load(TWO_WEEKS)
    before = store_path.read_bytes()
    with pytest.raises(MonitorError, match="negative"):
        load("region,year,week,deaths\nES30,2020,3,30", "region,year,week,deaths\nES30,2020,4,-1")
    assert store_path.read_bytes() == before


def test_of_files_that_disagree_the_one_that_reaches_furthest_wins(load):
    store = load(TWO_WEEKS, "region,year,week,deaths\nES30,2020,1,9")
    assert deaths(store) == [10, 20]


def test_a_repeated_key_never_reaches_the_store(load, store_path):
    load(TWO_WEEKS)
    with pytest.raises(MonitorError, match="same cell twice"), writing(store_path) as connection:
        run(connection, "insert into deaths from deaths")
    assert deaths(open_store()) == [10, 20]


def test_simulated_and_real_rows_never_mix(load, store_path, tmp_path):
    batch = simulate(Week(2010, 2))
    load(TWO_WEEKS)
    with pytest.raises(MonitorError, match="never share"):
        save(store_path, [batch], origin="simulation", kind="simulation")
    save(tmp_path / "demo.duckdb", [batch], origin="simulation", kind="simulation")
    with pytest.raises(MonitorError, match="never share"):
        save(tmp_path / "demo.duckdb", [batch], origin="a file")


def test_an_older_store_is_migrated_when_opened(load, tmp_path, monkeypatch):
    load(TWO_WEEKS)
    shutil.copytree(SQL / "migrations", tmp_path / "migrations")
    (tmp_path / "migrations/099_next.sql").write_text("alter table imports add column extra text")
    monkeypatch.setattr(schema, "SQL", tmp_path)
    opening._open.clear()
    store = open_store()
    assert store.meta["schema_version"] == "99"
    assert store.query("select extra from imports").height == 1
    assert deaths(store) == [10, 20]


@pytest.mark.parametrize(
    "packed", sorted((ROOT / "tests/store/released").glob("*.gz")), ids=lambda p: p.name
)
def test_a_store_of_every_released_format_opens_whole_and_takes_more(packed, store_path, load):
    """Each holds Madrid's weeks 1 and 2 of 2020, the second revised from 20, and 1,000 people."""
    store_path.parent.mkdir()
    store_path.write_bytes(gzip.decompress(packed.read_bytes()))
    store = open_store()
    assert indicator(store, "cmr", Selection())["value"].to_list() == [10 / 1000, 31 / 1000]
    assert store.query("select former from revisions").item() == 20
    assert deaths(load("region,year,week,deaths\nES30,2020,3,30")) == [10, 21, 30]


def test_an_older_store_that_cannot_be_written_is_read_from_a_copy(store_path):
    store_path.parent.mkdir()
    content = gzip.decompress((ROOT / "tests/store/released/format-1.duckdb.gz").read_bytes())
    store_path.write_bytes(content)
    store_path.with_name(f"{store_path.name}.lock").mkdir()  # permissions do not stop root
    assert indicator(open_store(), "cmr", Selection())["value"].to_list() == [10 / 1000, 31 / 1000]
    assert store_path.read_bytes() == content


def test_the_file_format_is_pinned(load, store_path):
    load(TWO_WEEKS)
    with duckdb.connect(store_path, read_only=True) as connection:
        tags = connection.sql("select tags from duckdb_databases() where not internal").fetchall()
    assert tags[0][0]["storage_version"].startswith("v2.0.0")


def test_the_cache_is_bounded(load):
    store = load(TWO_WEEKS)
    for key in range(100):
        store.remember(key, lambda: bytes(10**6))
    # Of 100 results of a megabyte, the latest 40 are kept, and no more than 50.
    assert all(isinstance(store.remember(key, str), bytes) for key in range(60, 100))
    assert all(store.remember(key, str) == "" for key in range(50))


@pytest.mark.parametrize(("refusals", "stored"), [(3, [10, 20, 30]), (1000, [10, 20])])
def test_the_swap_waits_a_while_for_a_reader(load, store_path, monkeypatch, refusals, stored):
    load(TWO_WEEKS)
    rename, held, waited = Path.replace, iter(range(refusals)), []

    def as_on_windows(source, target):
        if target == store_path and next(held, None) is not None:
            raise PermissionError(13, "The file is being used by another process")
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    monkeypatch.setattr("core.store.writer.time.sleep", waited.append)
    with suppress(MonitorError):
        load("region,year,week,deaths\nES30,2020,3,30")
    assert deaths(open_store()) == stored
    assert 0 < sum(waited) < 30


@pytest.mark.parametrize(("download", "feed"), [(2, "demo_r_mwk2_05"), (1, "")])
def test_an_upgrade_takes_cells_for_a_download_unless_imported_over(store_path, download, feed):
    """The store's second import revised a week."""
    store_path.parent.mkdir()
    content = gzip.decompress((ROOT / "tests/store/released/format-2.duckdb.gz").read_bytes())
    store_path.write_bytes(content)
    with duckdb.connect(store_path) as connection:
        run(connection, "update deaths set source = 'eurostat'")
        run(connection, f"insert into downloads values ('demo_r_mwk2_05', {download}, '', '')")
    assert open_store().query("select distinct feed from deaths").item() == feed


def test_a_store_that_forgets_computes_again_and_still_answers(load):
    store = load(TWO_WEEKS)
    assert store.remember("key", lambda: 1) == store.remember("key", lambda: 2) == 1
    store.forget()
    assert store.remember("key", lambda: 2) == 2
    assert store.query("select count(distinct range) from range(2_000_000)").item() == 2_000_000
