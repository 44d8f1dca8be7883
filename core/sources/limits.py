"""How large a file may be. Eurostat's largest table of ours is about 120 MB as TSV."""

from ..base.errors import BadRequest

LIMITS = {
    "size": 500_000_000,
    "momo": 2_000_000_000,  # read in pieces, packed or not; it grows by some 60 MB a year
    "unpacked": 1_000_000_000,
    "growth": 200,
    "line": 2_000_000,
    "rows": 20_000_000,
    "unfolded": 20_000_000,  # rows, once a wide table has one for each figure
    "filled": 20_000_000,  # rows, once those that were not written are zeros
    "columns": 1_000,
    "cells": 200_000_000,
    "json": 200_000_000,
    "values": 10_000_000,
    "files": 2_000,
    "regions": 5_000,
}
HARMLESS_BYTES = 10_000_000
_HARMLESS_CELLS = 5_000_000


def check(what: str, amount: int) -> None:
    limit = LIMITS[what]
    if amount > limit:
        raise BadRequest(f"file.limit.{what}", limit=limit, megabytes=limit / 1e6)


def check_growth(size: int, packed: int, harmless: int = HARMLESS_BYTES) -> None:
    """Real tables unpack to some tens of times their size. Far more would only fill the memory."""
    check("unpacked", size)
    if size > harmless:
        check("growth", size // max(packed, 1))


def check_cells(cells: int, size: int) -> None:
    """A table is loaded as a full rectangle, though its `size` in bytes may fill little of it."""
    check("cells", cells)
    if cells > max(2 * size, _HARMLESS_CELLS):
        raise BadRequest("file.limit.empty_cells", limit=_HARMLESS_CELLS)


def check_lines(text: bytes) -> None:
    """By probing for line ends. A line somewhat over the limit can pass, but none twice as long."""
    limit = LIMITS["line"]
    for start in range(0, len(text) - limit, limit):
        if all(text.find(end, start, start + limit) < 0 for end in (b"\n", b"\r")):
            check("line", limit + 1)
