"""Which cells must give way to stronger ones: newer, or from a source of a higher rank.

A weak cell is *contradicted* if the strong cells give another count for its people or for a larger
group that holds them, or if its parts now add up to more than it. A difference within
`Measure.allowance`, which for deaths is 5 plus 1%, does not count. So a stored total of 100 deaths
gives way to 70 men and 50 women, but stays beside 52 and 51.

A weak cell is *covered* if a source of a higher rank counts its people, even with the same result.
`docs/merging.md` has the rules as users see them.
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
_FIRST_CHOICE, _SECOND_CHOICE = 3, 2
"""A grid here is made of up to three sets of cells in order of preference, whose priorities are 3,
2 and 1. Those have nothing to do with `Measure.priority`."""
_IS_ALL_AGES = (pl.col("age_from") == ALL_AGES.age_from) & (pl.col("age_to") == ALL_AGES.age_to)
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
    going = cells_giving_way(new, old, measure)
    if measure is not POPULATION or going.is_empty():
        return going
    spared = going.join(_slots_whose_ages_stand(new, old), on=measure.slot, how="semi")
    spared = spared.join(new, on=measure.cell, how="anti")  # an old total is still replaced
    return going.join(spared, on=measure.cell, how="anti")


def _slots_whose_ages_stand(new: pl.DataFrame, old: pl.DataFrame) -> pl.DataFrame:
    """The slots that get only totals of population, and keep their old cells by age.

    The new totals must be within 1% of the sum of those ages, and within 2% of any old totals. The
    second test also reaches ages that do not make up a whole, and so have no sum to compare.
    """
    slot, (_, share) = POPULATION.slot, _POPULATION_TOTAL_ALLOWANCE
    new_totals = new.filter(_IS_ALL_AGES.all().over(slot))
    old_ages = old.filter(~_IS_ALL_AGES).join(new_totals, on=slot, how="semi")
    lenient = POPULATION._replace(allowance=_POPULATION_TOTAL_ALLOWANCE)
    far_from_ages = cells_giving_way(new_totals, old_ages, lenient)
    both_totals = old.join(new_totals.select(*POPULATION.cell, new="population"), POPULATION.cell)
    # The old total and the new one may each be 1% from the ages.
    far_from_total = both_totals.filter(
        (pl.col("new") / pl.col("population") - 1).abs() > 2 * share
    )
    return (
        old_ages.join(far_from_ages, slot, "anti").join(far_from_total, slot, "anti").select(slot)
    )


def cells_giving_way(strong: pl.DataFrame, weak: pl.DataFrame, measure: Measure) -> pl.DataFrame:
    """The weak cells that strong ones replace, contradict, or cover from a higher rank.

    The caller adds a column to each side. A strong cell is `changed` if it is new or differs from
    the stored one, and only such cells put others in doubt. A weak cell is `outranked` if its
    source has a lower rank, and then gives way wherever the strong cells count the same people.
    """
    weak = weak.join(strong, on=measure.slot, how="semi")
    # A weak cell with the key of a strong one is replaced, and any difference contradicts it.
    paired = weak.join(
        strong.select(*measure.cell, strong_count=measure.name), measure.cell, "left"
    )
    lost = paired.drop_nulls("strong_count").with_columns(
        contradicted=pl.col("strong_count") != pl.col(measure.name)
    )
    others = paired.filter(pl.col("strong_count").is_null())
    others = others.join(strong.filter("changed"), on=measure.slot, how="semi")
    # Slots that lost cells are judged again, since the rest may have agreed only with their help.
    while others.height:
        verdicts = _OldAgainstNew(strong, others, lost, measure).verdicts()
        going = others.join(verdicts.filter(pl.col("contradicted") | "covered"), on=measure.cell)
        lost = pl.concat([lost, going.drop("covered")])
        others = others.join(going, on=measure.slot, how="semi").join(going, measure.cell, "anti")
    # One contradiction shows that a population has been revised, so all the weak cells of its
    # date go. Rates would otherwise mix the old population with the new.
    if measure is POPULATION:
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
                    priority=_FIRST_CHOICE - n
                )
                for n, rows in enumerate(favoured_first)
            ]
            cells = pl.concat(ranked, how="diagonal_relaxed").unique(measure.cell, keep="first")
            return CellGrid(cells, slots, measure)

        self.measure = measure
        self.strong, self.changed = grid(strong), grid(strong.filter("changed"))
        self.weak, self.outranked = grid(weak), grid(weak.filter("outranked"))
        self.strong_first, self.weak_first = grid(strong, weak), grid(weak, lost, strong)
        bands = sorted({*with_joins(self.weak_first.bands), ALL_AGES}, key=lambda band: band.width)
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
        if people.band == UNKNOWN_AGE:  # the better source has given these deaths an age
            counted = People(people.sex, ALL_AGES)
            strong_count = self.strong.by_age(counted)
        else:
            counted, strong_count = people, self.strong.count(people)
        return self.outranked.has([people]) & strong_count.known & self._in_doubt(counted)

    def _in_doubt(self, people: People) -> Slots:
        """The slots in which a changed strong cell counts any of these people."""
        return self.changed.has(filter(people.overlaps, self.changed.published))

    def _contradicted(self, people: People) -> Slots:
        """The slots in which this weak cell is contradicted.

        The groups that hold its people, or *wholes*, are tried from the smallest up, if they have a
        strong cell that overlaps it. The search ends at a whole on which the old and the new count
        agree, unless the new count may include this very cell. A cell that stands on both sides of
        a comparison proves nothing about itself.
        """
        undecided = self._in_doubt(people)
        changed_within = self.changed.has(filter(people.holds, self.changed.published))
        amount = self.weak.published_count(people).amount
        least = self.strong_first.lower_bound(people)
        contradicted = changed_within & (least - amount > self._allowed(amount))
        overlapping = list(filter(people.overlaps, self.strong.published))
        for whole in (one for one in self.wholes if one.holds(people)):
            compared, differs = self._compare(whole)
            judged = undecided & self.strong.has(filter(whole.holds, overlapping))
            contradicted |= judged & differs
            independent = whole == people or self.strong.count(whole).known
            undecided &= ~(judged & compared & independent)
        return contradicted

    def _compare_whole(self, whole: People) -> tuple[Slots, Slots]:
        """Where the old and the new count of a whole can be compared, and where they differ."""
        new, old = self.strong_first.count(whole), self.weak_first.count(whole)
        # The new count must use at least one strong cell, and the old one a weak or a lost cell.
        has_new = new.known & (new.highest == _FIRST_CHOICE)
        has_old = old.known & (old.highest >= _SECOND_CHOICE)
        # Parts that do not make up the whole can still be too many for it.
        too_many = self.weak.lower_bound(whole) - new.amount
        gap = np.maximum(np.where(has_old, abs(old.amount - new.amount), 0), too_many)
        return has_new & has_old, has_new & (gap > self._allowed(new.amount))

    def _allowed(self, amount: Amounts) -> Amounts:
        """By how much two counts of this size may differ without contradicting each other."""
        count, share = self.measure.allowance
        return count + share * amount
