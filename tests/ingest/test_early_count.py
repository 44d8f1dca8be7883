"""An update brings INE's figures for Eurostat's last four weeks too, which are an early count."""

import polars as pl

from core.domain.weeks import Week
from core.ingest.updates.feeds import DEATHS
from core.ingest.updates.updating import update
from tests.ingest.conftest import ask, change, notes, status
from tests.standin import tables
from tests.standin.tables import LAST, LAST_ESTIMATE


def publish(server, last, last_estimate):
    deaths = tables.provisional(tables.deaths(Week(2020, 50), last), Week(2021, 1))
    server.tables = {DEATHS.table: deaths, **tables.estimates(Week(2020, 50), last_estimate)}
    server.stamp = f"{last.sunday}T23:00:00+0200"


def madrid(age_from):
    """Whose count stands in each week of 2021, as the initial of Eurostat or INE."""
    rows = ask(
        f"""select source from deaths where region = 'ES30' and sex = 'T' and year = 2021
        and age_from = {age_from} and age_to = 999 order by week"""
    )
    return "".join(source[0].upper() for (source,) in rows)


def test_ines_totals_and_ages_stand_until_a_release_moves_the_weeks_on(services, command):
    publish(services, LAST, LAST_ESTIMATE)
    assert "early count" in notes(update())
    assert madrid(0) == madrid(90) == "EE" + "IIII" + "IIII"
    row = status(command)[DEATHS.table]
    assert (row["available"], row["stored"], row["new"]) == ("2021-W06", "2021-W06", "false")

    # INE's revision of an early week arrives, though Eurostat's release is the same.
    services.asked.clear()
    oldest = pl.col("age").is_in(["Y_GE90", "TOTAL"]), pl.col("sex") != "M"
    change(services, "35179", pl.col("value") + 3, *oldest, region="ES30", period="2021-W03")
    assert "0 cells added and 4 revised" in str(update().progress.message)
    assert services.count("date=20210117") == 2  # each table, from the day before week 3

    publish(services, LAST.plus(2), LAST_ESTIMATE.plus(2))
    assert not update().progress.overridable
    assert madrid(0) == madrid(90) == "EEEE" + "IIII" + "IIII"


def test_the_early_weeks_arrive_when_ine_gets_four_weeks_ahead(services):
    publish(services, LAST, LAST_ESTIMATE.plus(-1))
    update()
    assert madrid(0) == "EE" + "EEEE" + "III"
    publish(services, LAST, LAST_ESTIMATE)
    del services.tables["35179"]
    update()
    assert (madrid(0), madrid(90)) == ("EE" + "IIII" + "IIII", "EE" + "EEEE" + "III")
