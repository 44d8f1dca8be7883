"""Spain's deaths in a small simulation that has admissions, and the same without them."""

from dataclasses import replace

import polars as pl
import pytest

from core.domain.weeks import Week
from core.store.merge import save
from core.store.simulation import simulate

LAST = Week(2025, 20)


@pytest.fixture(scope="session")
def simulated():
    """Madrid from age 60, with no weather."""
    whole = simulate(LAST)
    deaths, population = (
        rows.filter(pl.col("age_from") >= 60, region="ES30").with_columns(
            source=pl.lit("file", pl.Categorical)
        )
        for rows in (whole.deaths, whole.population)
    )
    return replace(whole, deaths=deaths, population=population, temperatures=None)


@pytest.fixture(scope="session")
def with_admissions(built_once, simulated):
    return built_once("admissions", lambda path: save(path, [simulated], origin="sample"))


@pytest.fixture(scope="session")
def without_admissions(built_once, simulated):
    batch = replace(simulated, admissions=None)
    return built_once("no admissions", lambda path: save(path, [batch], origin="sample"))
