"""Importing files: find them, recognise them by content, store all or nothing."""

import io
import os
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path
from typing import BinaryIO

from ..base.arguments import one_of
from ..base.errors import BadRequest
from ..base.i18n import say
from ..base.settings import store_path
from ..domain.batch import Batch, Reading, joined
from ..domain.datasets import DATASETS
from ..domain.stated_reading import UNSTATED, StatedReading
from ..sources import containers, detect, limits
from ..sources.parsing import faults
from ..sources.parsing.text import quoted
from ..sources.parsing.unpacking import is_bystander, unpacked
from ..store.merge import save
from ..store.report import Report
from .advice import with_commands
from .review import Review, review
from .snapshots import reading as snapshots

_SLOW_BYTES = 100_000_000


def import_files(
    *paths: str | os.PathLike[str],
    store: str | os.PathLike[str] | None = None,
    dataset: str | None = None,
    reading: StatedReading = UNSTATED,
) -> Report:
    """Import files, and all files within folders, into the store.

    Plain tables go to the `dataset`, if one is named. A file that belongs to another is refused.
    A stated `reading` is of every file.
    """
    batches = _read_all(paths, dataset, reading)
    origin = ", ".join(quoted(Path(path).resolve().name, 200) for path in paths)
    return save(Path(store).resolve() if store else store_path(), batches, origin=origin)


def review_files(
    *paths: str | os.PathLike[str],
    store: str | os.PathLike[str] | None = None,
    dataset: str | None = None,
    reading: StatedReading = UNSTATED,
) -> Review:
    """What `import_files` would understand and change. Nothing is stored."""
    batches = _read_all(paths, dataset, reading)
    return review(Path(store).resolve() if store else store_path(), batches)


def read_file(content: bytes, name: str) -> Batch:
    """Everything in a file of any known format, packed or not."""
    return joined(read_batches(content, name), name)


def read_batches(
    content: bytes, name: str, dataset: str | None = None, reading: StatedReading = UNSTATED
) -> list[Batch]:
    """A batch for each file within an archive and each sheet within a workbook."""
    batches: list[Batch] = []
    within = name
    try:
        if snapshot := snapshots.read_zip(content):
            return _of_provider(snapshot, dataset, reading)
        if large := detect.read_large(io.BytesIO(content), len(content), quoted(name, 200)):
            return _of_provider([large], dataset, reading)
        for part, within in unpacked(content, name):
            found = _all_in(
                dataset, list(containers.read(part, quoted(within, 200), dataset, reading))
            )
            if all(batch.is_empty for batch in found):
                notes = [note for batch in found for note in batch.notes]
                raise BadRequest("file.nothing_left" if notes else "file.no_rows", why=notes[-1:])
            batches += found
            within = name
        if not batches:
            raise BadRequest("file.empty")
    except BadRequest as error:
        raise _refused(within, error) from error
    return batches


def read_path(
    file: Path, dataset: str | None = None, reading: StatedReading = UNSTATED
) -> list[Batch]:
    try:
        if snapshots.manifest_of(file) == file:
            return _of_provider(snapshots.read_folder(file.parent), dataset, reading)
        size = file.stat().st_size
        with _opened(file, size) as stream:
            if large := detect.read_large(stream, size, quoted(file.name, 200)):
                return _of_provider([large], dataset, reading)
        limits.check("size", size)
        content = file.read_bytes()
    except OSError as error:
        raise _refused(file.name, BadRequest("file.unreadable", cause=error.strerror)) from error
    except BadRequest as error:
        raise _refused(file.name, error) from error
    read = partial(read_batches, content, file.name, dataset)
    try:
        return read(reading)
    except faults.Unclear as refusal:
        raise with_commands(refusal, file, dataset, reading, read) from refusal


def _opened(file: Path, size: int) -> AbstractContextManager[BinaryIO]:
    """With a progress bar on standard error, if the file is large."""
    if size < _SLOW_BYTES:
        return file.open("rb")
    from rich import console, progress

    errors = console.Console(stderr=True)
    return progress.open(file, "rb", description="Reading", console=errors, transient=True)


def _read_all(
    paths: Iterable[str | os.PathLike[str]], dataset: str | None, reading: StatedReading
) -> list[Batch]:
    dataset = None if dataset is None else one_of(dataset, DATASETS)
    files = dict.fromkeys(snapshots.manifest_of(file) or file for file in _files(map(Path, paths)))
    with ThreadPoolExecutor(2) as readers:  # more would cost memory, and gain little
        found = readers.map(lambda file: read_path(file, dataset, reading), files)
        return [batch for some in found for batch in some]


def _of_provider(batches: list[Batch], dataset: str | None, reading: StatedReading) -> list[Batch]:
    """The batches of a snapshot or of MoMo's file, to which no stated reading applies."""
    for batch in batches:
        detect.refuse_stated(
            reading, (batch.reading or Reading(say("file.format.snapshot"))).format
        )
    return _all_in(dataset, batches)


def _all_in(dataset: str | None, batches: list[Batch]) -> list[Batch]:
    """The batches, unless their format puts them elsewhere than the user asks."""
    for batch in batches if dataset else ():
        if batch.epidemic is not None or batch.borders is not None:
            raise BadRequest("file.no_dataset", dataset=dataset)
        found = {*batch.deaths["dataset"].unique(), *batch.population["dataset"].unique()}
        if found - {dataset}:
            raise BadRequest("file.own_dataset", dataset=dataset, its=sorted(found))
    return batches


def _refused(name: str, error: BadRequest) -> BadRequest:
    return faults.within(error, "file.refused", name=quoted(name, 200))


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
            raise BadRequest("file.not_found", path=path)
        yield from found
