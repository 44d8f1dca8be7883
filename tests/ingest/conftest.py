import io
import shutil

import polars as pl
import pytest

from core.ingest.updates.updating import update
from core.store import open_store
from tests.standin import StandIn, tables


@pytest.fixture(scope="session")
def small_tables():
    return tables.small()


def point_at(server, patch):
    for name, value in (server.environment | {"MORTALITY_PATIENCE": "0.05"}).items():
        patch.setenv(name, value)
    # However busy the machine is, the tables arrive together unless a test says otherwise.
    patch.setattr("core.ingest.updates.side_by_side.GATHER_SECONDS", 60)
    # A page's probe starts a moment later, and would reach the next test's server.
    patch.setattr("core.ingest.updates.background.Updater.look_for_news", lambda *_: None)


@pytest.fixture
def services(small_tables, monkeypatch):
    """The stand-in, with the network on and every address pointing at it."""
    with StandIn(small_tables) as server:
        point_at(server, monkeypatch)
        yield server


@pytest.fixture(scope="session")
def downloaded(small_tables, built_once):
    def build(path):
        with StandIn(small_tables) as server, pytest.MonkeyPatch.context() as patch:
            point_at(server, patch)
            update(path=path)

    return built_once("downloaded", build)


@pytest.fixture
def updated(services, downloaded, store_path):
    """`services` after a first update, with a new release stamp for whatever a test changes."""
    store_path.parent.mkdir()
    shutil.copyfile(downloaded.path, store_path)
    services.stamp = "2021-04-01T23:00:00+0200"
    return services


def without_population(server):
    """For a test about deaths, since population is the slowest table to serve and to read."""
    for table in ("56940", "59238", "demo_r_d2jan"):
        del server.tables[table]


def change(server, table, value, *where, **equal):
    """Set the chosen cells of a table to `value`, or with None remove them."""
    chosen = pl.all_horizontal(
        True, *where, *(pl.col(name) == label for name, label in equal.items())
    )
    rows = server.tables[table].with_columns(value=pl.when(chosen).then(value).otherwise("value"))
    server.tables[table] = rows.drop_nulls("value")


def notes(run):
    return " ".join(map(str, run.progress.notes))


def status(command, *flags):
    rows = pl.read_csv(io.StringIO(command("status", *flags).stdout), infer_schema=False)
    return {row["table"]: row for row in rows.to_dicts()}


def ask(query):
    return open_store().query(query).rows()
