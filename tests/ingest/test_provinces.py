"""`update --dataset provinces`, on the stand-in."""

from urllib.parse import unquote

import polars as pl
import pytest

from core.domain.selection import Selection
from core.indicators import indicator
from core.ingest.updates.updating import update
from core.store import open_store
from tests.ingest.conftest import ask, change, notes, point_at, status
from tests.pages.app import control, open_page
from tests.standin import StandIn, provinces
from tests.standin.ine import Habits

EUROSTAT = ("demo_r_mwk3_ts", "demo_r_mweek3")


@pytest.fixture(scope="session")
def province_tables():
    return provinces.small()


@pytest.fixture
def services(province_tables, monkeypatch):
    with StandIn(province_tables) as server:
        point_at(server, monkeypatch)
        yield server


def weekly(region, sex="T", ages=""):
    rows = indicator(open_store(), "deaths", Selection("provinces", region, sex, ages))
    return rows["value"].to_list()


def served(rows, region, sex="T", age="TOTAL"):
    return rows.filter(region=region, sex=sex, age=age).sort("period")["value"].to_list()


def feeds_in(measure):
    return {feed for (feed,) in ask(f"select distinct feed from {measure}")}


@pytest.mark.parametrize(
    ("blank_zeros", "habits"),
    [
        pytest.param(False, Habits(), marks=pytest.mark.thorough),
        (True, Habits(non_residents="nation", community_column=True)),
    ],
)
def test_an_update_has_every_province_to_the_digit(services, command, blank_zeros, habits):
    firm = provinces.by_province(services.tables["demo_r_mweek3"])
    services.habits = habits
    for table in EUROSTAT if blank_zeros else ():
        rows = services.tables[table]
        services.tables[table] = rows.filter((pl.col("region") != "ES703") | (pl.col("value") > 0))
    assert not update("provinces").troubled
    for region in ("ES-TF", "ES-PM", "ES416"):
        later = served(services.tables["35176"], region)[-3:]
        assert weekly(region) == served(firm, region) + later
    assert weekly("ES-TF", "F", "85-89")[:4] == served(firm, "ES-TF", "F", "Y85-89")
    assert ask("select dataset, count(*) from regions group by all") == [("provinces", 52)]
    assert ask("select distinct week from deaths where estimated order by 1") == [(3,), (4,), (5,)]
    assert feeds_in("population") == {"56945"}
    assert update("provinces").progress.message.en.startswith("Nothing new")
    rows = status(command)
    assert [rows[table]["new"] for table in (*EUROSTAT, "35176", "56945")] == ["false"] * 4


def test_a_blank_island_that_nothing_settles_is_a_gap(services):
    for table in EUROSTAT:
        change(services, table, None, region="ES70")
        change(services, table, None, region="ES706", period="2020-W53")
    assert "ES-TF 2020-W53" in notes(update("provinces"))
    assert [value is None for value in weekly("ES-TF")[:3]] == [False, True, False]
    assert weekly(None)[1] is None


def test_the_fallbacks(services):
    """Totals without ages, estimates from the CSV, and Eurostat's population with its 85+."""
    for part in ("demo_r_mweek3", "56945", "DATOS_TABLA/35176"):
        services.fail(part, (404, ""))
    update("provinces")
    assert feeds_in("deaths") == {"demo_r_mwk3_ts", "35176"}
    people = provinces.by_province(services.tables["demo_r_pjangrp3"])
    query = """select population from weekly join regions using (place)
        where region = 'ES-GC' and sex = 'T' and band = -1 and year = 2021 and week = 1"""
    assert ask(query)[0][0] == pytest.approx(served(people, "ES-GC")[-1], rel=1e-4)
    services.mend()
    update("provinces")
    assert feeds_in("deaths") == {*EUROSTAT, "35176"}
    assert feeds_in("population") == {"56945"}
    assert indicator(open_store(), "standardised-rate", Selection("provinces"))["value"][0] > 0


def test_without_eurostat_there_are_the_estimates(services):
    services.fail("/eurostat", (404, ""))
    services.fail("56945.csv", (404, ""))
    update("provinces")
    assert weekly("Segovia") == served(services.tables["35176"], "ES416")
    assert feeds_in("population") == {"56945"}


def test_requests_stay_below_the_size_that_eurostat_queues(services):
    services.fail("/ine", (404, ""))
    update("provinces")
    blocks = [unquote(one) for one in services.asked if "mweek3" in one and "until" in one]
    assert len(blocks) == 10  # 2000 to 2019, two years each
    assert blocks[0].count("geo=") * 3 * 21 * (2 * 53 + 1) < services.queued_from


def test_the_data_page_offers_it():
    assert "Spain's provinces" in control(open_page("data"), "Dataset to download").options
