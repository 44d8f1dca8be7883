import hashlib
import json
import re
import subprocess

import feedparser
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from core.base.errors import MonitorError
from core.base.settings import ROOT
from core.domain.selection import Selection
from core.indicators import indicator
from core.ingest.files import import_files
from core.ingest.snapshots import publish
from core.ingest.snapshots.export import (
    snapshot_files,
    snapshot_with_bulletins,
    write_snapshot,
    zipped,
)
from core.ingest.updates.updating import update
from core.store import open_store


@pytest.fixture(scope="module")
def files(downloaded):
    return snapshot_files(downloaded)


def assert_same(store, other):
    for table in ("deaths", "population", "weekly"):
        query = (
            f"select columns(lambda c: c not in ('import_id', 'layer')) from {table} order by all"
        )
        assert_frame_equal(store.query(query), other.query(query))


def git(*words):
    return subprocess.run(["git", *words], check=True, capture_output=True, text=True).stdout


@pytest.mark.parametrize("name", [pytest.param("folder", marks=pytest.mark.thorough), "packed.zip"])
def test_import_reads_an_export_back(downloaded, use, command, store_path, tmp_path, name):
    use(downloaded)
    assert command("snapshot", "export", tmp_path / name).exit_code == 0
    store_path.unlink()
    assert command("import", tmp_path / name).exit_code == 0
    assert_same(open_store(), downloaded)


def test_the_manifest_has_checksums_coverage_and_credit(files):
    deaths = json.loads(files["manifest.json"])["files"][0]
    assert deaths["sha256"] == hashlib.sha256(files["spain-deaths.parquet"]).hexdigest()
    assert (deaths["first"], deaths["last"], len(deaths["regions"])) == ("2020-W28", "2021-W10", 19)
    assert deaths["credit"].startswith("Source: Eurostat and INE. Includes provisional")


def test_the_feed_the_situation_and_the_bulletins_stand_beside_the_tables(sample, tmp_path):
    files = snapshot_with_bulletins(sample)
    feed = feedparser.parse(files["alerts.atom"])
    assert (feed.version, feed.bozo) == ("atom10", False)
    assert any("Madrid" in entry.title for entry in feed.entries)
    places = pl.read_csv(files["situation.csv"])
    assert places["region"].to_list() == ["all", "ES30", "ES51", "ES63", "ES70"]
    assert places["situation"][0] == feed.feed.tags[0].term
    english, spanish = (files[f"bulletin-{code}.html"].decode() for code in ("en", "es"))
    assert "in the week to 1 August 2021" in english and "1 de agosto de 2021" in spanish
    assert not re.search(r"\bago\b|made on|not current|stored on|outlook:", english)

    write_snapshot(files, tmp_path / "folder")
    import_files(tmp_path / "folder")
    assert_same(open_store(), sample)


def test_a_bulletin_in_other_bytes_is_no_news(files, tmp_path):
    git("init", "--bare", remote := tmp_path / "remote.git")
    news = [
        publish.publish(files | changed, str(remote), "snapshots")
        for changed in (
            {"bulletin-en.html": b"a"},
            {"bulletin-en.html": b"b"},
            {"situation.csv": b"c"},
        )
    ]
    assert news == [True, False, True]


def resigned(files, edit, folder):
    """A snapshot whose deaths were edited, with a checksum to match."""
    name = "spain-deaths.parquet"
    edit(pl.read_parquet(files[name])).write_parquet(folder / name)
    old, new = (
        hashlib.sha256(one).hexdigest() for one in (files[name], (folder / name).read_bytes())
    )
    (folder / "manifest.json").write_text(files["manifest.json"].decode().replace(old, new))


def rewritten(old, new):
    return lambda files, folder: (folder / "manifest.json").write_bytes(
        files["manifest.json"].replace(old, new)
    )


SPOILED = {
    "checksum": lambda _, folder: (folder / "spain-deaths.parquet").write_bytes(b"PAR1"),
    "lacks its file": lambda _, folder: (folder / "spain-population.parquet").unlink(),
    "newer": rewritten(b'"version": 2', b'"version": 5'),
    "manifest is damaged": rewritten(b'"spain-deaths', b'"../spain-deaths'),
    "negative": lambda f, folder: resigned(f, lambda rows: rows.with_columns(deaths=-1.0), folder),
    "do not exist": lambda f, folder: resigned(
        f, lambda rows: rows.with_columns(year=2019), folder
    ),
    "too large": lambda f, folder: resigned(
        f, lambda rows: rows.select(pl.first("week").repeat_by(2_000_000).explode()), folder
    ),
    "not the table": lambda f, folder: resigned(f, lambda rows: rows.drop("week"), folder),
}


@pytest.mark.parametrize("cause", SPOILED)
def test_a_spoiled_snapshot_is_refused(files, tmp_path, store_path, cause):
    write_snapshot(files, tmp_path / "snapshot")
    SPOILED[cause](files, tmp_path / "snapshot")
    with pytest.raises(MonitorError, match=cause):
        import_files(tmp_path / "snapshot")
    assert not store_path.exists()


def test_an_export_leaves_other_files_alone(files, tmp_path):
    (tmp_path / "manifest.json").write_text("{}")
    with pytest.raises(MonitorError, match="not a snapshot's"):
        write_snapshot(files, tmp_path)
    assert (tmp_path / "manifest.json").read_text() == "{}"


