"""Keeping a shared server within its memory."""

import ctypes
import mmap
import os
import sys
from contextlib import suppress
from pathlib import Path

from .access import declared_public

USUAL_MEGABYTES = 1000
"""The budget for twenty visitors, unless `MORTALITY_MEMORY_MB` sets another."""

UPDATE_ENVIRONMENT = {"_RJEM_MALLOC_CONF": "dirty_decay_ms:0,muzzy_decay_ms:0"}
"""For the process of an update, which runs beside the app: polars frees its memory at once."""


def give_back() -> None:
    """Return freed memory to the system, without which dropping a cache would make no room."""
    if sys.platform == "linux":
        with suppress(AttributeError):  # not every C library has it
            ctypes.CDLL(None).malloc_trim(0)


def has_room(megabytes: int) -> bool:
    """Whether this process could grow so much within `MORTALITY_MEMORY_MB`. Only Linux says."""
    setting = os.environ.get("MORTALITY_MEMORY_MB", "").strip()
    if not (setting or declared_public()):  # a laptop has no need to spare its memory
        return True
    budget = int(setting) if setting.isdecimal() else USUAL_MEGABYTES
    try:
        pages = int(Path("/proc/self/statm").read_text().split()[1])
    except OSError:
        return True
    return pages * mmap.PAGESIZE / 1e6 + megabytes <= budget


def make_expendable(pid: int) -> None:
    """If memory does run out, have Linux end this child process rather than the server."""
    with suppress(OSError):
        Path(f"/proc/{pid}/oom_score_adj").write_text("1000")
