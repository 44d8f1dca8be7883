"""A failed connection is tried once more, and a missing network is still told quickly."""

import time
from types import SimpleNamespace

import pytest
import requests

from core.sources import http


def test_one_failed_connection_is_tried_again(services, monkeypatch):
    faults, get = [requests.ConnectionError()], requests.get

    def unsteady(*arguments, **options):
        if faults:
            raise faults.pop()
        return get(*arguments, **options)

    monkeypatch.setattr(requests, "get", unsteady)
    services.files["/file"] = "figures"
    with http.Client().get(f"{services.url}/file") as reply:
        assert (reply.read(), faults) == (b"figures", [])


def test_one_fault_that_strikes_two_tables_is_not_taken_for_no_network():
    client, fault = http.Client(), requests.ConnectionError()
    verdicts = [
        client._not_connected(f"http://127.0.0.1/{n}", fault, time.monotonic()) for n in "ab"
    ]
    assert [type(one) for one in verdicts] == [http.Again] * 2
    assert not client.unreachable


@pytest.mark.parametrize("silent", [True, False], ids=["silence", "refusal"])
def test_no_network_takes_under_ten_seconds_for_all_hosts(services, monkeypatch, silent):
    waits, asked = [1.0], []

    def nobody(url, *_, timeout, **__):
        asked.append(url)
        waits.append(timeout[0] if silent else 0)
        raise requests.ConnectionError

    monkeypatch.setattr(requests, "get", nobody)
    clock = SimpleNamespace(monotonic=lambda: sum(waits), sleep=waits.append)
    monkeypatch.setattr(http, "time", clock)
    client, hosts = http.Client(240), [f"http://127.0.0.1:{port}/" for port in (1, 2, 3, 4)]
    for url in hosts * 2:
        with pytest.raises(http.Unavailable, match="cannot be reached"), client.get(url):
            pass
    assert sum(waits[1:]) < 10
    assert set(asked) == set(hosts)
    assert [asked.count(url) for url in hosts[:2]] == [2, 2]
