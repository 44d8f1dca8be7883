"""Eurostat counts the Balearic and Canary Islands one by one. Here they become provinces.

A province that lacks an island is missing, never partial. But the smallest islands have blanks
where nobody died, so a blank is filled wherever other figures of the same table settle it.
"""

import polars as pl

from ...base.i18n import Text, say
from ...domain.ages import OPEN
from ...domain.datasets import DATASETS, dataset_of
from ...domain.regions import islands

_PROVINCES = dataset_of("province")
_PEOPLE = ("sex", "age_from", "age_to")
_ALL_AGES = (pl.col("age_from") == 0) & (pl.col("age_to") == OPEN)
_AMOUNT = pl.col("amount")


def areas_of(dataset: str) -> tuple[str, ...]:
    """The areas to ask Eurostat for. Islands come with their community, which settles blanks."""
    listed = DATASETS[dataset].listed
    within = [one for one in islands() if one.province in listed]
    whole = [code for code in listed if code not in {one.province for one in within}]
    return (*whole, *sorted({code for one in within for code in (one.code, one.community)}))


def as_provinces(rows: pl.DataFrame, measure: str, notes: list[Text]) -> pl.DataFrame:
    """A batch's deaths or population, with the rows of islands replaced by their sums."""
    is_island = pl.col("region").is_in([one.code for one in islands()])
    given = rows.filter(is_island)
    if given.is_empty():
        return rows
    when = ["year", "week"] if measure == "deaths" else ["date"]
    marks = [name for name in ("provisional", "estimated") if name in rows.columns]
    cell = [*_PEOPLE, *when]
    sums = (
        _every_island(given.rename({measure: "amount"}), when)
        .group_by("province", "community", *cell)
        .agg(
            _AMOUNT.sum(),
            pl.col(marks).any(),
            lacking=_AMOUNT.is_null().any(),
            given=_AMOUNT.count() > 0,
        )
    )
    communities = rows.filter(pl.col("region").is_in({one.community for one in islands()}))
    sums = _settled(sums, communities.select(*cell, community="region", whole=measure), cell)
    if (left := sums.filter("lacking", "given")).height:
        names = [_PROVINCES.region_name(code) for code in left["province"].unique().sort()]
        notes.append(say("provinces.lacks_island", count=left.height, regions=names))
    found = sums.filter(~pl.col("lacking")).with_columns(
        _AMOUNT.alias(measure),
        region="province",
        dataset=pl.lit(_PROVINCES.name),
        source=pl.lit("eurostat"),
    )
    found = found.select(rows.columns).cast(rows.schema).sort("region", *cell)
    return pl.concat([rows.filter(~is_island), found])


def _every_island(given: pl.DataFrame, when: list[str]) -> pl.DataFrame:
    """Each island's `amount` in each cell that its community has any of. Null where unknown."""
    table = pl.DataFrame(islands(), orient="row").select(
        pl.col("province", "community").cast(pl.Categorical),
        region=pl.col("code").cast(pl.Categorical),
    )
    cell, series = [*_PEOPLE, *when], ["region", "sex", *when]
    cells = given.join(table, on="region").select("community", *cell).unique()
    every = cells.join(table, on="community").join(given, on=["region", *cell], how="left")
    if "date" in when:  # no age is empty of people, and the population's bands overlap
        return every
    # A blank sex is zero if the other makes up the total, and so is a blank age.
    sexes = _add_up(pl.col("sex") == "T", _ALL_AGES).over("region", *when)
    zero = pl.when(sexes & _ALL_AGES).then(0.0)
    every = every.with_columns(_AMOUNT.fill_null(zero))
    zero = pl.when(_add_up(_ALL_AGES, pl.col("sex").is_not_null()).over(series)).then(0.0)
    return every.with_columns(_AMOUNT.fill_null(zero))


def _add_up(is_total: pl.Expr, among: pl.Expr) -> pl.Expr:
    return _AMOUNT.filter(among & is_total).max() == _AMOUNT.filter(among & ~is_total).sum()


def _settled(sums: pl.DataFrame, communities: pl.DataFrame, cell: list[str]) -> pl.DataFrame:
    """What a community has beyond its known islands is the blank ones'.

    That settles a province if it is nothing, or if no other province has a blank.
    """
    within = ["community", *cell]
    rest = pl.col("whole") - _AMOUNT.sum().over(within)
    alone = pl.col("lacking").sum().over(within) == 1
    settled = (pl.col("lacking") & ((rest == 0) | (alone & (rest > 0)))).fill_null(False)
    return sums.join(communities, on=within, how="left").with_columns(
        amount=_AMOUNT + pl.when(settled).then(rest).otherwise(0),
        lacking=pl.col("lacking") & ~settled,
    )
