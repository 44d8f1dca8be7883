"""Asking a server for a file: time-outs, a size limit, and a bounded number of retries."""

import gzip
import os
import re
import tempfile
import time
import zlib
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from typing import IO, TypeVar
from urllib.parse import urlsplit

import requests
import urllib3

from ..base.errors import Failure
from ..base.settings import APP_NAME, offline
from .arriving import Arriving
from .arriving import Unavailable as Unavailable

MEGABYTE = 1_000_000
CONNECT_SECONDS = 4.0
LEAST_SILENCE = 20.0
NO_NETWORK_SECONDS = 8.0
"""The time for all attempts to connect, to whichever hosts, until one succeeds."""
_LEAST_CONNECT_SECONDS = 0.75
_CHUNK = 1 << 18
# Waits, as shares of the patience. By default 1, 3 and 9 seconds; and 4 doubling up to 122.
_AFTER_A_FAULT = (1 / 240, 3 / 240, 9 / 240)
_WHILE_QUEUED = tuple(2**n / 63 for n in range(6))

Parameters = Mapping[str, str | Sequence[str]]
T = TypeVar("T")


class Unreachable(Unavailable):
    """No connection could be made at all, as when there is no network."""


class Again(Exception):
    """A reply that may be better next time. `error` is raised if it never is."""

    def __init__(self, error: Failure, *, queued: bool = False, after: float = 0) -> None:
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
        _require_success(self)

    def require_ending(self, ending: bytes) -> None:
        """A reply sent without its length can stop short and look complete to HTTP."""
        if not self.read(start=self.size - 200).rstrip().endswith(ending):
            raise Again(Failure("net.truncated", host=self.host))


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
    """After this many time-outs in a row, a table is given up. Its neighbours are still asked."""
    timeouts: Counter[str] = field(default_factory=Counter)
    closed: bool = False
    """Set to stop a thread that is still asking."""
    reached: set[str] = field(default_factory=set)
    unreachable: set[str] = field(default_factory=set)
    _failed_once: set[str] = field(default_factory=set)
    _failing_since: float | None = None

    @contextmanager
    def get(
        self,
        url: str,
        parameters: Parameters | None = None,
        *,
        limit: int = 64 * MEGABYTE,
        judge: Callable[[Reply], None] = Reply.require_success,
        judged_statuses: Collection[int] = (),
        before_attempt: Callable[[], None] = lambda: None,
    ) -> Iterator[Reply]:
        """The first reply against which `judge` raises nothing.

        An outage is retried without asking `judge`, unless its status is in `judged_statuses`.
        """
        with ExitStack() as files:

            def keep(arriving: Arriving) -> Reply:
                files.close()  # that of an earlier attempt
                reply = _spool(arriving, files.enter_context(tempfile.TemporaryFile()))
                if reply.status not in judged_statuses:
                    _notice_outage(arriving, reply.read(600))
                judge(reply)
                return reply

            yield self._insist(url, parameters, keep, limit, 0, before_attempt)

    def stream(self, url: str, read: Callable[[Arriving], T], *, limit: int, seconds: float) -> T:
        """What `read` makes of a reply too large to keep, in a transfer of up to `seconds`."""

        def checked(arriving: Arriving) -> T:
            _notice_outage(arriving, arriving.start()[:600])
            _require_success(arriving)
            return read(arriving)

        return self._insist(url, None, checked, limit, seconds)

    def _insist(
        self,
        url: str,
        parameters: Parameters | None,
        read: Callable[[Arriving], T],
        limit: int,
        seconds: float,
        before_attempt: Callable[[], None] = lambda: None,
    ) -> T:
        waits = {False: iter(_AFTER_A_FAULT), True: iter(_WHILE_QUEUED)}
        while True:
            self._require_open()
            before_attempt()
            try:
                with self._asking(url, parameters, limit, seconds) as arriving:
                    result = read(arriving)
            except Again as again:
                share = next(waits[again.queued], None)
                if share is None:
                    raise again.error from None
                pause = max(share * self.patience, min(again.after, self.patience / 4))
            else:
                self._require_open()
                return result
            time.sleep(min(pause, self._time_to_connect() / 8))

    def _require_open(self) -> None:
        if self.closed or offline():
            raise Unavailable("net.offline")

    @contextmanager
    def _asking(
        self, url: str, parameters: Parameters | None, limit: int, seconds: float
    ) -> Iterator[Arriving]:
        host = _host(url)
        if host in self.unreachable:
            raise Unreachable("net.unreachable", host=host)
        table = url.partition("?")[0]
        if self.timeouts[table] >= self.timeouts_allowed:
            raise Unavailable("net.timeout", host=host)
        silence = max(self.patience, LEAST_SILENCE)
        connect = min(CONNECT_SECONDS, max(self._time_to_connect() / 2, _LEAST_CONNECT_SECONDS))
        started, timeouts = time.monotonic(), self.timeouts[table]
        # The libraries' own messages are never shown: they quote the address, with any password.
        try:
            with requests.get(
                url,
                parameters,
                headers={"User-Agent": APP_NAME},
                timeout=(connect, silence),
                stream=True,
            ) as response:
                self.reached.add(host)
                self.timeouts[table] = 0
                yield Arriving(response, host, limit, max(seconds, 5 * silence))
        except (requests.ReadTimeout, urllib3.exceptions.ReadTimeoutError):
            self.timeouts[table] = timeouts + 1
            raise Again(Unavailable("net.timeout", host=host)) from None
        except requests.ConnectionError as error:
            raise self._not_connected(table, error, started) from None
        except requests.TooManyRedirects:
            raise Unavailable("net.redirects", host=host) from None
        except requests.RequestException:
            raise Unavailable("net.address", host=host) from None
        except (urllib3.exceptions.HTTPError, EOFError, zlib.error, gzip.BadGzipFile):
            raise Again(Failure("net.truncated", host=host)) from None
        except OSError as error:
            raise Failure("net.no_room", cause=error.strerror) from None

    def _not_connected(self, table: str, error: Exception, started: float) -> Exception:
        host = _host(table)
        if isinstance(error, requests.exceptions.SSLError):
            return Again(Unavailable("net.certificate", host=host))
        hung_up = bool(error.args) and isinstance(error.args[0], urllib3.exceptions.ProtocolError)
        if hung_up or host in self.reached:
            return Again(Unavailable("net.reset", host=host))
        self._failing_since = self._failing_since or started
        # Counted by table, since one fault can strike all the tables that are being asked at once.
        if table not in self._failed_once and self._time_to_connect() > 0:
            self._failed_once.add(table)
            return Again(Unreachable("net.unreachable", host=host))
        self.unreachable.add(host)
        return Unreachable("net.unreachable", host=host)

    def _time_to_connect(self) -> float:
        """What is left of `NO_NETWORK_SECONDS`. An attempt takes half, leaving some for others."""
        if self.reached or self._failing_since is None:
            return float("inf")
        return max(self._failing_since + NO_NETWORK_SECONDS - time.monotonic(), 0)


def _spool(arriving: Arriving, file: IO[bytes]) -> Reply:
    body = arriving.unpacked()
    while chunk := body.read(_CHUNK):
        arriving.check_size(file.tell() + len(chunk))
        file.write(chunk)
    file.flush()
    return Reply(arriving.host, arriving.status, file, file.tell())


def _require_success(reply: Reply | Arriving) -> None:
    if reply.status != 200:
        raise Unavailable("net.refused", host=reply.host, status=reply.status)


def _notice_outage(reply: Arriving, start: bytes) -> None:
    web_page = re.match(rb"(?is)\W*<(!doctype html|html|head|body|\?xml.*<html)", start)
    if reply.status in (408, 429) or reply.status >= 500 or (web_page and reply.status != 404):
        error = Unavailable("net.outage", host=reply.host, status=reply.status)
        retry_after = reply.headers.get("Retry-After", "")
        raise Again(error, after=float(retry_after) if retry_after.isdecimal() else 0)


def _host(url: str) -> str:
    try:
        return urlsplit(url).netloc.rpartition("@")[2] or "?"
    except ValueError:
        raise Unavailable("net.address", host="?") from None
