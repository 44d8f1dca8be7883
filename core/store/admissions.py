"""Bringing hospital admissions into a draft of the store."""

from collections.abc import Sequence

import polars as pl

from ..base.i18n import Text, warning
from ..domain.admissions import RESPIRATORY
from ..domain.weeks import Week, week_number
from .queries import Connection, fetch, visible
from .report import Count
from .side_series import ADMISSION_SERIES, merge_values


def merge_admissions(
    connection: Connection, files: Sequence[pl.DataFrame], import_id: int
) -> tuple[Count, list[Text]]:
    """Add new weeks and revise changed ones. Where files differ, the one that goes further wins."""
    rows = pl.concat(sorted(files, key=_newest)).unique(ADMISSION_SERIES.key, keep="last")
    stored = fetch(connection, "select indicator, year, week from admissions")
    stored = stored.join(rows, on="indicator", how="semi")
    with visible(connection, brought=rows):
        added, revised = merge_values(connection, ADMISSION_SERIES, import_id)
    notes: list[Text] = []
    if revised and _newest(rows) < _newest(stored):
        ends = {"last": _newest(rows), "stored": _newest(stored)}
        notes.append(warning("admissions.older_release", **ends))
    return Count(RESPIRATORY, "admissions", rows.height, added, revised), notes


def _newest(rows: pl.DataFrame) -> Week:
    return Week.numbered(rows.select(week_number().max()).item())
