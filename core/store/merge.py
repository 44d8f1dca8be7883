"""Bringing batches into a draft of the store, and logging what changed."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import polars as pl

from ..base.i18n import Text, WarningText, say
from ..domain.batch import Batch
from ..domain.datasets import dataset_of
from ..domain.temperature_areas import TEMPERATURE, first_few
from ..domain.weeks import week_number
from ..domain.wholes import wholes
from .derive import cells_at_once, derive, in_groups
from .early_notes import early_count_notes
from .epidemics import merge_epidemics
from .gmt_areas import one_offset, stored_gmt_areas
from .history import restore_early_weeks, restore_releases, restore_revisions
from .lost_ages import lost_ages
from .measures import MEASURES, Measure
from .merge_cells import CellMerge
from .plausibility import impossible_rates, other_stations, watching_figures
from .queries import Connection, fetch, run, sql, visible
from .revisions import withdrawn
from .spellings import one_spelling
from .statements import remember
from .temperatures import merge_temperatures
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

    @property
    def warnings(self) -> list[Text]:
        """Those of the notes that say that something is probably wrong."""
        return [note for note in self.notes if isinstance(note, WarningText)]

    def sentences(self) -> list[Text]:
        counts = [say(f"import.{count.measure}", **count._asdict()) for count in self.counts]
        return [*counts, *self.notes]


def save(path: Path, batches: Iterable[Batch], *, origin: str, kind: str = "import") -> Report:
    """Store all of the batches, or nothing."""
    batches = list(batches)
    # An import that changes nothing must not use up the one step that a rollback can go back.
    simulated = kind == "simulation"
    with writing(path, simulated=simulated, keep_previous=lambda: report.changed) as connection:
        report: Report = merge(connection, batches, origin=origin, kind=kind)
    return report


def merge(connection: Connection, batches: Sequence[Batch], *, origin: str, kind: str) -> Report:
    """Add new cells, revise changed ones and withdraw contradicted ones, keeping former values."""
    restore_revisions(connection, batches)
    import_id = next_import(connection)
    restore_releases(connection, batches, import_id)
    restore_early_weeks(connection, batches)
    batches = one_spelling(connection, batches)
    names = {key: name for batch in batches for key, name in batch.names.items()}
    notes = [note for batch in batches for note in batch.notes]
    counts: list[Count] = []
    changed: set[int] = set()
    for measure in MEASURES:
        rows = _oldest_first(batches, measure)
        sizes = _register(connection, rows, names)
        disputed = left_out = 0
        for (dataset,), regions in sizes.group_by("dataset", maintain_order=True):
            cells = CellMerge(connection, measure, import_id, is_update=kind == "update")
            for some in in_groups(regions, cells_at_once(connection)):
                cells.take(_rows_of(rows, dataset, some, import_id))
            counts.append(Count(dataset, measure.name, cells.read, cells.added, cells.revised))
            notes += early_count_notes(connection, cells.early)
            changed |= cells.changed
            disputed += cells.disputed
            left_out += cells.left_out
        tallies = {"import.disputed": disputed, f"merging.left_out_{measure.name}": left_out}
        notes += [say(key, count=count) for key, count in tallies.items() if count]
    places, withdrawals = withdrawn(connection, import_id)
    changed |= places
    notes += withdrawals
    is_import = kind in ("import", "preview")  # an update has been through its own checks
    if is_import:
        with watching_figures(connection, changed) as warnings:
            derive(connection, changed)
        notes += _own_wholes(connection, counts)
        notes += warnings + lost_ages(connection, import_id) + impossible_rates(connection, changed)
    else:
        derive(connection, changed)
    news = bool(changed)
    if any(batch.epidemic is not None or batch.borders is not None for batch in batches):
        days, remarks = merge_epidemics(connection, batches, import_id)
        counts += map(Count._make, days)
        notes += remarks
        news |= any(count.added or count.revised for count in counts)
    if days_read := [batch.temperatures for batch in batches if batch.temperatures is not None]:
        in_gmt = stored_gmt_areas(connection)
        with one_offset(connection, batches, import_id) as replacements:
            done = merge_temperatures(connection, pl.concat(days_read), import_id)
        counts.append(Count(TEMPERATURE, "daily_temperature", done.read, done.added, done.revised))
        notes += replacements + done.notes
        news |= done.changed or stored_gmt_areas(connection) != in_gmt
        notes += other_stations(connection, import_id) if is_import else []
        if is_import and fetch(connection, "from deaths limit 1").is_empty():
            notes.append(say("temperature_data.no_deaths"))
    remember(connection, batches)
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


def _own_wholes(connection: Connection, counts: Sequence[Count]) -> list[Text]:
    """After deaths of the user's own regions, a note on each that is the whole of others."""
    own = dataset_of("any")
    if not any((count.dataset, count.measure) == (own.name, "deaths") for count in counts):
        return []
    found = wholes(fetch(connection, sql("store/comparable_deaths"), dataset=own.name))
    return [
        say("merging.whole", region=whole, parts=first_few([*map(own.region_name, parts)]))
        for whole, parts in found.items()
    ]


def _oldest_first(batches: Sequence[Batch], measure: Measure) -> pl.DataFrame:
    """All rows of a measure. The batch that reaches the latest date counts as the newest."""
    frames: list[pl.DataFrame] = [getattr(batch, measure.name) for batch in (Batch(""), *batches)]
    reach = pl.col("date") if measure.time == ("date",) else week_number()
    frames.sort(key=lambda rows: rows.select(reach.max().cast(pl.Int32)).item() or 0)
    return pl.concat(frames, how="diagonal", rechunk=False)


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


def _rows_of(
    rows: pl.DataFrame, dataset: str, regions: pl.DataFrame, import_id: int
) -> pl.DataFrame:
    """Some regions' rows by `place`, with their origin. A file has no `feed` or `layer`."""
    places = regions.select(pl.col("region").cast(pl.Categorical), "place")
    wanted = (pl.col("dataset") == dataset) & pl.col("region").is_in(places["region"].implode())
    return (
        rows.filter(wanted)
        .join(places, on="region", maintain_order="left")
        .drop("dataset", "region")
        .with_columns(
            feed=pl.coalesce(pl.col("^feed$"), pl.lit("", pl.Categorical)),
            layer=pl.coalesce(pl.col("^layer$"), pl.lit(0, pl.Int16)),
            import_id=pl.lit(import_id, pl.Int32),
        )
    )
