"""Importing files: find them, recognise them by content, store all or nothing."""

import os
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ..base.errors import MonitorError
from ..base.settings import store_path
from ..domain.batch import Batch, joined
from ..sources import detect, limits
from ..sources.parsing.text import quoted
from ..sources.parsing.unpacking import is_bystander, unpacked
from ..store.merge import Report, save
from .snapshots import reading as snapshots


def import_files(
    *paths: str | os.PathLike[str], store: str | os.PathLike[str] | None = None
) -> Report:
    """Import files, and all files within folders, into the store."""
    given = [Path(path) for path in paths]
    files = dict.fromkeys(snapshots.manifest_of(file) or file for file in _files(given))
    with ThreadPoolExecutor(2) as readers:  # more would cost memory, and gain little
        batches = [batch for some in readers.map(read_path, files) for batch in some]
    origin = ", ".join(quoted(path.resolve().name, 200) for path in given)
    return save(Path(store).resolve() if store else store_path(), batches, origin=origin)


def read_file(content: bytes, name: str) -> Batch:
    """Everything in a file of any known format, packed or not."""
    return joined(read_batches(content, name), name)


def read_batches(content: bytes, name: str) -> list[Batch]:
    """A batch for each file within an archive and each sheet within a workbook."""
    batches: list[Batch] = []
    within = name
    try:
        if snapshot := snapshots.read_zip(content):
            return snapshot
        for part, within in unpacked(content, name):
            found = list(detect.read(part, quoted(within, 200)))
            if all(batch.is_empty for batch in found):
                notes = [note for batch in found for note in batch.notes]
                raise MonitorError("file.nothing_left" if notes else "file.no_rows", why=notes[:1])
            batches += found
            within = name
        if not batches:
            raise MonitorError("file.empty")
    except MonitorError as error:
        raise _refused(within, error) from error
    return batches


def read_path(file: Path) -> list[Batch]:
    try:
        if snapshots.manifest_of(file) == file:
            return snapshots.read_folder(file.parent)
        limits.check("size", file.stat().st_size)
        content = file.read_bytes()
    except OSError as error:
        raise _refused(file.name, MonitorError("file.unreadable", cause=error.strerror)) from error
    except MonitorError as error:
        raise _refused(file.name, error) from error
    return read_batches(content, file.name)


def _refused(name: str, error: MonitorError) -> MonitorError:
    return MonitorError("file.refused", name=quoted(name, 200), cause=error.text)


def _files(paths: Iterable[Path]) -> Iterator[Path]:
    for path in paths:
        if os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on a name that is too long
            yield path
            continue
        inside = sorted(path.rglob("*")) if os.path.isdir(path) else []  # noqa: PTH112
        found = [
            file for file in inside if file.is_file() and not is_bystander(file.relative_to(path))
        ]
        if not found:
            raise MonitorError("file.not_found", path=path)
        yield from found
