"""Real revisions do not stop an update, and an update is compared only with its own table."""

import polars as pl
import pytest

from core.base.errors import MonitorError
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.ingest.updates import freshness, probe
from core.ingest.updates.feeds import DEATHS, EUROPE_DEATHS
from core.ingest.updates.updating import update
from core.ingest.updates.why_stale import why_stale
from core.store import open_store
from core.store.rollback import roll_back
from tests.ingest.conftest import ask, change, notes, status, without_population
from tests.pages.app import control, open_page, words
from tests.standin import tables

PERIOD, VALUE = pl.col("period"), pl.col("value")
COUNTRIES = ["ES", "PT", "RO", "SE"]
WORLD = ["AUT", "BEL", "CHL", "DNK", "ESP", "FIN"]


def totals():
    """Each region's deaths and weeks."""
    rows = ask(
        """select region, sum(deaths), count(*) from deaths
        where sex = 'T' and age_from = 0 and age_to = 999 group by all"""
    )
    return {region: tuple(figures) for region, *figures in rows}


def world(server, last, without=lambda country, week: False):
    lines = [
        f"{country},{country},2020,{week},weekly,2000\n"
        for country in WORLD
        for week in range(1, last + 1)
        if not without(country, week)
    ]
    server.files["/world.csv"] = "iso3c,country_name,year,time,time_unit,deaths\n" + "".join(lines)


def countries(last):
    return tables.deaths(Week(2020, 1), last, COUNTRIES).with_columns(VALUE * 20)


@pytest.fixture
def europe(services):
    """After a first download, with two more weeks in a new release."""
    people = tables.population(["2020-01-01"], COUNTRIES)
    services.tables = {
        "demo_r_mwk_05": countries(tables.LAST),
        "demo_pjan": tables.as_eurostat(people),
    }
    update("europe")
    services.tables["demo_r_mwk_05"] = countries(tables.LAST.plus(2))
    services.stamp = "2021-04-01T23:00:00+0200"
    return services


