"""Why two life expectancies differ, age group by age group (Arriaga's method)."""

from typing import NamedTuple

import polars as pl

from ..base.errors import NoData
from ..base.i18n import Text, say
from ..domain.ages import OPEN
from ..domain.columns import Row
from ..domain.quality import STATUS_COLUMNS
from ..domain.selection import Selection
from ..domain.weeks import Week
from ..query.provenance import POPULATION_COLUMNS
from ..query.resolution import resolve
from ..store import Store
from . import Options
from .life_table import life_table, life_tables


class Side(NamedTuple):
    """One of the two life tables compared."""

    selection: Selection
    week: Week


class Difference(NamedTuple):
    rows: pl.DataFrame
    """Each age group's contribution, as `arriaga` gives it."""
    before: float
    after: float
    """The life expectancies of the other side and of this one."""
    largest: Row
    """The age group that contributes most, in either direction."""
    other_name: Text
    this_name: Text


def difference(store: Store, other: Side, this: Side, options: Options) -> Difference:
    """How `this` side's life expectancy differs from the `other`'s, age group by age group."""
    tables = [life_table(store, *side, options.exposure) for side in (other, this)]
    basis = tables[1].select(POPULATION_COLUMNS).head(1)
    if not tables[0]["age"].equals(tables[1]["age"]):
        shared = sorted(set(tables[0]["age"]) & set(tables[1]["age"]))
        tables = [_on_ages(table, shared) for table in tables]
    rows = arriaga(tables[0], tables[1], options.age)
    rows = rows.join(basis, how="cross", maintain_order="left")
    before, after = (table.filter(age=options.age)["ex"].item() for table in tables)
    largest = rows.sort(pl.col("contribution").abs()).row(-1, named=True)
    names = _name(store, other, this), _name(store, this, other)
    return Difference(rows, before, after, largest, *names)


def _on_ages(table: pl.DataFrame, ages: list[int]) -> pl.DataFrame:
    """A life table again, with its bands joined so that they begin at these ages."""
    age = pl.col("age")
    bands = (
        table.group_by(pl.when(age.is_in(ages)).then(age).forward_fill(), maintain_order=True)
        .agg(pl.sum("deaths", "exposure"), pl.col(STATUS_COLUMNS).any())
        .drop_nulls("age")
    )
    return life_tables(bands.with_columns(width=age.shift(-1, fill_value=OPEN + 1) - age))


def _name(store: Store, side: Side, unlike: Side) -> Text:
    """A side by what sets it apart."""
    if side.week != unlike.week:
        return side.week.label
    if side.selection.sex != unlike.selection.sex:
        return say(f"sex.{side.selection.sex}_of")
    return resolve(store, side.selection).name


def arriaga(before: pl.DataFrame, after: pl.DataFrame, age: int = 0) -> pl.DataFrame:
    """Each age group's `contribution`, in years, to the change in life expectancy at `age`.

    Both arguments are one region's `life_table`. The contributions add up to the change.
    """
    before, after = (table.filter(pl.col("age") >= age) for table in (before, after))
    if not before["age"].equals(after["age"]) or age not in before["age"]:
        raise NoData("error.bands_differ")
    l1, l2 = before["lx"], after["lx"]
    within = l1 * (after["Lx"] / l2 - before["Lx"] / l1)
    later = after["Tx"].shift(-1) * (l1 / l2 - (l1 / l2).shift(-1))
    start, end = pl.col("age"), pl.col("age").shift(-1) - 1
    return after.select(
        "age",
        ages=pl.when(end.is_null())
        .then(pl.format("{}+", start))
        .otherwise(pl.format("{}-{}", start, end)),
        rate_before=before["mx"],
        rate_after="mx",
        contribution=(within + later.fill_null(0)) / l1[0],
        **{name: before[name] | after[name] for name in STATUS_COLUMNS},
    )
