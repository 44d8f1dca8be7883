"""Which cells must give way to stronger ones: newer, or from a source of a higher rank.

A weak cell is *contradicted* if the strong cells give another count for the same people, or for a
larger group of which it is a part. It is *covered* if a source of a higher rank counts its people,
even with the same result. `docs/merging.md` has examples.
"""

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
_TOP_PRIORITY = 3
"""A grid here is made of up to three sets of cells, whose priorities are 3, 2 and 1."""
_IS_TOTAL = (pl.col("age_from") == ALL_AGES.age_from) & (pl.col("age_to") == ALL_AGES.age_to)
_POPULATION_TOTAL_ALLOWANCE = (0, 0.01)
"""A new population total within 1% of the stored ages leaves them standing, since a rate by age
is worth more than so small a correction. It is a count and a share, as in `Measure.allowance`."""


def cells_giving_way_to_newer(
    new: pl.DataFrame, old: pl.DataFrame, measure: Measure
) -> pl.DataFrame:
    """The old cells that give way to new ones.

    It is `cells_giving_way` with one exception: a population's new total leaves standing the older
    ages that it nearly equals.
    """
    leaving = cells_giving_way(new, old, measure)
    if measure is not POPULATION or leaving.is_empty():
        return leaving
    only_totals = new.filter(_IS_TOTAL.all().over(measure.slot))
    ages = old.filter(~_IS_TOTAL).join(only_totals, on=measure.slot, how="semi")
    lenient = measure._replace(allowance=_POPULATION_TOTAL_ALLOWANCE)
    standing = ages.join(cells_giving_way(only_totals, ages, lenient), on=measure.slot, how="anti")
    # Ages that do not make up the whole cannot be compared, but their old total can.
    totals = old.join(only_totals.select(*measure.cell, theirs="population"), on=measure.cell)
    gap = (pl.col("theirs") / pl.col("population") - 1).abs()
    moved = totals.filter(gap > 2 * _POPULATION_TOTAL_ALLOWANCE[1])  # each may be 1% from the ages
    standing = standing.join(moved, on=measure.slot, how="anti")
    spared = leaving.join(standing, on=measure.slot, how="semi").join(new, measure.cell, "anti")
    return leaving.join(spared, on=measure.cell, how="anti")


def cells_giving_way(strong: pl.DataFrame, weak: pl.DataFrame, measure: Measure) -> pl.DataFrame:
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
    # Slots that lost cells are judged again, since the rest may have agreed only with their help.
    while others.height:
        verdicts = _OldAgainstNew(strong, others, lost, measure).verdicts()
        going = others.join(verdicts.filter(pl.col("contradicted") | "covered"), on=measure.cell)
        lost = pl.concat([lost, going.drop("covered")])
        others = others.join(going, on=measure.slot, how="semi").join(going, measure.cell, "anti")
    if measure is POPULATION:  # an old population and a new one never share a date
        rest = weak.join(lost.filter("contradicted"), on=measure.slot, how="semi")
        return pl.concat([lost.select(weak.columns), rest]).unique(measure.cell)
    return lost.select(weak.columns)


class _OldAgainstNew:
    """The same slots counted twice: by the strong cells where possible, and by the weak ones."""

    def __init__(
        self, strong: pl.DataFrame, weak: pl.DataFrame, lost: pl.DataFrame, measure: Measure
    ) -> None:
        """The `lost` cells are weak ones that have gone. They still show what the old count was."""
        slots = weak.select(measure.slot).unique()

        def grid(*favoured_first: pl.DataFrame) -> CellGrid:
            ranked = [
                rows.join(slots, on=measure.slot, how="semi").with_columns(
                    priority=_TOP_PRIORITY - n
                )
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
        """The slots in which a higher rank counts the people of this weak cell."""
        if people.band == UNKNOWN_AGE:  # the better source has placed these deaths
            counted = People(people.sex, ALL_AGES)
            theirs = self.strong.by_age(counted)
        else:
            counted, theirs = people, self.strong.count(people)
        return self.outranked.has([people]) & theirs.known & self._in_doubt(counted)

    def _in_doubt(self, people: People) -> Slots:
        """The slots in which a changed strong cell counts any of these people."""
        return self.changed.has(filter(people.overlaps, self.changed.published))

    def _contradicted(self, people: People) -> Slots:
        """The slots in which this weak cell is contradicted.

        It is judged in the smallest group, or *whole*, that old and new cells can both count.
        """
        undecided = self._in_doubt(people)
        changed_within = self.changed.has(filter(people.holds, self.changed.published))
        amount, least = self.weak.published_count(people).amount, self.new.lower_bound(people)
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
        has_new = new.known & (new.highest == _TOP_PRIORITY)
        has_old = old.known & (old.highest >= _TOP_PRIORITY - 1)
        # Parts that do not make up the whole can still be too many for it.
        too_many = self.weak.lower_bound(whole) - new.amount
        gap = np.maximum(np.where(has_old, abs(old.amount - new.amount), 0), too_many)
        return has_new & has_old, has_new & (gap > self._allowed(new.amount))

    def _allowed(self, amount: Amounts) -> Amounts:
        """By how much two counts of this size may differ without contradicting each other."""
        count, share = self.measure.allowance
        return count + share * amount