def test_a_doubtful_country_is_held_back_and_named_until_it_is_accepted(
    europe, command, store_path, monkeypatch
):
    before = totals()["RO"]
    change(europe, "demo_r_mwk_05", VALUE * 115 // 100, PERIOD < "2021", region="RO")
    first = command("update", "--dataset", "europe")
    assert first.exit_code == 0
    assert "Romania is held back" in first.stderr
    assert [weeks for _, (_, weeks) in sorted(totals().items())] == [61, 61, 59, 61]
    assert totals()["RO"] == before
    again = update("europe")
    assert str(again.progress.message) == "Nothing was stored. Held back: Romania."
    assert "Romania is held back" in notes(again)

    row = status(command)["demo_r_mwk_05"]
    assert (row["new"], row["held_back"]) == ("true", "RO")
    said = command("status").stderr
    assert "RO, 2020: from" in said
    assert "There are new data" not in said  # which an update would not bring
    monkeypatch.setattr("pages.views.data.update_controls.is_owner", lambda: True)
    assert "doubtful for Romania" in str(why_stale(open_store(), Selection("europe", ["RO"])))
    app = open_page("data")
    assert words(app).count("Romania is held back") == 1
    assert control(app, "Download again and override the checks: Europe (Eurostat)")

    europe.stamp = "2021-05-01T23:00:00+0200"
    probe.refresh(store_path, [EUROPE_DEATHS])
    assert freshness.news(store_path, open_store(), "europe") == [EUROPE_DEATHS]
    assert "Held back" not in str(update("europe", force=True).progress.message)
    assert (totals()["RO"][1], status(command)["demo_r_mwk_05"]["held_back"]) == (61, None)
    roll_back(store_path)
    assert (totals()["RO"], status(command)["demo_r_mwk_05"]["held_back"]) == (before, "RO")


def test_one_countrys_population_is_held_back_alone(europe):
    change(europe, "demo_pjan", VALUE * 2, region="RO")
    change(europe, "demo_pjan", VALUE + 1, region="SE")
    assert "population by country: Romania is held back" in notes(update("europe"))
    assert ask("select distinct region from revisions") == [("SE",)]


def test_a_release_that_is_wrong_for_most_countries_is_refused_but_population_is_stored(europe):
    before = totals()
    change(europe, "demo_pjan", VALUE + 1, region="SE")
    change(europe, "demo_r_mwk_05", VALUE * 2, pl.col("region") != "ES")
    with pytest.raises(MonitorError, match=r"^Partly updated.*was refused"):
        update("europe")
    assert totals() == before
    assert ask("select distinct measure, region from revisions") == [("population", "SE")]


def test_a_withdrawn_week_holds_back_its_country_until_the_source_restores_it(services):
    world(services, 4)
    update("world")
    world(services, 5, lambda country, week: (country, week) == ("BEL", 2))
    assert "Belgium is held back" in notes(update("world"))
    assert totals() == dict.fromkeys(WORLD, (10_000, 5)) | {"BEL": (8000, 4)}
    world(services, 5)
    assert "Held back" not in str(update("world").progress.message)
    assert totals()["BEL"] == (10_000, 5)


def test_a_file_that_lost_its_end_is_refused(services):
    world(services, 4)
    update("world")
    world(services, 5, lambda country, week: (country, week) > ("ESP", 2))
    with pytest.raises(MonitorError, match=r"was refused.*in ESP, FIN"):
        update("world")
    assert set(totals().values()) == {(8000, 4)}


def test_in_spain_a_few_small_cells_are_noted_and_many_refused(updated):
    updated.tables = {DEATHS.table: updated.tables[DEATHS.table]}
    rows = updated.tables[DEATHS.table].filter(region="ES63", sex="M", period="2020-W36")
    zeros, ones = (rows.filter(value=value).height for value in (0, 1))
    change(updated, DEATHS.table, None, VALUE <= 1, region="ES63", sex="M", period="2020-W36")
    said = notes(update())
    assert f"were withdrawn: {ones}, in ES63 (2020-W36)" in said
    assert f"were kept: {zeros}, in ES63 (2020-W36)" in said
    assert ask("select former, revised from revisions") == [(1, None)] * ones

    updated.stamp = "2021-05-01T23:00:00+0200"
    change(updated, DEATHS.table, None, VALUE == 1, region="ES64")
    with pytest.raises(MonitorError, match="would drop counts"):
        update()


def test_a_stray_cell_hides_no_news_and_costs_one_download(
    services, downloaded, use, load, command
):
    use(downloaded)
    without_population(services)
    load(
        "dataset,source,simulated,region,year,week,deaths\n"
        "spain,eurostat,false,ES30,2021,30,900\nspain,ine,false,ES30,2021,31,900"
    )
    update()
    services.tables |= tables.estimates(tables.LAST, tables.LAST_ESTIMATE.plus(1))
    rows = status(command)
    assert [rows[table]["stored"] for table in (DEATHS.table, "35179")] == ["2021-W06", "2021-W10"]
    assert rows["35179"]["new"] == "true"
    services.asked.clear()
    update()
    assert ask("select count(*) from deaths where year = 2021 and week = 11") == [(19 * 60,)]
    assert all("age=TOTAL" in address for address in services.asked if "mwk2" in address)


def test_eurostats_population_fills_only_dates_that_nothing_else_has(services, load):
    services.tables = {table: services.tables[table] for table in (DEATHS.table, "demo_r_d2jan")}
    load(
        "region,age,date,population\nES30,0-64,2020-01-01,5000000\nES30,65+,2020-01-01,1000000\n"
        "ES51,0-4,2020-01-01,7"
    )
    update()
    sources = ask(
        """select distinct region, year(date), source from population
        where region in ('ES30', 'ES51') order by all"""
    )
    assert sources == [
        ("ES30", 2020, "file"),
        ("ES30", 2021, "eurostat"),
        ("ES51", 2020, "eurostat"),
        ("ES51", 2021, "eurostat"),
    ]
