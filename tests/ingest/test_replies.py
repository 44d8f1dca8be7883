"""Every kind of reply that the two services are known to give, through the real clients."""

import gzip
import socket
from dataclasses import replace

import pytest

from core.base.errors import MonitorError
from core.domain.datasets import FEEDS
from core.ingest.updates.feeds import DEATHS, Download
from core.sources.eurostat import api as eurostat_api
from core.sources.eurostat.api import Query
from core.sources.http import Client
from core.sources.ine import api as ine_api
from tests.standin import Answer, eurostat, ine

MADRID = Query("demo_r_mwk2_05", ("ES30",), 2020)
FEED = {feed.table: feed for feed in FEEDS}
CELLS = 3 * 20 * 32
HTML = "<!DOCTYPE html><html><body>Maintenance</body></html>"


def cells(*blocks):
    rows = Download(DEATHS, eurostat_api.download(Client(), *blocks).batches).rows
    assert not rows.is_duplicated().any()
    return rows.height


def cut(answer, **headers):
    return Answer(200, answer.body[: len(answer.body) // 2], headers)


def test_blocks_meet_on_week_one_and_never_name_a_week_53(services):
    assert cells(*eurostat_api.in_blocks(replace(MADRID, first=2019), 2021, 1)) == CELLS
    ends = [address.partition("untilTimePeriod=")[2] for address in services.asked]
    assert ends == ["2020-W01", "2021-W01", ""]


@pytest.mark.parametrize(
    "fault",
    [
        eurostat.QUEUED,
        (200, '{"warning": {"status": 413, "label": "ASYNCHRONOUS_RESPONSE"}}'),
        (200, HTML),
        (503, HTML),
        (429, "", {"Retry-After": "3600"}),
        (0, ""),
        lambda answer: cut(answer, **{"Content-Length": len(answer.body)}),
        lambda answer: cut(answer, **{"Content-Length": None}),
        lambda answer: Answer(200, gzip.compress(answer.body)[:-30]),
    ],
)
def test_a_passing_fault_is_retried_at_the_same_address(services, fault):
    services.fail("/eurostat", fault, times=2)
    assert cells(MADRID) == CELLS
    assert services.asked == services.asked[:1] * 3


@pytest.mark.parametrize("headers", [{}, {"Content-Encoding": "gzip"}])
def test_gzip_is_read_whether_or_not_it_is_announced(services, headers):
    services.fail("/eurostat", lambda answer: Answer(200, gzip.compress(answer.body), headers))
    assert cells(MADRID) == CELLS


@pytest.mark.parametrize("limit", ["queued_from", "refused_above"])
def test_a_request_that_is_too_big_is_split(services, limit):
    setattr(services, limit, 1000)
    assert cells(replace(MADRID, last=2021)) == CELLS


@pytest.mark.parametrize(
    ("fault", "said", "requests"),
    [
        ((200, HTML), "out of service", 4),
        (cut, "truncated", 4),
        (eurostat.QUEUED, "queued", 3 * 7),
        (eurostat.error(413, "EXTRACTION_TOO_BIG"), "too big", None),
        ((302, "", {"Location": "/eurostat/elsewhere"}), "circle", 31),
    ],
)
def test_a_lasting_fault_ends_after_a_bounded_number_of_requests(services, fault, said, requests):
    services.fail("/eurostat", fault)
    with pytest.raises(MonitorError, match=said):
        cells(MADRID)
    assert len(services.asked) == requests if requests else len(services.asked) < 12


def test_a_release_in_the_middle_of_a_download_restarts_it(services):
    def release(answer):
        services.stamp = "2021-09-09T23:00:00+0200"
        return answer

    services.fail("sinceTimePeriod=2020", release, times=1)
    found = eurostat_api.download(Client(), *eurostat_api.in_blocks(MADRID, 2021, 1))
    assert (found.stamp, len(services.asked)) == (services.stamp, 4)

    services.fail("sinceTimePeriod=2021", lambda a: Answer(200, a.body.replace(b"09-09", b"09-10")))
    with pytest.raises(MonitorError, match="kept changing"):
        cells(*eurostat_api.in_blocks(MADRID, 2021, 1))


def test_a_redirect_is_followed(services):
    services.files["/moved"] = "here"
    services.fail("/old", (301, "", {"Location": "/moved"}))
    with Client().get(f"{services.url}/old") as reply:
        assert reply.read() == b"here"


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_reply_past_the_size_limit_is_dropped(services, pack):
    services.files["/big"] = pack(bytes(3_000_000))
    with (
        pytest.raises(MonitorError, match="limit of 1 MB"),
        Client().get(f"{services.url}/big", limit=1_000_000),
    ):
        pass


def test_a_silent_table_is_asked_twice_and_its_neighbour_gets_its_own_try(services, monkeypatch):
    monkeypatch.setattr("core.sources.http.LEAST_SILENCE", 0.3)
    services.hold("TABLA/56940")
    client = Client()
    for _ in range(2):
        with pytest.raises(MonitorError, match="took too long"):
            ine_api.latest(client, FEED["56940"])
    assert services.count("TABLA/56940") == 2
    monkeypatch.setattr("core.sources.http.LEAST_SILENCE", 60)
    [batch] = ine_api.latest(client, FEED["59238"])
    assert batch.population.height == 19


def test_no_message_quotes_a_password(services):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"http://me:secret@127.0.0.1:{closed.getsockname()[1]}/x?token=secret"
        with pytest.raises(MonitorError, match="cannot be reached") as caught, Client().get(url):
            pass
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize("fault", [ine.IN_PROCESS, (200, ""), (0, "")])
def test_ine_is_asked_again_while_it_prepares(services, fault):
    services.fail("/ine/", fault, times=3)
    [batch] = ine_api.latest(Client(), FEED["59238"])
    assert batch.population.height == 19


def test_ines_csv_is_read_in_pieces_from_the_first_year_wanted(services, monkeypatch):
    monkeypatch.setattr(ine_api, "_CSV_AT_ONCE", 300_000)
    with ine_api.csv_file(Client(), "56940") as reply:
        assert reply.size > 2 * 300_000
        [batch] = ine_api.read_csv(reply, "56940", 2021)
    rows = batch.population.filter(dataset="spain", age_from=0, age_to=999)
    served = services.tables["56940"].filter(age="TOTAL", period="2021-01-01")
    assert sorted(rows["population"]) == sorted(served["value"])


@pytest.fixture
def recorded(services, shared):
    """`recorded(name, status)` answers every request with that recording."""

    def serve(name, status=200):
        services.fail("/", (status, (shared / "data/formats" / name).read_bytes()))

    return serve


@pytest.mark.parametrize(
    ("name", "status", "said", "requests"),
    [
        ("stat_400_dimension", 400, "INVALID_QUERY_DIMENSION", 2),
        ("stat_404_dataset", 404, "ERR_NOT_FOUND_4", 1),
        ("stat_200_no_results", 200, "came back empty", 2),
        ("stat_200_empty_cube", 200, "came back empty", 2),
        ("stat_413_async", 413, "queued", None),
        ("stat_413_too_big", 413, "too big", None),
    ],
)
def test_eurostats_recorded_errors(services, recorded, name, status, said, requests):
    recorded(f"eurostat/errors/{name}.json", status)
    with pytest.raises(MonitorError, match=said):
        eurostat_api.totals(Client(), "demo_r_mwk2_05")
    assert len(services.asked) == requests if requests else len(services.asked) > 1


@pytest.mark.parametrize(
    ("name", "said", "requests"),
    [
        ("error_volume", "restricciones de volumen", 2),
        ("error_no_series.quoted", "came back empty", 3),
        ("error_in_process.quoted", "still preparing", 7),
    ],
)
def test_ines_recorded_errors(services, recorded, name, said, requests):
    recorded(f"ine/{name}.json")
    with pytest.raises(MonitorError, match=said):
        ine_api.latest(Client(), FEED["56940"])
    assert len(services.asked) == requests


def test_eurostats_recorded_population(recorded):
    recorded("eurostat/demo_r_d2jan_ES_total_2026-08-28.jsonstat.json")
    [batch], stamp = eurostat_api.totals(Client(), "demo_r_d2jan")
    assert stamp == "2026-08-28T23:00:00+0200"
    assert batch.population.sort("date")["population"][-1] == 49_128_297


def test_eurostats_recorded_weeks(recorded):
    recorded("eurostat/demo_r_mwk_ts_2026-08-17.jsonstat.json")
    [batch], stamp = eurostat_api.totals(Client(), "demo_r_mwk_ts")
    assert stamp.startswith("2026-08-17")
    assert batch.deaths["year"].max() == 2026


def test_ines_recorded_json(recorded):
    recorded("ine/ecp_79274_tipAM.reformatted.json")
    [batch] = ine_api.read_year(Client(), FEED["59238"]._replace(table="79274"), 2025)
    assert batch.population["provisional"].all()
    assert str(batch.population["date"].max()) == "2025-10-01"


@pytest.mark.parametrize(
    ("name", "table", "measure", "count"),
    [
        ("ecp_56940_csv.excerpt.csv", "56940", "population", 8_676_713),
        ("web_export_weekly_deaths_one_series.csv", "35179", "deaths", 335),
    ],
)
def test_ines_recorded_csv(recorded, name, table, measure, count):
    recorded(f"ine/{name}")
    with ine_api.csv_file(Client(), table) as reply:
        [batch] = ine_api.read_csv(reply, table, 2024)
    assert getattr(batch, measure)[measure][0] == count