def test_publishing_adds_a_commit_only_when_there_is_news(load, command, tmp_path, monkeypatch):
    remote = tmp_path / "remote's.git"
    git("init", "--bare", remote)
    load("region,year,week,deaths\nO'Brien,2020,1,5")
    assert "MORTALITY_SNAPSHOT_REMOTE" in command("snapshot", "publish").stderr
    monkeypatch.setenv("MORTALITY_SNAPSHOT_REMOTE", str(remote))
    assert "was pushed" in command("snapshot", "publish").stderr
    assert "already" in command("snapshot", "publish").stderr
    store = load("region,year,week,deaths\nO'Brien,2020,2,6")
    assert "was pushed" in command("snapshot", "publish").stderr
    assert git("-C", remote, "rev-list", "--count", "snapshots") == "2\n"
    git("clone", "--branch=snapshots", remote, tmp_path / "clone")
    import_files(tmp_path / "clone", store=tmp_path / "other.duckdb")
    assert_same(open_store(tmp_path / "other.duckdb"), store)


def test_a_snapshot_has_the_revisions_the_epidemics_and_which_cell_is_newer(load, tmp_path):
    weekly, daily = "region,year,week,age,deaths", "country,date,cases,deaths,population"
    load(
        f"{weekly}\nES30,2020,1,0-64,10\nES30,2020,1,65+,90\nES30,2020,1,Total,100",
        f"{daily}\nES,2020-03-01,5,1,1000\nFR,2020-03-01,7,,",
        "country,neighbour\nES,FR",
    )
    store = load(f"{weekly}\nES30,2020,1,65+,92", f"{daily}\nES,2020-03-01,6,1,1000")
    files = snapshot_files(store)
    write_snapshot(files, tmp_path / "snapshot")
    for _ in range(2):
        import_files(tmp_path / "snapshot", store=tmp_path / "other.duckdb")
    other = open_store(tmp_path / "other.duckdb")
    assert indicator(other, "deaths", Selection())["value"].item() == 10 + 92
    assert other.query("select former, revised from revisions").rows() == [(90, 92)]
    assert other.query("select former, revised from epidemic_revisions").rows() == [(5, 6)]
    for table in ("epidemic_counts", "epidemic_countries", "epidemic_borders"):
        query = f"from {table} order by all"
        assert other.query(query).rows() == store.query(query).rows() != []
    assert snapshot_files(other) == files
    assert not any("epidemic" in name for name in snapshot_files(store, ["spain"]))


def test_an_update_with_nothing_new_publishes_nothing(updated, files, command, tmp_path):
    git("init", "--bare", tmp_path / "remote")
    assert publish.publish(files, str(tmp_path / "remote"), "snapshots")
    update()  # the same figures under a new stamp
    assert "already" in command("snapshot", "publish", "--remote", tmp_path / "remote").stderr


def test_a_repeated_import_changes_no_byte(load):
    table = "region,year,week,deaths\nES30,2020,1,5"
    assert snapshot_files(load(table)) == snapshot_files(load(table))


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_a_snapshot_of_every_released_version_imports(version):
    """It holds Madrid's weeks 1 and 2 of 2020, and 1,000 people."""
    import_files(ROOT / f"tests/store/released/snapshot-{version}.zip")
    assert indicator(open_store(), "cmr", Selection())["value"].to_list() == [10 / 1000, 31 / 1000]


def test_a_failed_push_shows_no_credential(services, files):
    services.fail("/", (403, "denied for hunter2", {"Content-Type": "text/plain"}))
    remote = services.url.replace("//", "//owner:hunter2@") + "/data.git"
    with pytest.raises(MonitorError, match=r"Nothing was published.*403") as caught:
        publish.publish(files, remote, "snapshots")
    assert "hunter2" not in str(caught.value)


@pytest.mark.parametrize("path", ["/shared/", "/shared/manifest.json?token=a", "/shared.zip"])
def test_a_fresh_store_starts_from_the_published_snapshot(
    services, files, downloaded, monkeypatch, path
):
    services.files = {f"/shared/{name}": content for name, content in files.items()}
    services.files["/shared.zip"] = zipped(files)
    services.fail("/ine", (404, ""))
    monkeypatch.setenv("MORTALITY_SNAPSHOT_URL", services.url + path)
    update()
    assert_same(open_store(), downloaded)
    assert all("age=TOTAL" in address for address in services.asked if "/eurostat" in address)


def test_published_temperatures_reach_a_fresh_store(
    services, load, store_path, tmp_path, monkeypatch
):
    git("init", "--bare", remote := tmp_path / "remote.git")
    store = load("region,date,temperature\nES30,2020-07-01,27.5")
    assert publish.publish(snapshot_files(store), str(remote), "snapshots")
    git("-C", remote, "archive", "--output", archive := tmp_path / "shared.zip", "snapshots")
    store_path.unlink()
    services.files["/shared.zip"] = archive.read_bytes()
    monkeypatch.setenv("MORTALITY_SNAPSHOT_URL", f"{services.url}/shared.zip")
    update()
    assert open_store().query("select area, temperature from temperatures").rows() == [
        ("ES30", 27.5)
    ]


def test_without_the_snapshot_the_sources_fill_the_store(services, downloaded, monkeypatch):
    monkeypatch.setenv("MORTALITY_SNAPSHOT_URL", f"{services.url}/gone")
    assert "could not be used" in str(update().progress.notes[0])
    assert_same(open_store(), downloaded)


def test_the_first_versions_deaths_count_as_their_sources_download(files, downloaded, tmp_path):
    write_snapshot(files, tmp_path / "old")
    rewritten(b'"version": 2', b'"version": 1')(files, tmp_path / "old")
    import_files(tmp_path / "old")
    query = "select count(*) from deaths where feed = 'demo_r_mwk2_05'"
    assert open_store().query(query).item() == downloaded.query(query).item() > 0
