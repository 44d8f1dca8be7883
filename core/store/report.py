"""What an import read and changed, and its entry in the store's history."""

import datetime as dt
from dataclasses import dataclass
from typing import NamedTuple

from ..base.i18n import Text, WarningText, say
from .queries import Connection, fetch, run


class Count(NamedTuple):
    """How many cells of one dataset and measure an import read, added and revised."""

    dataset: str
    measure: str
    read: int
    added: int
    revised: int


@dataclass(frozen=True)
class Report:
    """What an import read and changed."""

    import_id: int
    origins: tuple[str, ...]
    counts: tuple[Count, ...]
    notes: tuple[Text, ...]
    changed: bool = True

    @property
    def warnings(self) -> list[Text]:
        """Those of the notes that say that something is probably wrong."""
        return [note for note in self.notes if isinstance(note, WarningText)]

    def sentences(self) -> list[Text]:
        counts = [say(f"import.{count.measure}", **count._asdict()) for count in self.counts]
        return [*counts, *self.notes]


def next_import(connection: Connection) -> int:
    return int(fetch(connection, "select coalesce(max(import_id), 0) + 1 from imports").item())


def log_import(connection: Connection, report: Report, *, origin: str, kind: str) -> None:
    """Record the import with its notes and counts, for the history of the store."""
    run(
        connection,
        "insert into imports values ($id, $now, $kind, $origin, $en, $es)",
        id=report.import_id,
        now=dt.datetime.now(dt.UTC).replace(tzinfo=None),
        kind=kind,
        origin=origin,
        en=[note.en for note in report.notes],
        es=[note.es for note in report.notes],
    )
    for count in report.counts:
        run(
            connection,
            "insert into import_counts values ($id, $dataset, $measure, $read, $added, $revised)",
            id=report.import_id,
            **count._asdict(),
        )
