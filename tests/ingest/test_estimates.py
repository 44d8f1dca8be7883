"""INE's two tables of estimates: each way of writing them, and each state that they can be in."""

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from core.base.errors import MonitorError
from core.domain.ages import Band
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.indicators import Options, latest_week
from core.ingest.updates import estimates, journal
from core.ingest.updates.estimates import StoredRelease
from core.ingest.updates.feeds import ESTIMATES, TOTAL_ESTIMATES
from core.ingest.updates.journal import Progress
from core.ingest.updates.run import Run
from core.ingest.updates.updating import update
from core.store import open_store
from tests.ingest.conftest import ask, change, notes, status, without_population
from tests.standin import Answer, ine, tables
from tests.standin.ine import Habits
from tests.standin.tables import KEY, LAST, LAST_ESTIMATE

PERIOD, VALUE = pl.col("period"), pl.col("value")
NO_JSON = (503, "")


def fetched(path, feed=ESTIMATES, after=LAST):
    """The cells that a download has, as the stand-in's tables spell them."""
    run = Run(path, Progress("spain"))
    download = estimates.fetch(run, feed, after.plus(1), StoredRelease.of(run, feed))
    rows = download.rows.select("region", "sex", "age_from", "age_to", "year", "week", "deaths")
    return sorted(
        (region, sex, Band(start, end).code, str(Week(year, week)), deaths)
        for region, sex, start, end, year, week, deaths in rows.rows()
    )


def served(server, table="35179", after=LAST):
    return sorted(server.tables[table].filter(str(after) < PERIOD).select(*KEY, "value").rows())


def ends(**who):
    return str(latest_week(open_store(), "deaths", Selection(**who), Options()))


def madrid(week):
    """Its total, and how many age bands it has."""
    [found] = ask(
        f"""select max(deaths) filter (band = -1), count(*) - 1 from weekly
        join regions using (place) where region = 'ES30' and sex = 'T'
        and year = 2021 and week = {week}"""
    )
    return found


@pytest.fixture
def ine_only(services, downloaded, use):
    """After a first update, with nothing new from Eurostat and no population to wait for."""
    use(downloaded)
    without_population(services)
    return services


@pytest.mark.parametrize(
    "habits",
    [
        Habits(zeros="written", non_residents="neither"),
        Habits(zeros="null", non_residents="nation", day=6),
        Habits(zeros="omitted", week_codes=False),
        Habits(zeros="no series", non_residents="nation", day=3, week_codes=False),
    ],
)
@pytest.mark.parametrize("route", ["json", "csv"])
def test_every_way_of_writing_gives_the_same_cells(services, store_path, habits, route):
    services.habits = habits
    if route == "csv":
        services.fail("DATOS_TABLA", NO_JSON)
    assert 0 in services.tables["35179"]["value"]
    assert fetched(store_path) == served(services)
    assert fetched(store_path, TOTAL_ESTIMATES) == served(services, "35177")
    assert services.count(".csv") == (2 if route == "csv" else 0)


def test_requests_meet_across_week_53(services, store_path):
    services.tables |= tables.estimates(Week(2020, 52), Week(2021, 2))
    after = Week(2020, 40)  # so that the first request ends with week 53
    assert fetched(store_path, after=after) == served(services, after=after)
    assert services.count(".csv") == 0


def test_estimates_need_not_add_up(services, store_path):
    services.habits = Habits(zeros="omitted")
    change(services, "35179", VALUE + 4, age="TOTAL")
    assert fetched(store_path) == served(services)
    assert journal.progress(store_path) is None  # not even a warning
    change(services, "35179", VALUE * 2, age="TOTAL", region="ES30")
    with pytest.raises(MonitorError, match="far from adding up"):
        fetched(store_path)


def test_a_week_with_only_totals_gets_no_zeros(services, store_path):
    ages = pl.col("age") != "TOTAL"
    change(services, "35179", 0, ages, period=str(LAST_ESTIMATE))  # which INE leaves blank
    newest = {age for _, _, age, week, _ in fetched(store_path) if week == str(LAST_ESTIMATE)}
    assert newest == {"TOTAL"}


def test_a_csv_that_is_cut_short_is_refused(services, store_path):
    services.habits = Habits(non_residents="neither")
    services.fail("DATOS_TABLA", NO_JSON)
    services.fail(".csv", lambda a: Answer(200, a.body[: a.body.rindex(b"\n", 0, -9000) + 1]))
    with pytest.raises(MonitorError, match=r"are missing: \d+ \(ES70"):
        fetched(store_path)


def test_a_table_that_ended_long_ago_costs_no_csv(services, store_path):
    run = Run(store_path, Progress("spain"))
    nothing = StoredRelease.of(run, ESTIMATES)
    assert estimates.fetch(run, ESTIMATES, LAST_ESTIMATE.plus(1), nothing) is None
    assert (services.count(".csv"), run.troubled) == (0, False)

    services.fail("date=", ine.status("No existen series para la tabla"))
    assert fetched(store_path) == served(services)  # its last week shows that JSON is at fault


