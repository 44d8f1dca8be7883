"""One update from start to end."""

import importlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ...base.errors import BadRequest, Failure, MonitorError
from ...base.i18n import Text, say
from ...base.settings import offline, store_path
from ...domain.datasets import DEFAULT_DATASET, FEEDS, Feed
from ...sources.http import Unreachable
from ...store.reader import why_unreadable
from ...store.writer import between_updates
from . import holding_back
from .checks import together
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
    """Bring a dataset up to date, as far as its sources allow.

    If the dataset's own deaths are faulty, or no deaths can be had, the other tables are stored
    all the same. Then a `MonitorError` says what was stored, and why the rest was not.
    """
    if dataset not in downloadable():
        raise BadRequest("error.choice", text=dataset, choices=", ".join(downloadable()))
    if offline():
        raise Failure("net.offline")
    this = Run(path or store_path(), Progress(dataset, notes=terms_of_use(dataset)), force, watch)
    with between_updates(this.path):
        _carry_out(this)
    return this


def _carry_out(this: Run) -> None:
    this.step(0, "step.starting")
    try:
        if reason := why_unreadable(this.path):  # before anything is downloaded
            raise reason
        start_from_snapshot(this)
        importlib.import_module(f".datasets.{this.progress.dataset}", __package__).update(this)
    except MonitorError as error:
        _end(this, "unreachable" if isinstance(error, Unreachable) else "failed", error.text)
        raise Failure("error.said", text=this.progress.message) from error
    _end(this, "done")


def _end(this: Run, state: str, *cause: Text) -> None:
    """Record the outcome: how much was stored, what is missing, and why the update failed."""
    for report in this.reports:
        for note in report.notes:
            this.note(note)
    held = _held_back(this) if state == "done" else []
    outcome = replace(this.progress, state=state, held_back=bool(held))
    sentences = [_what_was_stored(this, outcome)]
    if held:
        sentences.append(say("update.held", regions=held))
    if this.missing and state != "unreachable":
        sentences.append(say("update.missing", feeds=sorted(this.missing, key=_in_declared_order)))
    this.tell(lambda _: outcome.ended(state, together([*sentences, *cause])))


def _what_was_stored(this: Run, outcome: Progress) -> Text:
    if not outcome.changed:
        return say("update.nothing_new" if outcome.stored == "all" else "update.nothing_stored")
    counts = [count for report in this.reports for count in report.counts]
    added, revised = sum(c.added for c in counts), sum(c.revised for c in counts)
    changes = say(
        "update.cells" if added or revised else "update.restated", added=added, revised=revised
    )
    return say("update.done" if outcome.stored == "all" else "update.partly", changes=changes)


def _held_back(this: Run) -> list[Text]:
    held = holding_back.in_store(this.stored(), this.progress.dataset)
    return list(dict.fromkeys(name for one in held.items() for name in holding_back.names(*one)))


def _in_declared_order(feed: Feed) -> int:
    return FEEDS.index(feed) if feed in FEEDS else len(FEEDS)
