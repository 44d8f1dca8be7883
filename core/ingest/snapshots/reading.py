"""Finding snapshots among the files that are imported."""

import io
import zipfile
from contextlib import suppress
from pathlib import Path

from ...base.errors import BadRequest
from ...domain.batch import Batch
from . import manifest
from .manifest import Manifest
from .tables import FILE, REPORT


def manifest_of(file: Path) -> Path | None:
    """The manifest of the snapshot that this file is part of, if it is."""
    beside = file.with_name(manifest.NAME)
    if file == beside or FILE.fullmatch(file.name) or REPORT.fullmatch(file.name):
        with suppress(OSError), beside.open("rb") as stream:
            return beside if manifest.recognises(stream.read(200)) else None
    return None


def read_folder(folder: Path) -> list[Batch]:
    def content_of(name: str) -> bytes:
        try:
            return (folder / name).read_bytes()
        except OSError as error:
            raise BadRequest("snapshot.missing", name=name) from error

    return Manifest.parse(content_of(manifest.NAME)).batches(content_of)


def read_zip(content: bytes) -> list[Batch] | None:
    """None unless this is a zipped snapshot."""
    if not content.startswith(b"PK"):
        return None
    try:
        names = zipfile.ZipFile(io.BytesIO(content)).namelist()
    except (zipfile.BadZipFile, ValueError, OSError, RuntimeError):
        return None
    if not any(name.rpartition("/")[2] == manifest.NAME for name in names):
        return None
    content_of = manifest.unzipping(content)
    listed = content_of(manifest.NAME)
    return Manifest.parse(listed).batches(content_of) if manifest.recognises(listed) else None
