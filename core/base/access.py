"""Who may import, override, roll back and publish."""

import hmac
import ipaddress
import logging
import math
import os
import re
import secrets
import sys
import threading
import time
from collections.abc import Callable, Iterable
from functools import cache

from .errors import BadRequest

# All visitors together may give so many wrong keys in so many minutes. docs/deploying.md says so.
WRONG_KEYS = 10
WRONG_KEY_MINUTES = 10

_log = logging.getLogger(__name__)
_making = threading.Lock()
# Proxies, tunnels and content networks add these, and no browser does.
_FORWARDING = re.compile(
    r"forward|proxy|client-?ip|real-?ip|connecting-ip|^via$|^cdn-loop$|^x-scheme$"
    r"|^(x-)?(original|remote|envoy|amzn|azure|arr|cf|fly|fastly|ngrok|tailscale)-"
)
_HOST = re.compile(r"(?:\[(?P<six>[0-9a-f:]+)\]|(?P<name>[^:\[\]]+))(?::[0-9]+)?")


def needs_key(listening_on: str | None, headers: Iterable[tuple[str, str]]) -> bool:
    """Whether a request may have come from another machine.

    Anybody can write headers, so they count only against a request, on a private server.
    """
    sent = [(name.lower().replace("_", "-"), value.strip().lower()) for name, value in headers]
    hosts = [value for name, value in sent if name == "host"]
    origins = [value.partition("://")[2] for name, value in sent if name == "origin"]
    return not (
        is_private(listening_on)
        and not any(_FORWARDING.search(name) for name, _ in sent)
        and len(hosts) == 1
        and _is_local(hosts[0])
        # A page from another port is another site's, or a proxy's that has rewritten `Host`.
        and all(origin == hosts[0] for origin in origins)
    )


def is_private(listening_on: str | None) -> bool:
    """Whether only this machine can connect."""
    return not declared_public() and _is_loopback(listening_on or "")


def declared_public() -> bool:
    """Behind a proxy that leaves no trace in a request, loopback is everybody."""
    return os.environ.get("MORTALITY_PUBLIC", "").strip().lower() not in ("", "0", "false", "no")


def key() -> str:
    """The configured key, or else one that lasts as long as this process."""
    with _making:
        return os.environ.get("MORTALITY_OWNER_KEY", "").strip() or _generated()


class KeyChecker:
    """Checks tries of the key, until too many of the recent ones were wrong.

    It keeps one count for everybody, since a new session or address costs a guesser nothing.
    """

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._expiries: list[float] = []  # when each wrong try stops counting, the earliest first
        self._lock = threading.Lock()

    def accepts(self, attempt: str) -> bool:
        """Whether this is the key. At the limit it raises, without looking at the attempt."""
        with self._lock:
            now = self._clock()
            self._expiries = [expiry for expiry in self._expiries if expiry > now]
            if len(self._expiries) >= WRONG_KEYS:
                _log.warning("An owner key was refused unchecked, after too many wrong ones.")
                minutes = math.ceil((self._expiries[0] - now) / 60)
                raise BadRequest("visitors.wrong_keys", count=minutes)
            if hmac.compare_digest(attempt.strip().encode(errors="replace"), key().encode()):
                return True
            self._expiries.append(now + WRONG_KEY_MINUTES * 60)
            _log.warning(
                "A wrong owner key was tried: %d of the %d allowed in %d minutes.",
                len(self._expiries),
                WRONG_KEYS,
                WRONG_KEY_MINUTES,
            )
            return False


_checker = KeyChecker()


def accepts(attempt: str) -> bool:
    """Check a try against the key and against the limit that the whole server shares."""
    return _checker.accepts(attempt)


@cache
def _generated() -> str:
    made = secrets.token_urlsafe(18)
    print(f"\n  Owner key for the Data page, until this server stops: {made}\n", file=sys.stderr)
    return made


def _is_local(host: str) -> bool:
    parts = _HOST.fullmatch(host)
    return parts is not None and _is_loopback(parts["six"] or parts["name"])


def _is_loopback(name: str) -> bool:
    try:
        return name == "localhost" or ipaddress.ip_address(name).is_loopback
    except ValueError:
        return False
