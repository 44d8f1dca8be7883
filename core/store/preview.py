"""What an import would do, found by doing it to a draft that is then thrown away."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from ..domain.batch import Batch
from .merge import merge
from .queries import fetch, sql
from .report import Report
from .writer import writing


@dataclass(frozen=True)
class Preview:
    report: Report
    revisions: pl.DataFrame
    """The stored cells that would change most."""


class _Discard(Exception):
    """Ends the block of `writing` with an exception, so that its draft never takes effect."""


def preview(path: Path, batches: Sequence[Batch]) -> Preview:
    with suppress(_Discard), writing(path) as connection:
        report = merge(connection, batches, origin="", kind="preview")
        revisions = fetch(connection, sql("store/largest_revisions"), import_id=report.import_id)
        raise _Discard
    return Preview(report, revisions)
