"""A request's headers can take ownership away, and never give it. Guesses at the key are few."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from core.base import access
from core.base.access import KeyChecker, needs_key
from core.base.errors import MonitorError

LOCAL = [("Host", "localhost:8501"), ("Origin", "http://localhost:8501")]


def test_only_a_local_host_needs_no_key():
    local = ["localhost", "LocalHost:8501", "127.0.0.1", "127.0.0.2:80", "[::1]", "[::1]:8501"]
    foreign = ["", "example.org", "localhost.evil", "localhost.evil:8501", "127.0.0.1.evil"]
    foreign += ["evil.localhost", "localhost:80@evil", "0.0.0.0:8501", "192.168.1.2", "[::]", "::1"]
    assert [h for h in local + foreign if not needs_key("127.0.0.1", [("host", h)])] == local
    assert needs_key("127.0.0.1", [])
    assert needs_key("127.0.0.1", [*LOCAL, ("Host", "example.org")])


def test_any_forwarding_header_needs_the_key_whatever_it_says():
    names = ["Forwarded", "X-Forwarded-For", "x-forwarded-host", "X-Forwarded-Proto", "Via"]
    names += ["X_Forwarded_For", "X-Real-IP", "True-Client-IP", "X-Cluster-Client-IP", "CF-Ray"]
    names += ["CF-Connecting-IP", "X-Original-Host", "X-Envoy-External-Address", "Fly-Client-IP"]
    for value in ("127.0.0.1", ""):
        assert [name for name in names if needs_key("::1", [*LOCAL, (name, value)])] == names
    browsers = ["User-Agent", "Cookie", "Accept-Language", "Sec-WebSocket-Key", "Upgrade"]
    assert not needs_key("::1", [*LOCAL, *((name, "x") for name in browsers)])


def test_a_foreign_origin_needs_the_key():
    for origin in ("https://example.org", "http://localhost.evil:8501", "http://localhost", "null"):
        assert needs_key("127.0.0.1", [LOCAL[0], ("Origin", origin)])


@pytest.mark.parametrize(("address", "public"), [("0.0.0.0", ""), (None, ""), ("127.0.0.1", "1")])
def test_local_headers_give_nothing_on_a_public_server(address, public, monkeypatch):
    monkeypatch.setenv("MORTALITY_PUBLIC", public)
    assert needs_key(address, LOCAL)


@pytest.fixture
def clock():
    return SimpleNamespace(seconds=0)


@pytest.fixture
def checker(clock, monkeypatch):
    monkeypatch.setenv("MORTALITY_OWNER_KEY", "sesame")
    return KeyChecker(lambda: clock.seconds)


def answer(checker, attempt):
    """True or False, or the last sentence of the refusal."""
    try:
        return checker.accepts(attempt)
    except MonitorError as error:
        return str(error).rpartition(". ")[2]


def test_ten_wrong_keys_stop_all_checking_until_the_first_is_ten_minutes_old(checker, clock):
    assert answer(checker, "guess") is False
    clock.seconds = 180
    assert [answer(checker, "guess") for _ in range(8)] == [False] * 8
    assert answer(checker, "sesame") is True  # which neither counts nor clears the count
    assert answer(checker, "guess") is False
    waits = {180: "7 minutes", 239: "7 minutes", 240: "6 minutes", 599: "a minute"}
    for clock.seconds, wait in waits.items():
        assert answer(checker, "sesame") == answer(checker, "guess") == f"Try again in {wait}."
    clock.seconds = 600  # the refused tries did not lengthen the wait, and one place is free
    assert [answer(checker, attempt) for attempt in ("sesame", "guess", "sesame")] == [
        True,
        False,
        "Try again in 3 minutes.",
    ]


def test_tries_at_the_same_moment_share_the_limit(checker, monkeypatch):
    def slow_key():
        time.sleep(0.005)  # lets the other threads in, if nothing keeps them out
        return "sesame"

    monkeypatch.setattr(access, "key", slow_key)
    start = threading.Barrier(40)

    def guess(number):
        start.wait()
        return answer(checker, f"guess {number}")

    with ThreadPoolExecutor(40) as pool:
        answers = list(pool.map(guess, range(40)))
    assert (answers.count(False), answers.count("Try again in 10 minutes.")) == (10, 30)


def test_wrong_and_refused_tries_are_logged_without_their_text(checker, caplog):
    for attempt in ["sesame", *["sesamo"] * 10, "sesame"]:
        answer(checker, attempt)
    assert caplog.messages == [
        *(
            f"A wrong owner key was tried: {n} of the 10 allowed in 10 minutes."
            for n in range(1, 11)
        ),
        "An owner key was refused unchecked, after too many wrong ones.",
    ]
