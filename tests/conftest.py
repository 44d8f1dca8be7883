"""Fixtures for all tests. No test reaches an outside host or the user's own store."""

import os
import shutil
import socket
from pathlib import Path

import pytest
from click.testing import CliRunner
from filelock import FileLock
from hypothesis import settings

from core.cli import cli
from core.domain.stated_reading import StatedReading
from core.domain.weeks import Week
from core.ingest.files import import_files
from core.store import open_store
from core.store.merge import save
from core.store.simulated_provinces import by_province
from core.store.simulation import simulate
from tests.samples import small_spain

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("MORTALITY_TEST_DATA", ROOT.parent / "shared")).resolve()

settings.register_profile("quick", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def run_folder(tmp_path_factory):
    """A folder that all workers of one test run share."""
    folder = tmp_path_factory.getbasetemp()
    return folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder


@pytest.fixture(scope="session", autouse=True)
def _offline(run_folder):
    connect = socket.socket.connect

    def loopback_only(self, address):
        if isinstance(address, tuple) and address[0] not in ("127.0.0.1", "::1", "localhost"):
            raise AssertionError(f"a test tried to reach {address}")
        return connect(self, address)

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MORTALITY_OFFLINE", "1")
        patch.setenv("MORTALITY_TRACEBACKS", "1")  # by which page tests know that a page failed
        patch.setenv("XDG_CACHE_HOME", str(run_folder / "cache"))
        patch.setattr(socket.socket, "connect", loopback_only)
        yield


@pytest.fixture(autouse=True)
def store_path(tmp_path, monkeypatch):
    """Where this test's store is, or would be."""
    path = tmp_path / "store" / "mortality.duckdb"
    monkeypatch.setenv("MORTALITY_STORE", str(path))
    return path


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "data").is_dir():
        pytest.skip(f"no real data at {SHARED}; set MORTALITY_TEST_DATA")
    return SHARED


@pytest.fixture(scope="session")
def built_once(run_folder):
    """`built_once(name, build)` gives a store that `build(path)` makes once for all workers."""

    def built(name, build):
        path = run_folder / f"{name}.duckdb"
        with FileLock(f"{path}.building"):
            if not path.exists():
                build(path)
        return open_store(path)

    return built


@pytest.fixture(scope="session")
def spain(shared, built_once):
    """Spain's real data, 2000-2020."""
    return built_once("spain", lambda path: import_files(shared / "data/spain", store=path))


@pytest.fixture(scope="session")
def sample(built_once):
    """Generated data for four regions, 2010-2021, stored as if they were real."""
    return built_once("sample", lambda path: save(path, [small_spain()], origin="sample"))


@pytest.fixture(scope="session")
def two_levels(built_once):
    """The same for Madrid and for Castile and León, as communities and as provinces."""

    def build(path):
        communities = small_spain(["ES30", "ES41"])
        save(path, [communities, by_province(communities, seed=1)], origin="sample")

    return built_once("two_levels", build)


@pytest.fixture(scope="session")
def with_weather(built_once):
    """The whole simulation, with its temperatures, up to the ninth week of the summer of 2021."""
    return built_once(
        "weather", lambda path: save(path, [simulate(Week(2021, 30))], origin="sample")
    )


@pytest.fixture
def use(store_path):
    """`use(store)` makes a copy of a store the one that the app and the commands open."""

    def copy(store):
        store_path.parent.mkdir(exist_ok=True)
        shutil.copyfile(store.path, store_path)

    return copy


@pytest.fixture
def load(tmp_path, store_path):
    """`load(text, ...)` imports each text as a file, with any `--set`, and returns the store."""

    def imported(*texts, **settings):
        files = [tmp_path / f"table-{number}.csv" for number in range(len(texts))]
        for file, text in zip(files, texts, strict=True):
            lines = (line.strip() for line in text.strip().splitlines())
            file.write_text("\n".join(lines) + "\n", "utf-8")
        import_files(*files, reading=StatedReading(settings=settings))
        return open_store(store_path)

    return imported


@pytest.fixture
def in_2030(monkeypatch):
    """Lets a test import deaths of weeks that are still to come."""
    monkeypatch.setattr("core.sources.parsing.row_checks.this_week", lambda: Week(2030, 1))


@pytest.fixture
def command():
    """`command("metric", "deaths")` runs the command line, and fails on a traceback."""
    return lambda *words: CliRunner().invoke(cli, list(map(str, words)), catch_exceptions=False)
