"""Bringing batches into a draft of the store, and logging what changed."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import polars as pl

from ..base.i18n import Text, say
from ..domain.batch import Batch
from ..domain.datasets import dataset_of
from ..domain.temperature_areas import TEMPERATURE, first_few
from ..domain.weeks import week_number
from ..domain.wholes import wholes
from .admissions import merge_admissions
from .derive import batches_of_regions, cells_per_batch, derive
from .early_notes import early_count_notes
from .epidemics import merge_epidemics
from .gmt_areas import one_offset, stored_gmt_areas
from .history import restore_early_weeks, restore_releases, restore_revisions
from .lost_ages import lost_ages
from .measures import MEASURES, Measure
from .merge_cells import CellMerge
from .plausibility import impossible_rates, other_stations, watching_figures
from .queries import Connection, fetch, run, sql, visible
from .report import Count, Report, log_import, next_import
from .revisions import withdrawn
from .spellings import one_spelling
from .statements import save_statements
from .temperatures import merge_temperatures
from .writer import writing


class _Outcome(NamedTuple):
    """What merging one kind of data did."""

    counts: Sequence[Count] = ()
    notes: Sequence[Text] = ()
    changed: bool = False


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
    is_import = kind in ("import", "preview")  # an update has been through its own checks
    parts = [
        _merge_counts(
            connection, batches, import_id, is_import=is_import, is_update=kind == "update"
        ),
        _merge_epidemic_reports(connection, batches, import_id),
        _merge_daily_temperatures(connection, batches, import_id, is_import=is_import),
        _merge_weekly_admissions(connection, batches, import_id),
    ]
    save_statements(connection, batches)
    origins = tuple(batch.origin for batch in batches)
    counts = tuple(count for part in parts for count in part.counts)
    notes = [note for batch in batches for note in batch.notes]
    notes += [note for part in parts for note in part.notes]
    changed = any(part.changed for part in parts)
    report = Report(import_id, origins, counts, tuple(dict.fromkeys(notes)), changed)
    log_import(connection, report, origin=origin, kind=kind)
    return report


def _merge_counts(
    connection: Connection,
    batches: Sequence[Batch],
    import_id: int,
    *,
    is_import: bool,
    is_update: bool,
) -> _Outcome:
    """Merge the deaths and the population, and derive `weekly` anew for the places that changed."""
    names = {key: name for batch in batches for key, name in batch.names.items()}
    counts: list[Count] = []
    notes: list[Text] = []
    changed: set[int] = set()
    for measure in MEASURES:
        rows = _oldest_first(batches, measure)
        sizes = _register_regions(connection, rows, names)
        disputed = left_out = 0
        for (dataset,), regions in sizes.group_by("dataset", maintain_order=True):
            cells = CellMerge(connection, measure, import_id, is_update)
            for some in batches_of_regions(regions, cells_per_batch(connection)):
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
    if is_import:
        with watching_figures(connection, changed) as warnings:
            derive(connection, changed)
        notes += _notes_on_wholes(connection, counts)
        notes += warnings + lost_ages(connection, import_id) + impossible_rates(connection, changed)
    else:
        derive(connection, changed)
    return _Outcome(counts, notes, bool(changed))


def _merge_epidemic_reports(
    connection: Connection, batches: Sequence[Batch], import_id: int
) -> _Outcome:
    tallies, notes = merge_epidemics(connection, batches, import_id)
    counts = list(map(Count._make, tallies))
    return _Outcome(counts, notes, any(count.added or count.revised for count in counts))


def _merge_daily_temperatures(
    connection: Connection, batches: Sequence[Batch], import_id: int, *, is_import: bool
) -> _Outcome:
    days = [batch.temperatures for batch in batches if batch.temperatures is not None]
    if not days:
        return _Outcome()
    in_gmt = stored_gmt_areas(connection)
    with one_offset(connection, batches, import_id) as replacements:
        done = merge_temperatures(connection, pl.concat(days), import_id)
    notes = replacements + done.notes
    if is_import:
        notes += other_stations(connection, import_id)
        if fetch(connection, "from deaths limit 1").is_empty():
            notes.append(say("temperature_data.no_deaths"))
    count = Count(TEMPERATURE, "daily_temperature", done.read, done.added, done.revised)
    return _Outcome([count], notes, done.changed or stored_gmt_areas(connection) != in_gmt)


def _merge_weekly_admissions(
    connection: Connection, batches: Sequence[Batch], import_id: int
) -> _Outcome:
    files = [batch.admissions for batch in batches if batch.admissions is not None]
    if not files:
        return _Outcome()
    count, notes = merge_admissions(connection, files, import_id)
    return _Outcome([count], notes, bool(count.added or count.revised))


def _notes_on_wholes(connection: Connection, counts: Sequence[Count]) -> list[Text]:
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


def _register_regions(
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
