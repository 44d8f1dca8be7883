"""What ends up in the store, whichever sources answer."""

import socket

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from core.base.errors import MonitorError
from core.domain.selection import Selection
from core.indicators import indicator
from core.ingest.files import import_files
from core.ingest.updates.updating import update
from core.store import Store, open_store
from tests.ingest.conftest import ask, change, notes, without_population
from tests.standin import eurostat, ine, tables

POPULATION = "select distinct source, date::text, provisional from population order by 2"
EARLIER = ("eurostat", "2020-01-01", False)
INES = [("ine", "2020-07-01", False), ("ine", "2021-01-01", False), ("ine", "2021-04-01", True)]
WORLD = "iso3c,country_name,year,time,time_unit,deaths\nALB,Albania,2015,1,monthly,2490\n"


def test_a_first_update_has_every_source(downloaded, small_tables):
    assert downloaded.query(POPULATION).rows() == [EARLIER, *INES]
    rows = indicator(downloaded, "rate", Selection())
    assert rows["estimated"].to_list() == [False] * 32 + [True] * 4
    assert rows["value"].null_count() == 0
    served = [
        small_tables[table].filter(sex="T", age="TOTAL") for table in ("demo_r_mwk2_05", "35179")
    ]
    assert rows["deaths"][31] == served[0].filter(period="2021-W06")["value"].sum()
    assert rows["deaths"][32] == served[1].filter(period="2021-W07")["value"].sum()


def test_an_unchanged_release_is_not_downloaded_or_written_again(
    services, downloaded, use, store_path
):
    use(downloaded)
    before = store_path.stat().st_mtime_ns
    assert str(update().progress.message) == "Nothing new arrived."
    assert all("age=TOTAL" in address for address in services.asked if "/eurostat" in address)
    assert store_path.stat().st_mtime_ns == before


def test_estimates_give_way_when_eurostat_catches_up(updated):
    without_population(updated)
    unknown = updated.tables["35179"].filter(age="Y_LT5").with_columns(age=pl.lit("UNK"), value=0)
    updated.tables["35179"] = pl.concat([updated.tables["35179"], unknown], how="vertical_relaxed")
    update()
    assert ask("select count(*) from deaths where age_from = -1") == [(4 * 57,)]

    updated.tables["demo_r_mwk2_05"] = tables.deaths(tables.FIRST, tables.LAST.plus(3))
    updated.stamp = "2021-05-01T23:00:00+0200"
    del updated.tables["35179"], updated.tables["35177"]
    assert "INE's estimated weekly deaths: not updated" in notes(update())
    assert ask("select distinct year, week from deaths where estimated or source = 'ine'") == [
        (2021, 10)
    ]
    assert ask(
        """select distinct former_source, former - revised from revisions
        where sex = 'M' and age_from in (-1, 90) order by all"""
    ) == [("ine", 1), ("ine", None)]


def test_the_json_api_stands_in_for_the_csv_files(services, downloaded):
    services.fail("/ine-files/", ine.NOT_FOUND)
    assert "INE's population: the CSV file failed" in notes(update())
    for table in ("population", "deaths"):
        query = f"select * exclude (provisional) from {table} order by all"
        assert_frame_equal(open_store().query(query), downloaded.query(query))


def test_eurostats_population_stands_in_for_ines_and_then_gives_way(services, downloaded):
    services.fail("/ine", (503, "Service Unavailable"))
    assert "rates use Eurostat's" in notes(update())
    assert ask(POPULATION) == [EARLIER, ("eurostat", "2021-01-01", False)]
    services.mend()
    update()
    query = "from weekly order by all"
    assert_frame_equal(open_store().query(query), downloaded.query(query))


def test_eurostats_population_never_replaces_or_interleaves_ines(updated, tmp_path):
    updated.fail("/ine", ine.TOO_MUCH)
    update(force=True)
    assert ask(POPULATION) == [EARLIER, *INES]
    file = tmp_path / "demo_r_d2jan.json"
    file.write_text(eurostat.answer(updated, "demo_r_d2jan", {})[1])
    import_files(file)
    assert ask(POPULATION) == [EARLIER, *INES]
    assert ask("from revisions") == []


