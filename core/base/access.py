"""Who may import, override, roll back and publish."""

import hmac
import ipaddress
import os
import secrets
import sys
import threading
import time
from functools import cache

_making = threading.Lock()
WRONG_KEY_SECONDS = 1.0


def is_private(listening_on: str | None) -> bool:
    """Whether only this machine can connect. Never judge that by what a request says of itself."""
    if os.environ.get("MORTALITY_PUBLIC", "").strip().lower() not in ("", "0", "false", "no"):
        return False  # behind a proxy, loopback is everybody
    try:
        return listening_on == "localhost" or ipaddress.ip_address(listening_on or "").is_loopback
    except ValueError:
        return False


def key() -> str:
    """The configured key, or else one that lasts as long as this process."""
    with _making:
        return os.environ.get("MORTALITY_OWNER_KEY", "").strip() or _generated()


def accepts(attempt: str) -> bool:
    right = hmac.compare_digest(attempt.strip().encode(errors="replace"), key().encode())
    if not right:
        time.sleep(WRONG_KEY_SECONDS)
    return right


@cache
def _generated() -> str:
    made = secrets.token_urlsafe(18)
    print(f"\n  Owner key for the Data page, until this server stops: {made}\n", file=sys.stderr)
    return made
