"""Visitors' pages and files take turns, so that their needs of memory never add up."""

import gc
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import wraps
from typing import ParamSpec, TypeVar

from core.base.errors import Failure
from core.base.memory import give_back, has_room
from core.base.settings import store_path
from core.ingest.updates.background import updater
from core.store.opening import forget_all

from .owner_gate import register_session

P = ParamSpec("P")
T = TypeVar("T")

AT_ONCE = 2
FILE_PATIENCE_SECONDS = 150.0  # the browser gives up on a file after 180
# Megabytes that should be free before each starts. The first two allow for a page beside them.
PAGE_ROOM, FILE_ROOM, UPDATE_ROOM = 160, 230, 330
_working = threading.Semaphore(AT_ONCE)
_building = threading.Lock()
_reading = threading.Lock()
_beside_update = threading.Lock()


def update_is_running() -> bool:
    last = updater(store_path()).progress()
    return bool(last and last.running)


def make_room(megabytes: int) -> None:
    """If so much more memory would pass the budget, free the garbage, and then the caches."""
    if not has_room(megabytes):
        gc.collect()
        give_back()
    if not has_room(megabytes):
        forget_all()
        give_back()


def in_turn(
    block: Callable[P, AbstractContextManager[T]],
) -> Callable[P, AbstractContextManager[T]]:
    """Make a visitor's page wait until few others are running, and none during an update."""

    @wraps(block)
    @contextmanager
    def waiting(*args: P.args, **kwargs: P.kwargs) -> Iterator[T]:
        with ExitStack() as held:
            if not register_session():
                if update_is_running():
                    held.enter_context(_beside_update)
                held.enter_context(_working)
                make_room(UPDATE_ROOM if update_is_running() else PAGE_ROOM)
            yield held.enter_context(block(*args, **kwargs))

    return waiting


@contextmanager
def file_turn(*, owner: bool, alone: bool = False) -> Iterator[None]:
    """Build the only heavy file. A visitor's also waits for an update to end, and takes the
    place of one page, or with `alone` of all.
    """
    deadline = time.monotonic() + FILE_PATIENCE_SECONDS
    while True:
        with between_files(deadline - time.monotonic()), ExitStack() as held:
            if owner or not update_is_running():
                for _ in range(0 if owner else AT_ONCE if alone else 1):
                    held.enter_context(_working)
                if not owner:
                    make_room(FILE_ROOM)
                yield
                return
        time.sleep(0.25)


@contextmanager
def upload_turn() -> Iterator[None]:
    """Within a page's turn, be the only one that works on an uploaded file."""
    with _reading:
        make_room(FILE_ROOM)
        yield


@contextmanager
def between_files(seconds: float = FILE_PATIENCE_SECONDS) -> Iterator[None]:
    """Wait until no heavy file is being built, and let none start within the block."""
    if seconds <= 0 or not _building.acquire(timeout=seconds):
        raise Failure("visitors.busy")
    try:
        yield
    finally:
        _building.release()