def test_whatever_part_of_the_population_arrived_is_used(services):
    def halved(answer):
        answer.body = answer.body[: answer.body.index(b"\n50 a") + 1]
        return answer

    services.fail("56940.csv", halved)
    services.fail("DATOS_TABLA/56940", ine.TOO_MUCH)
    said = notes(update())
    assert "looks truncated" in said
    assert "INE's population: not updated" in said
    assert ask(POPULATION) == [EARLIER, ("eurostat", "2021-01-01", False), INES[2]]


def test_definitive_quarters_replace_provisional_and_imported_ones(updated, load):
    load("region,age,date,population\nES30,0-4,2020-07-01,1")
    updated.tables["56940"] = tables.population(["2020-07-01", "2021-01-01", "2021-04-01"])
    change(updated, "59238", pl.col("value") + 1, region="ES30", age="Y7")
    update()
    assert ask(POPULATION) == [EARLIER, *INES[:2], ("ine", "2021-04-01", False)]
    assert ask("select former from revisions where former_source = 'file'") == [(1,)]


def test_an_update_replaces_imported_cells_unchecked(updated, downloaded, load):
    without_population(updated)
    wrong = "region,sex,age,year,week,deaths\nES30,T,Total,2020,40,1\nES51,T,Total,2021,9,1"
    load(
        wrong,
        "dataset,source,simulated,region,age,year,week,deaths\nspain,eurostat,false,ES30,80-89,2020,41,9000",
    )
    update()
    query = "from weekly order by all"
    assert_frame_equal(open_store().query(query), downloaded.query(query))


def test_ine_alone_gives_estimates(services):
    without_population(services)
    services.fail("/eurostat", (503, ""))
    assert "Eurostat's weekly deaths: not updated" in notes(update())
    assert ask("select distinct source, estimated from deaths") == [("ine", True)]


def test_deaths_alone_are_stored(services):
    services.tables = {"demo_r_mwk2_05": services.tables["demo_r_mwk2_05"]}
    assert "no rates yet" in notes(update())
    assert indicator(open_store(), "deaths", Selection())["value"].count() == 32


def test_without_a_network_the_command_says_so(services, command, monkeypatch, store_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        for name, value in services.environment.items():
            port = str(closed.getsockname()[1])
            monkeypatch.setenv(name, value.replace(str(services.server_port), port))
        result = command("update")
    assert result.exit_code == 1
    assert "there seems to be no network" in result.stderr
    assert not store_path.exists()


def test_offline_asks_nobody(services, command, monkeypatch):
    monkeypatch.setenv("MORTALITY_OFFLINE", "1")
    assert "MORTALITY_OFFLINE" in command("update").stderr
    assert command("status").exit_code == 0
    assert services.asked == []


def test_europe(services, command):
    assert command("update", "--dataset", "europe").exit_code == 0
    rates = indicator(open_store(), "rate", Selection("europe", ["EL"]))
    served = services.tables["demo_r_mwk_05"].filter(region="EL", sex="T", age="TOTAL")
    assert (rates["deaths"].sum(), rates["value"].null_count()) == (served["value"].sum(), 0)


def test_world(services, command, store_path):
    weeks = [f"BEL,Belgium,2020,{week},weekly,{2000 + week}\n" for week in range(1, 5)]
    services.files["/world.csv"] = WORLD + "".join(weeks)
    assert "4 added" in command("update", "--dataset", "world").stderr
    services.files["/world.csv"] = WORLD + "".join(weeks[:2])
    with pytest.raises(MonitorError, match=r"drop counts: 2 \(2020-W03, 2020-W04\), in BEL"):
        update("world")
    assert Store(store_path).query("select sum(deaths) from deaths").item() == 8010


@pytest.mark.thorough
def test_spain_through_the_services_equals_spain_imported(services, spain):
    services.tables = tables.of_store(spain)
    update()
    assert len({address for address in services.asked if "mwk2" in address}) == 2 + 5
    for name in ("deaths", "rate", "standardised-rate", "excess", "cmif", "life-expectancy"):
        for selection in (Selection(), Selection(sex="F", ages="65+", by_region=True)):
            ours, imported = (indicator(one, name, selection) for one in (open_store(), spain))
            whose = pl.exclude("population_source")
            assert_frame_equal(ours.select(whose), imported.select(whose), rel_tol=1e-9)
