"""A small simulation with weather, changed as each test needs, and a calendar that can be set."""

from dataclasses import replace
from itertools import count
from types import SimpleNamespace

import polars as pl
import pytest

from core.domain.weeks import Week
from core.store import open_store
from core.store.merge import save
from core.store.simulation import simulate

LAST = Week(2024, 20)
REGIONS = ["ES30", "ES41", "ES63"]
ALL = pl.lit(True)


@pytest.fixture(scope="session")
def batch():
    """Men of 80 and over, to `LAST`. It is Monday three weeks on, and there is a forecast."""
    whole = simulate(LAST, today=LAST.plus(3).monday)
    deaths, population = (
        rows.filter(
            pl.col("region").is_in(REGIONS), pl.col("age_from") >= 80, sex="M"
        ).with_columns(source=pl.lit("file", pl.Categorical))
        for rows in (whole.deaths, whole.population)
    )
    days = whole.temperatures.filter(pl.col("area").is_in(REGIONS))
    return replace(whole, deaths=deaths, population=population, temperatures=days, admissions=None)


@pytest.fixture(scope="session")
def weather(built_once, batch):
    return built_once("outlook", lambda path: save(path, [batch], origin="sample"))


@pytest.fixture
def changed(batch, tmp_path):
    """A store of the `weeks` and `days` that the conditions keep, with new columns of deaths."""
    numbers = count()

    def build(weeks=ALL, days=ALL, **columns):
        path = tmp_path / f"{next(numbers)}.duckdb"
        deaths, days = batch.deaths.filter(weeks), batch.temperatures.filter(days)
        parts = {"deaths": deaths.with_columns(**columns), "temperatures": days}
        save(path, [replace(batch, **parts)], origin="sample")
        return open_store(path)

    return build


@pytest.fixture
def today(monkeypatch):
    """`today(3)` puts the outlook's calendar that many weeks after the last report."""

    def set_to(weeks, last=LAST):
        day = last.plus(weeks).monday
        clock = SimpleNamespace(date=SimpleNamespace(today=lambda: day))
        for module in ("outlook.table", "findings.outlook"):
            monkeypatch.setattr(f"core.{module}.dt", clock)

    return set_to
