"""How much a workbook or a Parquet file holds, found before it is loaded.

Both keep a repeated text once, so their own size says little.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from .. import limits

_PIECE = 1 << 22
_BYTES_A_CELL = 3
# Parquet packs honest tables far more tightly than zip does.
_HARMLESS_PARQUET = 5 * limits.HARMLESS_BYTES
_SHARED = re.compile(rb"""t=["']s["'][^>]*>\s*<(?:\w+:)?v>(\d{1,9})<""")
_XLS_TEXT_CELL = b"\xfd\x00\x0a\x00"


def check_parquet(content: bytes) -> None:
    from pyarrow import parquet

    described = parquet.read_metadata(io.BytesIO(content))
    limits.check("rows", described.num_rows)
    limits.check("columns", described.num_columns)
    groups = map(described.row_group, range(described.num_row_groups))
    chunks = [group.column(number) for group in groups for number in range(group.num_columns)]
    cells = sum(chunk.num_values for chunk in chunks)
    limits.check("cells", cells)
    size = cells * _BYTES_A_CELL
    pages = sum(chunk.total_uncompressed_size for chunk in chunks)
    limits.check_growth(max(size, pages), len(content), _HARMLESS_PARQUET)
    # Read as dictionaries, repeated texts are not copied. Delta-encoded ones cannot be read so.
    deltas = {c.path_in_schema for c in chunks if any("DELTA" in name for name in c.encodings)}
    texts = {c.path_in_schema for c in chunks if c.physical_type == "BYTE_ARRAY"}
    file = parquet.ParquetFile(io.BytesIO(content), read_dictionary=[*(texts - deltas)])
    for rows in file.iter_batches(128 if texts & deltas else 65_536, columns=[*texts]):
        size += sum(map(_text_bytes, rows.columns))
        limits.check_growth(size, len(content), _HARMLESS_PARQUET)


def _text_bytes(column: Any) -> int:
    from pyarrow import compute, types

    if not types.is_dictionary(column.type):
        return int(column.nbytes)
    lengths = compute.binary_length(column.dictionary).take(column.indices)
    return int(lengths.sum().as_py() or 0)


def check_xls(content: bytes) -> None:
    """At most, every cell of text holds the longest."""
    longest = max(map(len, re.findall(rb"(?:[^\x00-\x08\xff]\x00?){100,}+", content)), default=0)
    limits.check_growth(content.count(_XLS_TEXT_CELL) * longest, len(content))


def check_zipped(content: bytes) -> None:
    """An xlsx or an ods."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    if "content.xml" in archive.namelist():
        limits.check_growth(_ods_size(archive.read("content.xml")), len(content))
        return
    lengths, size = _shared_lengths(archive), 0
    for name in filter(re.compile(r"xl/worksheets/[^/]+\.xml").fullmatch, archive.namelist()):
        width = height = 0
        for piece in _pieces(archive, name):
            used = [
                number for found in _SHARED.findall(piece) if (number := int(found)) < len(lengths)
            ]
            size += sum(lengths[number] for number in used)
            limits.check_growth(size, len(content))
            for letters in set(re.findall(rb' r="([A-Z]{1,3})[0-9]+"[^/>]*>', piece)):
                places = enumerate(reversed(letters))
                width = max(width, sum((code - 64) * 26**n for n, code in places))
            filled = piece[: piece.rfind(b"c>") + 1]  # rows below may be formatted, and empty
            height = max([height, *map(int, re.findall(rb'row r="([0-9]{1,9})"', filled))])
        limits.check_cells(width * height, archive.getinfo(name).file_size // 4)
        limits.check("cells", width * height * 4)  # each takes four times a CSV's memory


def _shared_lengths(archive: zipfile.ZipFile) -> list[int]:
    """The length of each text that cells refer to by number, with its markup."""
    names = [name for name in archive.namelist() if name.lower() == "xl/sharedstrings.xml"]
    texts = archive.read(names[0]) if names else b""
    starts = [found.start() for found in re.finditer(rb"<(?:\w+:)?si[ />]", texts)]
    return [end - start for start, end in zip(starts, [*starts[1:], len(texts)], strict=False)]


def _ods_size(document: bytes) -> int:
    """Its rows and cells can each say that they are repeated."""

    def times(element: bytes, what: bytes) -> int:
        found = re.search(rb'number-%b-repeated="(\d{1,12})"' % what, element)
        return int(found[1]) if found else 1

    size = 0
    for row in document.split(b"<table:table-row")[1:]:
        head, *cells = row.split(b"<table:table-cell")
        filled = sum(len(c) * times(c, b"columns") for c in cells if b"office:value" in c)
        size += filled * times(head, b"rows")
    return size


def _pieces(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    with archive.open(name) as stream:
        while piece := stream.read(_PIECE):
            yield piece
