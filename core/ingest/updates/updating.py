"""One update from start to end."""

import importlib
from collections.abc import Callable
from pathlib import Path

from filelock import Timeout

from ...base.errors import MonitorError
from ...base.i18n import Text, say
from ...base.settings import offline, store_path
from ...domain.datasets import DEFAULT_DATASET, FEEDS
from ...store import stored
from . import holding_back, journal
from .datasets import downloadable, terms_of_use
from .from_snapshot import start_from_snapshot
from .journal import Progress
from .run import Run


def update(
    dataset: str = DEFAULT_DATASET,
    *,
    force: bool = False,
    path: Path | None = None,
    watch: Callable[[Progress], None] = lambda progress: None,
) -> Run:
    """Bring a dataset up to date, or raise a `MonitorError` that says why not."""
    if dataset not in downloadable():
        raise MonitorError("error.choice", text=dataset, choices=", ".join(downloadable()))
    if offline():
        raise MonitorError("net.offline")
    this = Run(path or store_path(), Progress(dataset, notes=terms_of_use(dataset)), force, watch)
    try:
        this.path.parent.mkdir(parents=True, exist_ok=True)
        # The wait is for a reader that holds the lock for an instant, to see if it is free.
        with journal.update_lock(this.path, 0.5):
            _carry_out(this)
    except Timeout as error:
        raise MonitorError("update.busy") from error
    except OSError as error:
        raise MonitorError("error.store_write", path=this.path, cause=error) from error
    return this


def _carry_out(this: Run) -> None:
    this.step(0, "step.starting")
    try:
        stored(this.path)  # a damaged or newer store ends the update before anything is asked for
        start_from_snapshot(this)
        importlib.import_module(f".datasets.{this.progress.dataset}", __package__).update(this)
    except MonitorError as error:
        unreachable = error.key in ("update.no_network", "net.unreachable")
        state = "unreachable" if unreachable else "failed"
        text = error.text
        this.tell(lambda now: now.ended(state, text))
        raise
    for report in this.reports:
        for note in report.notes:
            this.note(note)
    this.tell(lambda now: now.ended("done", _summary(this)))


def _summary(this: Run) -> Text:
    counts = [count for report in this.reports for count in report.counts]
    added, revised = sum(c.added for c in counts), sum(c.revised for c in counts)
    if added or revised:
        text = say("update.done", added=added, revised=revised)
    else:
        changed = any(report.changed for report in this.reports)
        text = say("update.restated" if changed else "update.nothing_new")
    held = holding_back.in_store(this.stored(), this.progress.dataset)
    if names := [name for doubts in held.items() for name in holding_back.names(*doubts)]:
        text = say("update.without_some", text=text, regions=list(dict.fromkeys(names)))
    missing = [feed for feed in FEEDS if feed in this.missing]
    return say("update.partly", text=text, feeds=missing) if missing else text
