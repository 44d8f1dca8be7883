"""One step back: the store as it was before the last change."""

import datetime as dt
from contextlib import suppress
from pathlib import Path

from ..base.errors import NoData
from .reader import why_unreadable
from .schema import StoreDamaged
from .writer import between_updates, locked, previous_path, rename_over, second_name


def previous_time(path: Path) -> dt.datetime | None:
    """When the store that a rollback would bring back was written, if there is one."""
    with suppress(OSError):
        return dt.datetime.fromtimestamp(previous_path(path).stat().st_mtime, dt.UTC)
    return None


def roll_back(path: Path) -> None:
    """Exchange the store and the previous one, so that a second rollback undoes the first.

    A damaged store can be rolled back too, and is kept as the previous one. A running update
    cannot: its remaining tables would be stored on top of the older version.
    """
    previous = previous_path(path)
    with between_updates(path), locked(path):
        if not previous.exists():
            raise NoData("rollback.none")
        if reason := why_unreadable(previous):
            raise reason
        if not path.exists():
            rename_over(previous, path)
            return
        if (reason := why_unreadable(path)) and not isinstance(reason, StoreDamaged):
            raise reason
        with second_name(path) as leaving:
            rename_over(previous, path)
            rename_over(leaving, previous)
