"""Asking a server for a file: time-outs, a size limit, and a bounded number of retries."""

import gzip
import os
import re
import tempfile
import time
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from typing import IO
from urllib.parse import urlsplit

import requests
import urllib3

from ..base.errors import MonitorError
from ..base.settings import APP_NAME, offline

MEGABYTE = 1_000_000
CONNECT_SECONDS = 4.0
LEAST_SILENCE = 20.0
_CHUNK = 1 << 18
# Waits, as shares of the patience. By default 1, 3 and 9 seconds; and 4 doubling up to 122.
_AFTER_A_FAULT = (1 / 240, 3 / 240, 9 / 240)
_WHILE_QUEUED = tuple(2**n / 63 for n in range(6))

Parameters = Mapping[str, str | Sequence[str]]


class Unavailable(MonitorError):
    """A source gave no data, as opposed to faulty data."""


class Again(Exception):
    """A reply that may be better next time. `error` is raised if it never is."""

    def __init__(self, error: MonitorError, *, queued: bool = False, after: float = 0) -> None:
        self.error, self.queued, self.after = error, queued, after


@dataclass(frozen=True)
class Reply:
    """A whole reply. Its body waits on disk, unpacked."""

    host: str
    status: int
    body: IO[bytes]
    size: int

    def read(self, count: int = -1, start: int = 0) -> bytes:
        self.body.seek(max(start, 0))
        return self.body.read(count)

    def require_success(self) -> None:
        if self.status != 200:
            raise Unavailable("net.refused", host=self.host, status=self.status)

    def require_ending(self, ending: bytes) -> None:
        """A reply sent without its length can stop short and look complete to HTTP."""
        if not self.read(start=self.size - 200).rstrip().endswith(ending):
            raise Again(MonitorError("net.truncated", host=self.host))


def default_patience() -> float:
    with suppress(KeyError, ValueError):
        if 0 < (seconds := float(os.environ["MORTALITY_PATIENCE"])) <= 3600:
            return seconds
    return 240


def address(variable: str, default: str) -> str:
    return (os.environ.get(variable, "").strip() or default).rstrip("/")


@dataclass
class Client:
    """The requests of one update or probe, which learn from each other which hosts are there."""

    patience: float = field(default_factory=default_patience)
    """Seconds to wait for a silent server, and in all for a queued request."""
    timeouts_allowed: int = 2
    """After this many time-outs in a row, a service is given up for the remaining requests."""
    timeouts: Counter[str] = field(default_factory=Counter)
    closed: bool = False
    """Set to stop a thread that is still asking."""
    reached: set[str] = field(default_factory=set)
    unreachable: set[str] = field(default_factory=set)

    @contextmanager
    def get(
        self,
        url: str,
        parameters: Parameters | None = None,
        *,
        limit: int = 64 * MEGABYTE,
        judge: Callable[[Reply], None] = Reply.require_success,
    ) -> Iterator[Reply]:
        """The first reply against which `judge` raises nothing."""
        waits = {False: iter(_AFTER_A_FAULT), True: iter(_WHILE_QUEUED)}
        while True:
            self._require_open()
            with ExitStack() as files:
                try:
                    reply = self._once(url, parameters, limit, files)
                    judge(reply)
                except Again as again:
                    share = next(waits[again.queued], None)
                    if share is None:
                        raise again.error from None
                    time.sleep(max(share * self.patience, min(again.after, self.patience / 4)))
                    continue
                self._require_open()
                yield reply
                return

    def _require_open(self) -> None:
        if self.closed or offline():
            raise Unavailable("net.offline")

    def _once(self, url: str, parameters: Parameters | None, limit: int, files: ExitStack) -> Reply:
        host = _host(url)
        if host in self.unreachable:
            raise Unavailable("net.unreachable", host=host)
        service = url.partition("?")[0].rpartition("/")[0]
        if self.timeouts[service] >= self.timeouts_allowed:
            raise Unavailable("net.timeout", host=host)
        silence = max(self.patience, LEAST_SILENCE)
        deadline = time.monotonic() + 5 * silence
        # The libraries' own messages are never shown: they quote the address, with any password.
        try:
            with requests.get(
                url,
                parameters,
                headers={"User-Agent": APP_NAME},
                timeout=(CONNECT_SECONDS, silence),
                stream=True,
            ) as response:
                self.reached.add(host)
                chunks = iter(lambda: response.raw.read1(_CHUNK, decode_content=True), b"")
                reply = Reply(
                    host, response.status_code, *_spool(chunks, host, limit, deadline, files)
                )
            if reply.read(2) == b"\x1f\x8b":
                reply.body.seek(0)
                packed = gzip.GzipFile(fileobj=reply.body, mode="rb")
                chunks = iter(lambda: packed.read(_CHUNK), b"")
                reply = Reply(host, reply.status, *_spool(chunks, host, limit, deadline, files))
        except (requests.ReadTimeout, urllib3.exceptions.ReadTimeoutError):
            self.timeouts[service] += 1
            raise Again(Unavailable("net.timeout", host=host)) from None
        except requests.ConnectionError as error:
            raise self._not_connected(host, error) from None
        except requests.TooManyRedirects:
            raise Unavailable("net.redirects", host=host) from None
        except requests.RequestException:
            raise Unavailable("net.address", host=host) from None
        except (urllib3.exceptions.HTTPError, EOFError, zlib.error, gzip.BadGzipFile):
            raise Again(MonitorError("net.truncated", host=host)) from None
        except OSError as error:
            raise MonitorError("net.no_room", cause=error.strerror) from None
        self.timeouts[service] = 0
        _notice_outage(reply, response.headers.get("Retry-After", ""))
        return reply

    def _not_connected(self, host: str, error: requests.ConnectionError) -> Exception:
        if isinstance(error, requests.exceptions.SSLError):
            return Again(Unavailable("net.certificate", host=host))
        hung_up = bool(error.args) and isinstance(error.args[0], urllib3.exceptions.ProtocolError)
        if hung_up or host in self.reached:
            return Again(Unavailable("net.reset", host=host))
        self.unreachable.add(host)  # most likely there is no network, which must be said at once
        return Unavailable("net.unreachable", host=host)


def _spool(
    chunks: Iterator[bytes], host: str, limit: int, deadline: float, files: ExitStack
) -> tuple[IO[bytes], int]:
    file = files.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    for chunk in chunks:
        if file.tell() + len(chunk) > limit:
            raise Unavailable("net.too_large", host=host, limit=limit / MEGABYTE)
        if time.monotonic() > deadline:
            raise Unavailable("net.timeout", host=host)
        file.write(chunk)
    file.flush()
    return file, file.tell()


def _notice_outage(reply: Reply, retry_after: str) -> None:
    web_page = re.match(rb"(?is)\W*<(!doctype html|html|head|body|\?xml.*<html)", reply.read(600))
    if reply.status in (408, 429) or reply.status >= 500 or (web_page and reply.status != 404):
        error = Unavailable("net.outage", host=reply.host, status=reply.status)
        raise Again(error, after=float(retry_after) if retry_after.isdecimal() else 0)


def _host(url: str) -> str:
    try:
        return urlsplit(url).netloc.rpartition("@")[2] or "?"
    except ValueError:
        raise Unavailable("net.address", host="?") from None
