"""A request's headers can take ownership away, and never give it."""

import pytest

from core.base.access import needs_key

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
