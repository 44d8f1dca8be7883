"""Downloading tables at the same time, so that a slow or failing one holds up no other."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue

from ...domain.datasets import Feed
from .feeds import Download
from .run import Run

GATHER_SECONDS = 2.0
"""How long a table that has arrived waits for others, since each write copies the whole store."""
_TICK_SECONDS = 0.5  # on Windows, Ctrl+C does not interrupt a longer wait


class Downloads:
    """Each runs on a thread of its own, which nobody is obliged to wait for."""

    def __init__(self, run: Run) -> None:
        self.pending: list[Feed] = []
        self.threads: list[threading.Thread] = []
        self.crashes: list[Exception] = []
        """Errors that nobody foresaw. They too cost only their own table."""
        self._run = run
        self._ended: SimpleQueue[tuple[Feed, list[Download]]] = SimpleQueue()

    def start(self, feed: Feed, fetch: Callable[[], Download | list[Download] | None]) -> None:
        def work() -> None:
            arrived: list[Download] = []
            try:
                with self._run.optional(feed):
                    found = fetch() or []
                    arrived = found if isinstance(found, list) else [found]
            except Exception as error:
                self.crashes.append(error)
            finally:
                self._ended.put((feed, arrived))

        self.pending.append(feed)
        self.threads.append(threading.Thread(target=work, name=feed.table, daemon=True))
        self.threads[-1].start()

    def next_arrivals(self) -> list[Download]:
        """Wait until a download ends, and return what it and any close behind it brought."""
        arrived: list[Download] = []
        deadline = float("inf")
        while self.pending and (time.monotonic() < deadline or not self._ended.empty()):
            with suppress(Empty):
                seconds = min(max(deadline - time.monotonic(), 0), _TICK_SECONDS)
                feed, downloads = self._ended.get(timeout=seconds)
                self.pending.remove(feed)
                arrived += downloads
                deadline = min(deadline, time.monotonic() + GATHER_SECONDS)
        return arrived


@contextmanager
def side_by_side(run: Run) -> Iterator[Downloads]:
    """Downloads that are stopped when the block ends."""
    downloads = Downloads(run)
    try:
        yield downloads
    finally:
        # Python aborts if it exits while a thread is in native code. One on a socket is harmless.
        run.client.closed = True
        deadline = time.monotonic() + 2
        for thread in downloads.threads:
            thread.join(max(deadline - time.monotonic(), 0))
        with run.heavy:
            pass
    if downloads.crashes:
        raise downloads.crashes[0]
