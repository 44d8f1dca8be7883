"""One running update: what it says on the way, and how it stores what it got."""

import datetime as dt
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from ...base.errors import Failure, MonitorError
from ...base.i18n import Text, say
from ...domain.batch import Batch
from ...domain.datasets import Feed
from ...sources.http import Client
from ...store import Store
from ...store.merge import merge
from ...store.queries import Connection, sql
from ...store.releases import HeldRelease, record
from ...store.report import Report, next_import
from ...store.rollback import previous_time
from ...store.writer import write_frugally
from . import comparison, holding_back, journal
from .checks import Finding, findings, together
from .comparison import Differences
from .feeds import Download
from .journal import Progress


class Refused(Failure):
    """The checks refused a download, which the owner may override."""

    def __init__(self, feed: Feed, causes: Text) -> None:
        super().__init__("update.refused", feed=feed, causes=causes)
        self.feed = feed


class _Unchanged(Exception):
    """Leaves the draft unused."""


@dataclass
class Run:
    path: Path
    progress: Progress
    force: bool = False
    """Download even what has not changed, and accept it despite the checks."""
    watch: Callable[[Progress], None] = lambda progress: None
    client: Client = field(default_factory=Client)
    reports: list[Report] = field(default_factory=list)
    missing: dict[Feed, MonitorError] = field(default_factory=dict)
    """The feeds that did not arrive or were refused, each with its cause."""
    troubled: bool = False
    """Whether any route failed, even if a fallback made up for it."""
    heavy: threading.Lock = field(default_factory=threading.Lock)
    """Held while parsing or storing, so that two threads' needs of memory never add up."""
    _telling: threading.Lock = field(default_factory=threading.Lock)
    _rollback_point: dt.datetime | None = None

    def step(self, share: float, key: str, /, **values: object) -> None:
        message = say(key, **values)
        self.tell(lambda now: replace(now, share=max(share, now.share), message=message))

    def note(self, text: Text) -> None:
        self.tell(lambda now: replace(now, notes=tuple(dict.fromkeys((*now.notes, text)))))

    def tell(self, change: Callable[[Progress], Progress]) -> None:
        with self._telling:
            if self.progress.running:  # a thread that was not waited for has nothing to add
                self.progress = change(self.progress)
                journal.record(self.path, self.progress)
                self.watch(self.progress)

    @contextmanager
    def optional(self, feed: Feed) -> Iterator[None]:
        """Go on without a source that fails, and say so."""
        try:
            yield
        except MonitorError as error:
            self.go_without(feed, error)

    def go_without(self, feed: Feed, error: MonitorError) -> None:
        self.missing[feed] = error
        self.tell(lambda now: replace(now, missing=(*now.missing, feed.table)))
        if not self.client.closed:
            self.troubled = True
            self.note(self.why_missing(feed).text)

    def why_missing(self, feed: Feed) -> MonitorError:
        """The feed's error in words that name the feed, as a refusal's own do already."""
        error = self.missing[feed]
        if isinstance(error, Refused):
            return error
        return Failure("update.without", feed=feed, cause=error.text)

    def trouble(self, key: str, feed: Feed, error: MonitorError) -> None:
        if not self.client.closed:  # what fails after the end was only cut short
            self.troubled = True
            self.note(say(key, feed=feed, cause=error.text))

    def stored(self) -> Store | None:
        """Opened anew, so that its memory is freed after use."""
        return Store(self.path) if self.path.exists() else None

    def stored_reach(self, feed: Feed) -> str:
        """The last period of the table's last download, or nothing if there has been none."""
        query = "select max(latest) from downloads where feed = $feed"
        store = self.stored()
        return (store and store.query(query, feed=feed.table).item()) or ""

    def has(self, feed: Feed, latest: str, stamp: str | None) -> bool:
        """Whether this release is stored, with nothing imported over it since."""
        if self.force or stamp is None or (store := self.stored()) is None:
            return False
        values = feed._asdict() | {"latest": latest, "stamp": stamp}
        return store.query(sql("store/same_release"), **values).height > 0

    def checked(self, download: Download) -> Download:
        """Raise unless a download is sound in itself."""
        self.weigh(download.feed, findings(download))
        # A dataset's own deaths are compared when they are stored, in the writer's little memory.
        if download.feed.essential:
            return download
        return self.compared(download, comparison.stored_totals(self.stored(), download.feed))

    def compared(self, download: Download, stored_totals: pl.DataFrame) -> Download:
        """Raise unless a download is a plausible revision of its table's stored totals."""
        return self._accepted(download, comparison.against_totals(stored_totals, download))

    def _accepted(self, download: Download, differences: Differences) -> Download:
        """What may be stored of a download that differs so from its table's earlier release."""
        if not self.force:
            download = holding_back.without_doubtful(download, differences, self.stored())
        if doubts := download.held_back:
            self.tell(lambda now: replace(now, overridable=True))
            for sentence in holding_back.sentences(download.feed, doubts):
                self.note(sentence)
            differences = differences.of(differences.regions - doubts.causes.keys())
        self.weigh(download.feed, differences.findings())
        return download

    def weigh(self, feed: Feed, found: Iterable[Finding]) -> None:
        found = list(found)
        grave = [finding.text for finding in found if finding.grave]
        if grave and not self.force:
            self.tell(lambda now: replace(now, overridable=True))
            raise Refused(feed, together(grave))
        for text, was_grave in found:
            self.note(
                say("update.overridden" if was_grave else "update.warning", feed=feed, text=text)
            )

    def store(self, *downloads: Download) -> None:
        """Store all of these, or none."""
        if any(download.batches for download in downloads):
            self.save([], ", ".join(one.feed.table for one in downloads), downloads)

    def save(
        self,
        batches: list[Batch],
        origin: str,
        downloads: Sequence[Download] = (),
        prepare: Callable[[Connection], None] | None = None,
    ) -> None:
        """Store any batches, and the downloads. A rollback undoes all that one run stored.

        `prepare` changes the draft before they are merged into it.
        """

        def vetted(draft: Connection, download: Download) -> Download:
            if download.feed.essential:
                differences = comparison.against_stored_deaths(draft, download)
                download = self._accepted(download, differences)
                comparison.withdraw_dropped(draft, download, next_import(draft))
            return download

        def change(draft: Connection) -> Report:
            if prepare:
                prepare(draft)
            taken = [vetted(draft, download) for download in downloads]
            logged = {note for report in self.reports for note in report.notes}
            notes = tuple(note for note in self.progress.notes if note not in logged)
            labelled = [batch for download in taken for batch in download.labelled()]
            everything = [*batches, *labelled, Batch(origin, notes=notes)]
            report = merge(draft, everything, origin=origin, kind="update")
            releases = [HeldRelease(one.feed.table, one.latest, one.stamp) for one in taken]
            doubts = {one.feed.table: one.held_back for one in taken if one.held_back}
            is_new = record(draft, releases, report.import_id, doubts)
            # A known release is downloaded again after an import. Once is enough, if it is noted.
            confirmed = not self.force and any(one.stamp for one in taken)
            if not (is_new or confirmed or report.changed):
                raise _Unchanged
            return report

        with self.heavy, suppress(_Unchanged):
            self.write(change)

    def write(self, change: Callable[[Connection], Report]) -> None:
        """Change the store. Only the first change moves the point to which a rollback returns.

        If somebody has imported a file since, the point moves again, so that undoing the update
        does not take their figures with it.
        """

        def moves_rollback_point(made: Report) -> bool:
            continues = self.progress.changed and previous_time(self.path) == self._rollback_point
            return made.changed and not continues

        report = write_frugally(self.path, change, moves_rollback_point)
        self.reports.append(report)
        if report.changed:
            self._rollback_point = previous_time(self.path)
            self.tell(lambda now: replace(now, changed=True))
