"""Each table stands or falls alone, is stored when it arrives, and what is missing is said."""

from itertools import pairwise

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from core.base.errors import MonitorError
from core.domain.weeks import Week
from core.ingest.updates import ine as ine_population
from core.ingest.updates import journal
from core.ingest.updates.updating import update
from core.store import open_store
from core.store.rollback import roll_back
from core.store.writer import previous_path
from tests.ingest.conftest import ask, change, notes
from tests.pages.app import control, open_page
from tests.standin import Answer, tables
from tests.standin.tables import LAST, LAST_ESTIMATE

TABLE = "demo_r_mwk2_05"
EUROSTATS = "select count(*), sum(deaths) from deaths where source = 'eurostat'"
ESTIMATED_WEEKS = "select distinct week from deaths where estimated and age_to < 999 order by 1"
WEEKLY = "from weekly order by all"
STORED_FEEDS = "select feed from deaths union select feed from population order by 1"
LABELS = {
    TABLE: "Eurostat's weekly deaths",
    "35177": "INE's estimated weekly totals",
    "35179": "INE's estimated weekly deaths",
}


def cut_short(answer):
    return Answer(200, answer.body[:9000])


FAULTS = {
    "does not know its dimension agegroup": lambda s: s.renamed.update(
        {TABLE: {"age": "agegroup"}}
    ),
    "truncated every time": lambda s: s.fail("Period=2020", cut_short),
    "(2020-W40), in ES64": lambda s: change(s, TABLE, None, region="ES64", period="2020-W40"),
}


@pytest.fixture
def news(updated):
    """Eurostat has two more weeks and INE one. There is no population, which takes long to read."""
    updated.tables = {
        TABLE: tables.deaths(tables.FIRST, LAST.plus(2)),
        **tables.estimates(LAST, LAST_ESTIMATE.plus(1)),
    }
    return updated


@pytest.fixture
def at_once(monkeypatch):
    """No table waits for another to be stored with it."""
    monkeypatch.setattr("core.ingest.updates.side_by_side.GATHER_SECONDS", 0)


def in_turn(server, *order):
    """A `watch` that lets each table answer only when the one before it has been dealt with."""
    waiting = {table: server.hold(table) for table in order[1:]}

    def watch(progress):
        message = progress.message.en
        if message.startswith("Waiting for"):
            for before, table in pairwise(order):
                if LABELS[before] not in message:
                    waiting[table].set()

    return watch


@pytest.mark.parametrize("cause", FAULTS)
def test_a_faulty_release_costs_only_eurostats_table(news, command, store_path, cause):
    before = ask(EUROSTATS)
    FAULTS[cause](news)
    result = command("update")
    last_line = result.stderr.splitlines()[-1]
    assert result.exit_code == 1
    assert f"Partly updated: {19 * 60:,} cells added" in last_line
    assert "Missing this time: Eurostat's weekly deaths" in last_line
    assert cause in last_line
    assert ask(EUROSTATS) == before
    assert ask(ESTIMATED_WEEKS) == [(week,) for week in range(7, 12)]
    assert journal.progress(store_path).overridable == ("ES64" in cause)


def test_a_new_user_gets_ines_figures_and_is_offered_the_override(services, monkeypatch):
    services.tables = {table: services.tables[table] for table in (TABLE, "35177")}
    change(services, TABLE, None, region="ES64")
    with pytest.raises(MonitorError, match=r"^Partly updated.*missing: ES64"):
        update()
    assert ask("select distinct feed from deaths") == [("35177",)]
    monkeypatch.setattr("pages.views.data.update_controls.is_owner", lambda: True)
    app = open_page("data")
    assert app.header[0].value.startswith("Spain's communities\\: the figures run to 14 Mar 2021")
    assert "Partly updated" in app.warning[0].value
    assert control(app, "Download again and override the checks: Spain's communities")


def test_the_last_line_tells_all_from_nothing(services, downloaded, use, command):
    def last_line():
        result = command("update")
        return result.exit_code, result.stderr.splitlines()[-1]

    use(downloaded)
    services.tables |= tables.estimates(LAST, LAST_ESTIMATE.plus(1))
    assert last_line() == (0, f"Updated: {19 * 60:,} cells added and 0 revised.")
    assert open_page("data").success
    services.fail("/ine", (404, ""))
    code, line = last_line()
    assert (code, line.split(": ")[0]) == (0, "Nothing was stored. Missing this time")
    assert "Nothing was stored" in open_page("data").error[0].value
    assert "The last update was incomplete" in command("status").stderr
    services.fail("/eurostat", (404, ""))
    code, line = last_line()
    assert (code, "Nothing was stored" in line) == (1, True)


