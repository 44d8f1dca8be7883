"""Which cells must give way to stronger ones: newer, or from a source of a higher rank."""

from functools import cache

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..domain.ages import ALL_AGES, UNKNOWN_AGE, with_joins
from ..domain.selection import SEXES
from .cell_grid import CellGrid, People
from .measures import POPULATION, Measure

Slots = NDArray[np.bool_]
Amounts = NDArray[np.float64]
_FAVOURED = 3
_IS_TOTAL = (pl.col("age_from") == ALL_AGES.age_from) & (pl.col("age_to") == ALL_AGES.age_to)
_TOTAL_OVER_AGES = (0, 0.01)
"""The allowance of a new population total over the stored ages, which are worth more than that."""


def giving_way_to_newer(new: pl.DataFrame, old: pl.DataFrame, measure: Measure) -> pl.DataFrame:
    """As `giving_way`, but a population's total leaves the older ages that it nearly equals."""
    leaving = giving_way(new, old, measure)
    if measure is not POPULATION or leaving.is_empty():
        return leaving
    only_totals = new.filter(_IS_TOTAL.all().over(measure.slot))
    ages = old.filter(~_IS_TOTAL).join(only_totals, on=measure.slot, how="semi")
    lenient = measure._replace(allowance=_TOTAL_OVER_AGES)
    standing = ages.join(giving_way(only_totals, ages, lenient), on=measure.slot, how="anti")
    # Ages that do not make up the whole cannot be compared, but their old total can.
    totals = old.join(only_totals.select(*measure.cell, theirs="population"), on=measure.cell)
    gap = (pl.col("theirs") / pl.col("population") - 1).abs()
    moved = totals.filter(gap > 2 * _TOTAL_OVER_AGES[1])  # each may be 1% from the ages
    standing = standing.join(moved, on=measure.slot, how="anti")
    spared = leaving.join(standing, on=measure.slot, how="semi").join(new, measure.cell, "anti")
    return leaving.join(spared, on=measure.cell, how="anti")


def giving_way(strong: pl.DataFrame, weak: pl.DataFrame, measure: Measure) -> pl.DataFrame:
    """The weak cells that strong ones replace, contradict, or cover from a higher rank.

    Only the strong cells marked `changed` put others in doubt. The weak ones marked `outranked`
    give way wherever the strong have a count for the same people.
    """
    weak = weak.join(strong, on=measure.slot, how="semi")
    paired = weak.join(strong.select(*measure.cell, theirs=measure.name), measure.cell, "left")
    lost = paired.drop_nulls("theirs").with_columns(
        contradicted=pl.col("theirs") != pl.col(measure.name)
    )
    others = paired.filter(pl.col("theirs").is_null())
    others = others.join(strong.filter("changed"), on=measure.slot, how="semi")
    while others.height:  # again wherever cells went, since the rest may have leant on them
        verdicts = _Comparison(strong, others, lost, measure).verdicts()
        going = others.join(verdicts.filter(pl.col("contradicted") | "covered"), on=measure.cell)
        lost = pl.concat([lost, going.drop("covered")])
        others = others.join(going, on=measure.slot, how="semi").join(going, measure.cell, "anti")
    if measure is POPULATION:  # an old population and a new one never share a date
        rest = weak.join(lost.filter("contradicted"), on=measure.slot, how="semi")
        return pl.concat([lost.select(weak.columns), rest]).unique(measure.cell)
    return lost.select(weak.columns)


class _Comparison:
    """The same slots counted twice: by the strong cells where possible, and by the weak ones."""

    def __init__(
        self, strong: pl.DataFrame, weak: pl.DataFrame, lost: pl.DataFrame, measure: Measure
    ) -> None:
        """Weak cells that are `lost` already still show what the old count was."""
        slots = weak.select(measure.slot).unique()

        def grid(*favoured_first: pl.DataFrame) -> CellGrid:
            ranked = [
                rows.join(slots, on=measure.slot, how="semi").with_columns(priority=_FAVOURED - n)
                for n, rows in enumerate(favoured_first)
            ]
            cells = pl.concat(ranked, how="diagonal_relaxed").unique(measure.cell, keep="first")
            return CellGrid(cells, slots, measure)

        self.measure = measure
        self.strong, self.changed = grid(strong), grid(strong.filter("changed"))
        self.weak, self.outranked = grid(weak), grid(weak.filter("outranked"))
        self.new, self.old = grid(strong, weak), grid(weak, lost, strong)
        bands = sorted({*with_joins(self.old.bands), ALL_AGES}, key=lambda band: band.width)
        self.wholes = [People(sex, band) for band in bands for sex in sorted(SEXES)]
        self._compare = cache(self._compare_whole)

    def verdicts(self) -> pl.DataFrame:
        """Whether each weak cell is `contradicted`, and whether `covered`."""
        return pl.concat(
            self.weak.slots.with_columns(
                sex=pl.lit(people.sex, pl.Categorical),
                age_from=pl.lit(people.band.age_from, pl.Int16),
                age_to=pl.lit(people.band.age_to, pl.Int16),
                contradicted=self._contradicted(people),
                covered=self._covered(people),
            )
            for people in self.weak.published
        )

    def _covered(self, people: People) -> Slots:
        if people.band == UNKNOWN_AGE:  # the better source has placed these deaths
            counted = People(people.sex, ALL_AGES)
            theirs = self.strong.by_age(counted)
        else:
            counted, theirs = people, self.strong.count(people)
        return self.outranked.has([people]) & theirs.known & self._in_doubt(counted)

    def _in_doubt(self, people: People) -> Slots:
        return self.changed.has(filter(people.overlaps, self.changed.published))

    def _contradicted(self, people: People) -> Slots:
        """A cell is judged in the smallest whole that old and new cells can both count."""
        undecided = self._in_doubt(people)
        changed_within = self.changed.has(filter(people.holds, self.changed.published))
        amount, least = self.weak.own(people).amount, self.new.floor(people)
        contradicted = changed_within & (least - amount > self._allowed(amount))
        overlapping = list(filter(people.overlaps, self.strong.published))
        for whole in (one for one in self.wholes if one.holds(people)):
            compared, differs = self._compare(whole)
            judged = undecided & self.strong.has(filter(whole.holds, overlapping))
            contradicted |= judged & differs
            # Agreement proves nothing where the new count may include this very cell.
            independent = whole == people or self.strong.count(whole).known
            undecided &= ~(judged & compared & independent)
        return contradicted

    def _compare_whole(self, whole: People) -> tuple[Slots, Slots]:
        """Where the old and the new count of a whole can be compared, and where they differ."""
        new, old = self.new.count(whole), self.old.count(whole)
        has_new = new.known & (new.highest == _FAVOURED)
        has_old = old.known & (old.highest >= _FAVOURED - 1)
        # Parts that do not make up the whole can still be too many for it.
        too_many = self.weak.floor(whole) - new.amount
        gap = np.maximum(np.where(has_old, abs(old.amount - new.amount), 0), too_many)
        return has_new & has_old, has_new & (gap > self._allowed(new.amount))

    def _allowed(self, amount: Amounts) -> Amounts:
        count, share = self.measure.allowance
        return count + share * amount