@pytest.mark.parametrize(("state", "by_age"), [("stale", "2021-W08"), ("gone", "2021-W06")])
def test_totals_fill_the_weeks_that_the_detailed_table_lacks(services, command, state, by_age):
    for table in ("56940", "59238", "demo_r_d2jan", *["35179"] * (state == "gone")):
        del services.tables[table]
    if state == "stale":
        change(services, "35179", None, by_age < PERIOD)
    update()
    assert (ends(), ends(sex="F"), ends(ages="65+")) == ("2021-W10", by_age, by_age)
    total = services.tables["35177"].filter(region="ES30", period="2021-W10")["value"].item()
    assert madrid(10) == (total, 0)
    assert ask("select distinct estimated from deaths where feed = '35177'") == [(True,)]
    row = status(command)["35177"]
    assert (row["stored"], row["new"]) == ("2021-W10", "false")


def test_of_two_tables_that_reach_equally_far_the_detailed_one_stands(ine_only):
    before = madrid(10)
    change(ine_only, "35177", VALUE + 50)
    assert not update().progress.changed
    assert madrid(10) == before


def test_newer_totals_overrule_a_stale_table_until_it_catches_up(ine_only, store_path):
    (ninth, _), (tenth, _) = madrid(9), madrid(10)
    stale = ine_only.tables["35179"]
    ine_only.tables |= tables.estimates(LAST, LAST_ESTIMATE.plus(1))
    current, ine_only.tables["35179"] = ine_only.tables["35179"], stale
    change(ine_only, "35177", VALUE + 2, region="ES30", period="2021-W09")
    change(ine_only, "35177", VALUE + 40, region="ES30", period="2021-W10")
    assert "only their total: 1 (2021-W10)" in notes(update())
    assert (madrid(9), madrid(10)) == ((ninth + 2, 19), (tenth + 40, 0))
    assert (ends(), ends(ages="65+")) == ("2021-W11", "2021-W09")

    # The stale table alone must not bring the old figures back.
    before = store_path.stat().st_mtime_ns
    ine_only.fail("35177", ine.NOT_FOUND)
    update()
    assert store_path.stat().st_mtime_ns == before

    ine_only.tables["35179"] = current
    oldest = pl.col("age").is_in(["Y_GE90", "TOTAL"]), pl.col("sex") != "M"
    change(ine_only, "35179", VALUE + 40, *oldest, region="ES30", period="2021-W10")
    update()
    assert (madrid(10), ends(ages="65+")) == ((tenth + 40, 19), "2021-W11")
    assert ask("from deaths where feed = '35177'") == []


def test_newer_totals_overrule_the_stored_ages_of_a_table_that_is_gone(ine_only):
    tenth, _ = madrid(10)
    ine_only.tables |= tables.estimates(LAST, LAST_ESTIMATE.plus(1))
    del ine_only.tables["35179"]
    change(ine_only, "35177", VALUE + 40, region="ES30", period="2021-W10")
    update()
    assert (madrid(9)[1], madrid(10)) == (19, (tenth + 40, 0))


def test_an_estimate_can_be_revised_to_a_blank_but_not_tenfold(ine_only):
    cell = {"region": "ES63", "period": "2021-W10"}
    young = ine_only.tables["35179"].filter(VALUE > 0, sex="M", **cell).sort("value").row(0)
    holders = pl.col("sex") != "F", pl.col("age").is_in([young[2], "TOTAL"])
    change(ine_only, "35179", VALUE - young[4], *holders, **cell)
    update()
    assert ask("select former, revised from revisions where sex = 'M' and age_to < 999") == [
        (young[4], 0)
    ]
    before = open_store().query("from weekly order by all")
    change(ine_only, "35179", VALUE * 10, period="2021-W10")
    assert "implausibly" in notes(update())
    assert ine_only.count("35179.csv") == 0
    assert_frame_equal(open_store().query("from weekly order by all"), before)


def test_stray_imported_cells_skip_no_weeks(services, load):
    regions = services.tables["35177"]["region"].unique()
    load("region,year,week,deaths\n" + "".join(f"{code},2021,20,100\n" for code in regions))
    services.tables = {table: services.tables[table] for table in tables.WEEKLY}
    update()
    weeks = ask("select distinct week from deaths where estimated order by week")
    assert weeks == [(week,) for week in range(4, 11)]


def test_without_eurostat_estimates_go_on_from_an_imported_series(services, load):
    regions = services.tables["35177"]["region"].unique()
    weeks = [*tables.weeks(Week(2020, 1), Week(2021, 8)), "2021-W20"]
    load("region,week,deaths\n" + "".join(f"{r},{week},100\n" for r in regions for week in weeks))
    services.tables = {table: services.tables[table] for table in tables.WEEKLY}
    update()
    assert ask("select distinct week from deaths where estimated order by week") == [(9,), (10,)]
