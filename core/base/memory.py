"""Living in little memory."""

import ctypes
import mmap
import os
import sys
from contextlib import suppress
from pathlib import Path

from .access import declared_public

USUAL_MEGABYTES = 650
FRUGAL_ENVIRONMENT = {
    "_RJEM_MALLOC_CONF": "dirty_decay_ms:0,muzzy_decay_ms:0",
    "MALLOC_ARENA_MAX": "2",
    "MALLOC_MMAP_THRESHOLD_": "262144",
    "POLARS_MAX_THREADS": "2",
}
"""For a child process: its allocators give freed memory back at once, and keep few pools."""
_MALLOPT = {-8: "MALLOC_ARENA_MAX", -3: "MALLOC_MMAP_THRESHOLD_"}  # the numbers in <malloc.h>


def be_frugal() -> None:
    """The same for this process, at some cost in speed. It must come before polars is imported."""
    os.environ.setdefault("_RJEM_MALLOC_CONF", FRUGAL_ENVIRONMENT["_RJEM_MALLOC_CONF"])
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    if sys.platform == "linux":
        with suppress(AttributeError):  # not every C library has it
            for option, name in _MALLOPT.items():
                ctypes.CDLL(None).mallopt(option, int(FRUGAL_ENVIRONMENT[name]))


def give_back() -> None:
    """Return freed memory to the system. Linux's allocator would keep it for each thread."""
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
