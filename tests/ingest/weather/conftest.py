import datetime as dt
import shutil

import polars as pl
import pytest

from core.domain.batch import Batch
from core.ingest.updates.updating import update
from core.sources.weather.capitals import capitals
from core.store import open_store
from core.store.merge import save
from tests.ingest.conftest import point_at
from tests.standin import StandIn
from tests.standin.open_meteo import Clock, temperature

# Half a year of history keeps these tests quick.
NOW = dt.datetime(2000, 6, 1, 12, tzinfo=dt.UTC)
LAST_OBSERVED, LAST_FORECAST = dt.date(2000, 5, 27), dt.date(2000, 6, 16)
DAY = 86400
LATITUDES = {capital.name: capital.latitude for capital in capitals()}
MADRID, CADIZ = LATITUDES["Madrid"], LATITUDES["Cádiz"]
IMPORTED = (dt.date(1995, 1, 1), 3.0)


def with_cadiz_at_sea(latitude, day, model):
    return None if (latitude, model) == (CADIZ, "era5_land") else temperature(latitude, day, model)


def prepare(server, patch):
    point_at(server, patch)
    patch.setenv("MORTALITY_PATIENCE", "240")  # as by default, since no wait is real
    server.weather.clock, server.weather.value = Clock(NOW), with_cadiz_at_sea
    for module in ("http", "weather.allowance", "weather.service"):
        patch.setattr(f"core.sources.{module}.time", server.weather.clock)


@pytest.fixture
def meteo(monkeypatch):
    """The stand-in, on a clock that it shares with the client."""
    with StandIn({}) as server:
        prepare(server, monkeypatch)
        yield server


@pytest.fixture
def filled(meteo, built_once, store_path):
    """`meteo` after a first download."""

    def build(path):
        with StandIn({}) as server, pytest.MonkeyPatch.context() as patch:
            prepare(server, patch)
            update("temperature", path=path)

    store_path.parent.mkdir()
    shutil.copyfile(built_once("open-meteo", build).path, store_path)
    return meteo


def import_madrid(path):
    row = {"area": "ES30", "date": IMPORTED[0], "temperature": IMPORTED[1]}
    rows = pl.DataFrame(row | {"source": "plain", "forecast": False})
    save(path, [Batch("stations", temperatures=rows)], origin="stations")


def series(area, *, forecast=False):
    query = """select date, temperature from temperatures
        where area = $area and forecast = $forecast order by date"""
    return open_store().query(query, area=area, forecast=forecast).rows()


def by_model(latitude, model="era5_land", first=dt.date(1999, 12, 1), last=LAST_OBSERVED):
    days = (first + dt.timedelta(number) for number in range((last - first).days + 1))
    return [(day, temperature(latitude, day, model)) for day in days]
