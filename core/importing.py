"""Importing files: find them, recognise them by content, store all or nothing."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from .errors import MonitorError
from .settings import store_path
from .sources import eurostat_tsv, plain
from .sources.batch import Batch
from .store.merge import Report, save


def import_files(
    *paths: str | os.PathLike[str], store: str | os.PathLike[str] | None = None
) -> Report:
    """Import files, and all files within folders, into the store."""
    given = [Path(path) for path in paths]
    batches = (read_file(file.read_bytes(), file.name) for file in list(_files(given)))
    origin = ", ".join(path.resolve().name for path in given)
    return save(Path(store).resolve() if store else store_path(), batches, origin=origin)


def read_file(content: bytes, name: str) -> Batch:
    text = content.decode("utf-8-sig", errors="replace")
    try:
        for reader in (eurostat_tsv, plain):
            if reader.recognises(text):
                batch: Batch = reader.read(text, name)
                return batch
        raise MonitorError("file.unknown")
    except MonitorError as error:
        raise MonitorError("file.refused", name=name, cause=error.text) from error


def _files(paths: Iterable[Path]) -> Iterator[Path]:
    for path in paths:
        found = [path] if path.is_file() else sorted(filter(Path.is_file, path.rglob("[!.]*")))
        if not found:
            raise MonitorError("file.not_found", path=path)
        yield from found