def test_a_silent_table_holds_up_no_other(services, at_once):
    """On an empty store, with Eurostat silent too, so that nobody knows how far it goes."""
    services.tables = {table: services.tables[table] for table in (TABLE, "35177", "59238")}
    silent, seen = [services.hold(part) for part in ("56940", "35179", "/eurostat")], []

    def watch(progress):
        if progress.changed and not seen and len(ask(STORED_FEEDS)) == 2:
            seen.extend(ask(STORED_FEEDS))
            for one in silent:
                one.set()

    assert "too long" not in notes(update(watch=watch))
    assert seen == [("35177",), ("59238",)]
    assert [address for address in services.asked if "35177" in address] == [
        "/ine-files/csv_bdsc/35177.csv"
    ]


@pytest.mark.parametrize(
    "order",
    [
        pytest.param((TABLE, "35177", "35179"), marks=pytest.mark.thorough),
        ("35179", "35177", TABLE),
    ],
)
def test_tables_that_arrive_in_turn_give_one_result_and_one_rollback(
    news, store_path, at_once, order
):
    """The table of totals is a week ahead of the one by age, and two deaths above it."""
    news.tables["35177"] = tables.estimates(LAST, LAST_ESTIMATE.plus(2))["35177"]
    change(news, "35177", pl.col("value") + 2)
    before = open_store().query(WEEKLY)
    run = update(watch=in_turn(news, *order))
    assert sum(report.changed for report in run.reports) == 3
    madrid = ask(
        """select deaths from weekly join regions using (place)
        where region = 'ES30' and sex = 'T' and band = -1 and year = 2021 order by week"""
    )
    counted, estimated = (
        news.tables[table].filter(region="ES30", sex="T", age="TOTAL").sort("period")["value"]
        for table in (TABLE, "35177")
    )
    assert [deaths for (deaths,) in madrid] == [*counted[-8:], *estimated[-4:]]
    assert ask(ESTIMATED_WEEKS) == [(9,), (10,), (11,)]
    roll_back(store_path)
    assert_frame_equal(open_store().query(WEEKLY), before)


def test_a_first_update_in_parts_leaves_no_part_to_roll_back_to(downloaded):
    assert downloaded.query("from imports").height > 1
    assert not previous_path(downloaded.path).exists()


def test_a_rollback_waits_for_the_update_and_spares_an_import_made_meanwhile(
    news, store_path, at_once, load
):
    release, imported = in_turn(news, TABLE, "35179"), []
    del news.tables["35177"]

    def watch(progress):
        if progress.changed and not imported:
            imported.append(load("region,year,week,deaths\nTown,2020,1,5"))
            with pytest.raises(MonitorError, match="update is running"):
                roll_back(store_path)
        release(progress)

    update(watch=watch)
    roll_back(store_path)
    assert ask("select deaths from deaths where dataset = 'own'") == [(5,)]
    assert ask(ESTIMATED_WEEKS) == [(9,), (10,)]


def test_newer_totals_do_not_let_wrong_ages_past_their_check(news, at_once):
    change(news, "35179", pl.col("value") * 10, period=str(LAST_ESTIMATE))
    news.fail("/eurostat", (404, ""))
    assert "implausibly" in notes(update(watch=in_turn(news, "35177", "35179")))
    assert ask(ESTIMATED_WEEKS) == [(week,) for week in range(7, 11)]


def test_a_fault_in_the_history_of_the_totals_does_not_cost_their_newest_weeks(services):
    totals = tables.estimates(Week(2020, 40), LAST_ESTIMATE)["35177"]
    services.tables = {TABLE: tables.deaths(LAST.plus(-1), LAST), "35177": totals}
    change(services, "35177", None, pl.col("period") < "2020-W48", region="ES64")
    update()
    assert ask("select distinct week from deaths where estimated order by 1") == [
        (7,),
        (8,),
        (9,),
        (10,),
    ]


def test_an_error_that_nobody_foresaw_costs_only_its_table(news, monkeypatch):
    monkeypatch.setattr(ine_population, "population", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        update()
    assert ask(ESTIMATED_WEEKS) == [(9,), (10,), (11,)]
    assert "Partly updated" in str(journal.progress(open_store().path).message)
