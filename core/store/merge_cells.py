"""Bringing some regions' counts into a draft of the store."""

from dataclasses import dataclass, field

import polars as pl

from .cell_changes import Changes, changes, one_row_per_cell
from .early_changes import estimates_arriving, not_covered
from .early_weeks import (
    IS_INE_ESTIMATE,
    IS_PROVISIONAL_COUNT,
    early_slots,
    is_in_slots,
    move_early_weeks,
)
from .measures import DEATHS, Measure, stored_cells
from .queries import Connection
from .revisions import write


@dataclass
class CellMerge:
    """One import's work on a dataset's deaths or population, with what it has done so far."""

    connection: Connection
    measure: Measure
    import_id: int
    is_update: bool
    read: int = 0
    added: int = 0
    revised: int = 0
    disputed: int = 0
    """How many cells came more than once, with different counts."""
    left_out: int = 0
    """How many rows gave way to a source of a higher rank."""
    changed: set[int] = field(default_factory=set)
    """The places whose figures have to be derived again."""
    early: list[pl.DataFrame] = field(default_factory=list)
    """The `place, year, week, has_estimates` of the weeks in which it met an early count."""

    def take(self, rows: pl.DataFrame) -> None:
        """Merge all the rows of some places."""
        if self.measure is DEATHS:
            self._take_deaths(rows)
        else:
            self._apply(self._one_row_per_cell(rows))

    def _take_deaths(self, rows: pl.DataFrame) -> None:
        """Merge deaths by the usual rules, except in the weeks of Eurostat's early count."""
        moved = move_early_weeks(self.connection, rows)
        self.changed |= moved
        slots = early_slots(self.connection).filter(pl.col("place").is_in(_places(rows)))
        if slots.is_empty():
            self._apply(self._one_row_per_cell(rows))
            return
        is_estimate = is_in_slots(slots) & IS_INE_ESTIMATE
        is_count = is_in_slots(slots) & IS_PROVISIONAL_COUNT
        estimates = self._one_row_per_cell(rows.filter(is_estimate))
        others = self._one_row_per_cell(rows.filter(~is_estimate))
        counts = others.filter(is_count)
        self._apply(others.filter(~is_count))
        concerned = pl.col("place").is_in([*moved, *_places(estimates), *_places(counts)])
        if (slots := slots.filter(concerned)).height:
            self._take_early_weeks(slots, estimates, counts)

    def _take_early_weeks(
        self, slots: pl.DataFrame, estimates: pl.DataFrame, counts: pl.DataFrame
    ) -> None:
        """INE's estimates of early weeks first, and then what they leave of Eurostat's counts."""
        before = self._stored_in(slots)
        if estimates.height:
            self._write(estimates_arriving(estimates, before, is_update=self.is_update))
        stored = self._stored_in(slots)
        if (rest := not_covered(counts, stored)).height:
            rivals = stored.filter(~IS_INE_ESTIMATE)
            self._write(changes(rest, rivals, DEATHS, is_update=self.is_update))
        met = slots.filter(is_in_slots(counts) | is_in_slots(before.filter(IS_PROVISIONAL_COUNT)))
        has_estimates = is_in_slots(stored.filter(IS_INE_ESTIMATE))
        self.early.append(met.with_columns(has_estimates=has_estimates))

    def _one_row_per_cell(self, rows: pl.DataFrame) -> pl.DataFrame:
        cells, repeats = one_row_per_cell(rows, self.measure)
        self.read += cells.height
        self.disputed += repeats
        return cells

    def _apply(self, cells: pl.DataFrame) -> None:
        if cells.height:
            self._write(
                changes(cells, self._stored_around(cells), self.measure, is_update=self.is_update)
            )

    def _stored_around(self, rows: pl.DataFrame) -> pl.DataFrame:
        """The stored cells of these rows' places, from their first year or date to their last."""
        span = rows[self.measure.time[0]]
        return stored_cells(self.connection, self.measure, _places(rows), span)

    def _stored_in(self, slots: pl.DataFrame) -> pl.DataFrame:
        return self._stored_around(slots).filter(is_in_slots(slots))

    def _write(self, made: Changes) -> None:
        write(self.connection, made, self.measure, self.import_id)
        self.changed.update(_places(made.written))
        self.left_out += made.left_out
        self.added += made.written["id"].null_count()
        self.revised += int(made.written.drop_nulls("id")["changed"].sum())


def _places(rows: pl.DataFrame) -> list[int]:
    return rows["place"].unique().to_list()
