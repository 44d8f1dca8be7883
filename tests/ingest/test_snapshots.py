import hashlib
import json
import subprocess

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from core.base.errors import MonitorError
from core.ingest.files import import_files
from core.ingest.snapshots import publish
from core.ingest.snapshots.export import snapshot_files, write_snapshot, zipped
from core.ingest.updates.updating import update
from core.store import open_store


@pytest.fixture(scope="module")
def files(downloaded):
    return snapshot_files(downloaded)


def assert_same(store, other):
    for table in ("deaths", "population", "weekly"):
        query = f"from {table} order by all"
        assert_frame_equal(store.query(query), other.query(query))


def git(*words):
    return subprocess.run(["git", *words], check=True, capture_output=True, text=True).stdout


@pytest.mark.parametrize("name", ["folder", "packed.zip"])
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
    "newer": rewritten(b'"version": 1', b'"version": 2'),
    "manifest is damaged": rewritten(b'"spain-deaths', b'"../spain-deaths'),
    "negative": lambda f, folder: resigned(f, lambda rows: rows.with_columns(deaths=-1.0), folder),
    "do not exist": lambda f, folder: resigned(
        f, lambda rows: rows.with_columns(year=2019), folder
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


def test_without_the_snapshot_the_sources_fill_the_store(services, downloaded, monkeypatch):
    monkeypatch.setenv("MORTALITY_SNAPSHOT_URL", f"{services.url}/gone")
    assert "could not be used" in str(update().progress.notes[0])
    assert_same(open_store(), downloaded)
