"""Updates and probes for the app, which never waits for either.

An update is a process of its own: its memory goes back to the system when it ends, it does not
compete with pages for the interpreter, and if it dies the app lives on.
"""

import os
import subprocess
import sys
import threading
import time
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from ...base.errors import BadRequest, Failure
from ...base.i18n import say
from ...base.memory import UPDATE_ENVIRONMENT, make_expendable
from ...base.settings import ROOT, offline
from ...domain.datasets import DEFAULT_DATASET
from ...store import Store
from . import freshness, journal, probe
from .datasets import is_open_to_visitors
from .journal import Progress

VISITORS_WAIT_SECONDS = 15 * 60
_WAIT_WITHOUT_NETWORK = 30  # nobody was troubled by that attempt


@dataclass
class Updater:
    path: Path
    _child: "subprocess.Popen[bytes] | None" = None
    _launched: Progress | None = None
    _prober: threading.Thread | None = None
    _probed: float = 0
    _lock: threading.RLock = field(default_factory=threading.RLock)

    def progress(self) -> Progress | None:
        """The update that is running, here or in a terminal, or else the last one."""
        with self._lock:
            alive = self._child is not None and self._child.poll() is None
            recorded, launched = journal.progress(self.path), self._launched
            if launched is None or (recorded and recorded.running):
                return recorded
            if recorded and recorded.started >= launched.started:
                return recorded
            if not alive and launched.running:
                self._launched = launched.ended("failed", say("update.not_started", path=self.path))
            return self._launched

    def start(self, dataset: str, *, owner: bool, force: bool = False) -> None:
        """Start an update, unless one is running. Visitors must leave time between two."""
        if offline():
            raise Failure("net.offline")
        if (force or not is_open_to_visitors(dataset)) and not owner:
            raise BadRequest("owner.only")
        with self._lock:
            last = self.progress()
            if last and last.running:
                return
            if not owner and last and (seconds := _seconds_to_wait(last)) > 0:
                raise BadRequest("update.too_soon", count=-(-int(seconds) // 60) or 1)
            launched = Progress(dataset)
            words = ["update", f"--dataset={dataset}", *(["--force"] if force else [])]
            try:
                self._child = subprocess.Popen(
                    [sys.executable, "-m", "core", *words],
                    cwd=ROOT,
                    env=os.environ | UPDATE_ENVIRONMENT | {"MORTALITY_STORE": str(self.path)},
                    stdin=subprocess.DEVNULL,
                )
            except OSError as error:
                raise Failure("update.not_started", path=self.path) from error
            make_expendable(self._child.pid)
            self._launched = launched

    def first_download(self) -> None:
        """Fill an empty store. After a failure, try again unasked no more than hourly."""
        with self._lock:
            tried = self._launched and time.time() - self._launched.started < probe.EVERY_SECONDS
            if not tried and not offline():
                self.start(DEFAULT_DATASET, owner=True)

    def look_for_news(self, store: Store) -> None:
        with self._lock:
            if time.time() - self._probed < 60 or self.probing():
                return
            self._probed = time.time()
            if feeds := probe.due(self.path, freshness.feeds(store)):
                # A moment later, so that the first page has the processor to itself.
                self._prober = threading.Timer(1.5, probe.refresh, (self.path, feeds))
                self._prober.daemon = True
                self._prober.start()

    def probing(self) -> bool:
        return self._prober is not None and self._prober.is_alive()


@cache
def updater(path: Path) -> Updater:
    """The one that all sessions share."""
    return Updater(path)


def _seconds_to_wait(last: Progress) -> float:
    wait = _WAIT_WITHOUT_NETWORK if last.state == "unreachable" else VISITORS_WAIT_SECONDS
    return last.finished + wait - time.time()
