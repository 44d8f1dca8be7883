"""Taking files out of gzip and zip, within the limits."""

import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePath
from typing import IO

from ...base.errors import BadRequest
from .. import limits
from .text import is_json

DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
)
_DEEPEST = 3
_NOT_TEXT = (b"\x1f\x8b", b"PK", b"PAR1", b"\xd0\xcf")
_BYSTANDER = re.compile(
    r"\.|~\$|__macosx$|thumbs\.db$|desktop\.ini$|(readme|licen[cs]e|l[eé]eme)\b"
)


def is_bystander(path: PurePath) -> bool:
    """Whether a path within a folder or an archive is one of those that travel with data."""
    return any(_BYSTANDER.match(part.lower()) for part in path.parts if part != "..")


def unpacked(content: bytes, name: str) -> Iterator[tuple[bytes, str]]:
    """Each file within, with its name. A workbook, like a file that is not packed, is itself."""
    limits.check("size", len(content))
    yield from _Unpacker(len(content)).files(content, name, _DEEPEST)


def is_zip(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


class _Unpacker:
    """Counts across all layers, so that archives within archives share one allowance."""

    def __init__(self, packed: int) -> None:
        self.packed = packed
        self.size = self.members = 0

    def files(self, content: bytes, name: str, layers: int) -> Iterator[tuple[bytes, str]]:
        if layers < 0:
            raise BadRequest("file.nested")
        if content.startswith(b"\x1f\x8b"):
            yield from self.files(self._gunzip(content), name, layers - 1)
        elif is_zip(content):
            yield from self._unzip(content, name, layers)
        else:
            yield content, name

    def _gunzip(self, content: bytes) -> bytes:
        # Measured first and kept nowhere, since gzip does not state its size reliably.
        before = self.size
        with _undamaged(), gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
            for piece in _checked_pieces(stream):
                self._count(len(piece))
            stream.seek(0)
            return stream.read(self.size - before)

    def _unzip(self, content: bytes, name: str, layers: int) -> Iterator[tuple[bytes, str]]:
        with _undamaged():
            archive = zipfile.ZipFile(io.BytesIO(content))
        self._count(sum(member.file_size for member in archive.infolist()))
        self.members += len(archive.infolist())
        limits.check("files", self.members)
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            yield content, name
            return
        for member in archive.infolist():
            if not member.is_dir() and not is_bystander(PurePath(member.filename)):
                with _undamaged(), archive.open(member) as stream:
                    if member.file_size > limits.HARMLESS_BYTES:
                        deque(_checked_pieces(stream), maxlen=0)
                        stream.seek(0)
                    inner = stream.read(member.file_size)
                yield from self.files(inner, f"{name}/{member.filename}", layers - 1)

    def _count(self, size: int) -> None:
        self.size += size
        limits.check_growth(self.size, self.packed)


def _checked_pieces(stream: IO[bytes] | gzip.GzipFile) -> Iterator[bytes]:
    """A stream in pieces, refused as soon as it shows that it would be refused once in memory."""
    start = piece = stream.read(4 * limits.LIMITS["line"])
    size = lines = 0
    while piece:
        size, lines = size + len(piece), lines + piece.count(b"\n")
        yield piece
        if is_json(start):
            limits.check("json", size)
        elif not start.startswith(_NOT_TEXT):
            limits.check_lines(piece)
            limits.check("rows", lines - 1)
        piece = stream.read(len(start))


@contextmanager
def _undamaged() -> Iterator[None]:
    try:
        yield
    except DAMAGE as error:
        raise BadRequest("file.damaged") from error
