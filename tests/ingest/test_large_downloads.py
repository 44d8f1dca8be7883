"""Going on from a stuck block, splitting what INE refuses, and sparing its 500 MB file."""

from urllib.parse import unquote

import pytest

from core.base.errors import MonitorError
from core.domain.datasets import FEEDS
from core.domain.weeks import Week
from core.ingest.updates import estimates, eurostat, ine
from core.ingest.updates.estimates import StoredRelease
from core.ingest.updates.feeds import DEATHS, ESTIMATES, FIRST_WEEK, Download
from core.ingest.updates.journal import Progress
from core.ingest.updates.run import Run
from core.ingest.updates.updating import update
from core.sources.http import Client
from core.sources.ine import api as ine_api
from tests.ingest.conftest import ask
from tests.standin import provinces, tables
from tests.standin.eurostat import QUEUED
from tests.standin.ine import NO_SERIES, NOT_FOUND, TOO_MUCH, Habits
from tests.standin.tables import LAST, LAST_ESTIMATE

FEED = {feed.table: feed for feed in FEEDS}
AFTER_EUROSTAT = LAST.plus(1)


@pytest.fixture
def run(store_path):
    store_path.parent.mkdir(exist_ok=True)
    return Run(store_path, Progress("spain"))


def blocks_asked(server):
    """The first year of each request for a block, since the last call."""
    asked = [one for one in server.asked if "age=TOTAL" not in one]
    server.asked.clear()
    return [int(one.partition("sinceTimePeriod=")[2][:4]) for one in asked]


@pytest.fixture
def stuck(services, run):
    """After a download whose last block stayed in the queue."""
    services.tables[DEATHS.table] = tables.deaths(Week(2019, 51), Week(2020, 2))
    services.fail("sinceTimePeriod=2020", QUEUED)
    with pytest.raises(MonitorError, match="queued"):
        eurostat.fetch(run, DEATHS, bar=(0, 1))
    services.mend()
    services.asked.clear()
    return services


def test_the_next_try_fetches_only_the_block_that_was_stuck(stuck, run):
    download = eurostat.fetch(run, DEATHS, bar=(0, 1))
    assert blocks_asked(stuck) == [2020]
    assert download.rows["deaths"].sum() == stuck.tables[DEATHS.table]["value"].sum()
    assert download.rows.height == stuck.tables[DEATHS.table].height
    assert not list(run.path.parent.glob(f"*.{DEATHS.table}"))


@pytest.mark.parametrize("since", ["a new release", "damage", "force"])
def test_kept_blocks_are_not_used_after(stuck, run, since):
    if since == "a new release":
        stuck.stamp = "2021-09-09T23:00:00+0200"
    elif since == "damage":
        for file in run.path.parent.glob(f"*.{DEATHS.table}/*"):
            file.write_bytes(file.read_bytes()[:50])
    run.force = since == "force"
    assert eurostat.fetch(run, DEATHS, bar=(0, 1)).stamp == stuck.stamp
    assert blocks_asked(stuck) == [2000, 2005, 2010, 2015, 2020]


def test_a_block_that_was_split_goes_on_from_its_half(services, run):
    services.tables[DEATHS.table] = tables.deaths(Week(2019, 51), Week(2020, 2))
    services.fail("untilTimePeriod=2020", QUEUED)  # the block from 2015, and its later halves
    with pytest.raises(MonitorError, match="queued"):
        eurostat.fetch(run, DEATHS, bar=(0, 1))
    services.mend()
    services.asked.clear()
    download = eurostat.fetch(run, DEATHS, bar=(0, 1))
    assert blocks_asked(services) == [2019, 2020]
    assert download.rows.height == services.tables[DEATHS.table].height


@pytest.mark.parametrize(
    ("table", "most_series", "requests"),
    [
        ("35179", 2000, 1 + 3),  # by sex
        ("35179", 100, 1 + 3 + 3 * 19),  # by sex and community
        ("35177", 10, 1 + 19),  # which has no sexes
        ("35176", 10, 1 + 52),
    ],
)
def test_a_refusal_for_volume_is_split_by_sex_and_then_by_place(
    services, table, most_series, requests
):
    if table == "35176":
        weeks = tables.weeks(LAST, LAST_ESTIMATE)
        counts = tables.counts(provinces.PROVINCES, ["TOTAL"], weeks, [150], noise=9)
        services.tables[table] = counts.filter(sex="T")
    services.habits = Habits(most_series=most_series)
    feed, served = FEED[table], services.tables[table]
    rows = Download(feed, ine_api.read_weeks(Client(), feed, LAST.plus(-2), LAST_ESTIMATE)).rows
    assert (rows.height, rows["deaths"].sum()) == (served.height, served["value"].sum())
    assert len(services.asked) == requests
    if most_series == 10:  # even the last period is too much
        assert Download(feed, ine_api.latest(Client(), feed)).latest == str(LAST_ESTIMATE)


def test_a_part_that_comes_back_empty_is_not_read_as_zeros(services):
    services.habits = Habits(most_series=2000)
    services.fail("tv=18%3A452", NO_SERIES)
    with pytest.raises(MonitorError, match="some came back empty"):
        ine_api.read_weeks(Client(), ESTIMATES, LAST_ESTIMATE, LAST_ESTIMATE)


def test_population_is_split_too_and_refused_only_twice(services, run):
    services.fail(".csv", NOT_FOUND)
    services.habits = Habits(most_series=3000)
    rows = ine.population(run, FEED["59238"]).rows.filter(age_from=0, age_to=999)
    served = services.tables["59238"].filter(age="TOTAL")
    assert sorted(rows["population"]) == sorted(served["value"])
    assert sum("date=" in one and "tv=18:" not in unquote(one) for one in services.asked) == 2


def fetch_by_age(run, first=AFTER_EUROSTAT):
    return estimates.fetch(run, ESTIMATES, first, StoredRelease.of(run, ESTIMATES))


def test_the_large_file_is_fetched_only_when_there_is_news(updated, run):
    updated.fail("date=", TOO_MUCH)
    assert (fetch_by_age(run), updated.count(".csv")) == (None, 0)
    assert "has no new week" in str(run.progress.notes[0])
    updated.tables |= tables.estimates(LAST, LAST_ESTIMATE.plus(1))
    assert (fetch_by_age(run).latest, updated.count(".csv")) == ("2021-W11", 1)


def test_ages_that_are_stored_under_newer_totals_are_no_news(updated, run):
    later = tables.estimates(LAST, LAST_ESTIMATE.plus(1))
    updated.tables = {"35179": updated.tables["35179"], "35177": later["35177"]}
    update()
    assert ask("from deaths where feed = '35179' and sex = 'T' and age_to - age_from = 999") == []
    updated.fail("date=", TOO_MUCH)
    assert (fetch_by_age(run), updated.count("35179.csv")) == (None, 0)


def test_a_failed_probe_counts_as_news(updated, run):
    updated.fail("DATOS_TABLA", TOO_MUCH)
    assert (fetch_by_age(run).latest, updated.count(".csv")) == ("2021-W10", 1)


def test_an_empty_store_counts_as_news(services, run):
    services.fail("date=", TOO_MUCH)
    assert (fetch_by_age(run).latest, services.count(".csv")) == ("2021-W10", 1)


def test_the_whole_history_by_age_is_not_fetched_again_without_news(updated, run):
    assert (fetch_by_age(run, FIRST_WEEK), len(updated.asked)) == (None, 1)
