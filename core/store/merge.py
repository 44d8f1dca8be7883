"""Bringing batches into a draft of the store, and logging what changed."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import polars as pl

from ..base.i18n import Text, say
from ..domain.batch import Batch
from .cells import MEASURES, Measure, changes, one_a_cell
from .derive import cells_at_once, derive, in_groups
from .epidemics import merge_epidemics
from .precedence import give_way, withdrawn
from .queries import Connection, fetch, run, visible
from .spellings import one_spelling
from .writer import writing


class Count(NamedTuple):
    dataset: str
    measure: str
    read: int
    added: int
    revised: int


@dataclass(frozen=True)
class Report:
    """What an import read and changed."""

    import_id: int
    origins: tuple[str, ...]
    counts: tuple[Count, ...]
    notes: tuple[Text, ...]
    changed: bool = True

    def sentences(self) -> list[Text]:
        counts = [say(f"import.{count.measure}", **count._asdict()) for count in self.counts]
        return [*counts, *self.notes]


def save(path: Path, batches: Iterable[Batch], *, origin: str, kind: str = "import") -> Report:
    """Store all of the batches, or nothing."""
    batches = list(batches)
    with writing(path, simulated=kind == "simulation") as connection:
        return merge(connection, batches, origin=origin, kind=kind)


def merge(connection: Connection, batches: Sequence[Batch], *, origin: str, kind: str) -> Report:
    """Add new cells and revise changed ones, keeping their former values.

    Only cells that give way to a better source are removed, and their values are kept too.
    """
    import_id = next_import(connection)
    batches = one_spelling(connection, batches)
    names = {key: name for batch in batches for key, name in batch.names.items()}
    notes = [note for batch in batches for note in batch.notes]
    counts: list[Count] = []
    changed: set[int] = set()
    disputed = 0
    for measure in MEASURES:
        rows = _oldest_first(batches, measure)
        rows, left_out = give_way(connection, rows, measure, import_id, official=kind == "update")
        notes += left_out
        sizes = _register(connection, rows, names)
        for (dataset,), regions in sizes.group_by("dataset", maintain_order=True):
            read = added = revised = 0
            for some in in_groups(regions, cells_at_once(connection)):
                cells, repeats = one_a_cell(_rows_of(rows, dataset, some), measure)
                new = changes(connection, cells, measure)
                _write(connection, new, measure, import_id)
                changed.update(new["place"].unique())
                disputed += repeats
                read += cells.height
                added += new["id"].null_count()
                revised += int((new["former"] != new[measure.name]).sum())
            counts.append(Count(dataset, measure.name, read, added, revised))
    if disputed:
        notes.append(say("import.disputed", count=disputed))
    places, withdrawals = withdrawn(connection, import_id)
    changed |= places
    notes += withdrawals
    if kind != "preview":  # which is thrown away
        derive(connection, changed)
    news = bool(changed)
    if any(batch.epidemic is not None or batch.borders is not None for batch in batches):
        tallies, remarks = merge_epidemics(connection, batches, import_id)
        counts += map(Count._make, tallies)
        notes += remarks
        news |= any(count.added or count.revised for count in counts)
    origins = tuple(batch.origin for batch in batches)
    report = Report(import_id, origins, tuple(counts), tuple(dict.fromkeys(notes)), news)
    log(connection, report, origin=origin, kind=kind)
    return report


def next_import(connection: Connection) -> int:
    return int(fetch(connection, "select coalesce(max(import_id), 0) + 1 from imports").item())


def log(connection: Connection, report: Report, *, origin: str, kind: str) -> None:
    run(
        connection,
        "insert into imports values ($id, $now, $kind, $origin, $en, $es)",
        id=report.import_id,
        now=dt.datetime.now(dt.UTC).replace(tzinfo=None),
        kind=kind,
        origin=origin,
        en=[note.en for note in report.notes],
        es=[note.es for note in report.notes],
    )
    for count in report.counts:
        run(
            connection,
            "insert into import_counts values ($id, $dataset, $measure, $read, $added, $revised)",
            id=report.import_id,
            **count._asdict(),
        )


def _oldest_first(batches: Sequence[Batch], measure: Measure) -> pl.DataFrame:
    """All rows of a measure. The batch that reaches the latest date counts as the newest."""
    frames: list[pl.DataFrame] = [getattr(batch, measure.name) for batch in (Batch(""), *batches)]
    frames.sort(key=lambda rows: rows.select(measure.period.max()).item() if rows.height else 0)
    return pl.concat(frames, rechunk=False)


def _register(
    connection: Connection, rows: pl.DataFrame, names: dict[tuple[str, str], str]
) -> pl.DataFrame:
    """List the rows' regions in the store, and return `dataset, region, place, cells`."""
    sizes = rows.group_by("dataset", "region").len("cells")
    known = fetch(connection, "select dataset, region, name, place from regions").rows()
    table = {(dataset, region): (name, place) for dataset, region, name, place in known}
    listed = []
    for dataset, region, cells in sorted(sizes.rows()):
        name, place = table.setdefault((dataset, region), (None, len(table) + 1))
        listed.append((dataset, region, names.get((dataset, region), name), place, cells))
    text = dict.fromkeys(("dataset", "region", "name"), pl.String())
    regions = pl.DataFrame(listed, text | {"place": pl.Int32(), "cells": pl.Int64()}, orient="row")
    with visible(connection, listed=regions.drop("cells")):
        run(connection, "insert or replace into regions by name from listed")
    return regions.drop("name")


def _rows_of(rows: pl.DataFrame, dataset: str, regions: pl.DataFrame) -> pl.DataFrame:
    places = regions.select(pl.col("region").cast(pl.Categorical), "place")
    wanted = (pl.col("dataset") == dataset) & pl.col("region").is_in(places["region"].implode())
    return rows.filter(wanted).join(places, on="region", maintain_order="left")


def _write(connection: Connection, rows: pl.DataFrame, measure: Measure, import_id: int) -> None:
    name, key, marks = measure.name, ", ".join(measure.key), ", ".join(measure.marks)
    with visible(connection, changes=rows, replaced=rows.drop_nulls("id")):
        run(
            connection,
            f"""delete from {name} where rowid in (select id from replaced);
            insert into {name} by name select {key}, {name}, {marks} from changes;
            insert into revisions by name
            select {import_id} as import_id, '{name}' as measure, {key},
                former, {name} as revised, former_source
            from replaced where former <> {name}""",
        )
