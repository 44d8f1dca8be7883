"""The zeros that INE leaves blank in its tables of deaths.

Where a territory's week has its total, a blank sex or age is zero, unless the figures say
otherwise: a week with only totals, or a file that was cut short, must stay missing.
"""

import polars as pl

from ...domain.ages import ALL_AGES, FIVE_YEAR_BANDS, OPEN, UNKNOWN_AGE, Band, tiles

_WEEK, _PEOPLE = ("year", "week"), ("sex", "age_from", "age_to")
_GAP_ALLOWED, _SHARE_ALLOWED = 5, 0.05  # estimates need not add up
_NEVER_ZERO = 20  # so many deaths a week fall to none in one week of 500 million
_DEATHS = pl.col("deaths")
_ALL_AGES = (pl.col("age_from") == 0) & (pl.col("age_to") == OPEN)
_BOTH_SEXES = pl.col("sex") == "T"


def zeros(rows: pl.DataFrame, *, omitted: bool) -> pl.DataFrame:
    """A row for each cell that is null, or has no row, because nobody died.

    `omitted` says that the format leaves zeros out, as JSON does. In any other, an absent row is
    zero only if the rows beside it make up their total exactly.
    """
    people = rows.select(_PEOPLE).unique()
    usual = (ALL_AGES, UNKNOWN_AGE, *FIVE_YEAR_BANDS)
    people = people.filter(pl.Series([Band(*ages) in usual for _, *ages in people.rows()]))
    marks = [name for name in ("provisional",) if name in rows.columns]
    found = []
    for region in rows["region"].unique():  # one at a time, to keep memory small
        own = rows.filter(region=region)
        weeks = own.drop_nulls("deaths").group_by(_WEEK).agg(pl.col(marks).any())
        cells = _zeros_among(_every_cell(own, people, omitted), omitted)
        found.append(cells.join(weeks, on=_WEEK).with_columns(region=pl.lit(region)))
    return pl.concat(found).cast({"region": rows.schema["region"]})


def _every_cell(rows: pl.DataFrame, people: pl.DataFrame, omitted: bool) -> pl.DataFrame:
    """A territory's cells with their `deaths`, and whether the table has them `listed`."""
    key = (*_WEEK, *_PEOPLE)
    cells = rows.group_by(key).agg(_DEATHS.max(), listed=True)
    every = rows.select(_WEEK).unique().join(people, how="cross")
    listed = pl.col("listed").fill_null(False)
    return every.join(cells, on=key, how="full", coalesce=True).with_columns(
        listed=listed.any().over(_PEOPLE) if omitted else listed
    )


def _zeros_among(cells: pl.DataFrame, omitted: bool) -> pl.DataFrame:
    cells = cells.with_columns(blank=_DEATHS.is_null(), usual=_DEATHS.median().over(_PEOPLE))
    if cells["blank"].any():
        total = _DEATHS.filter(_ALL_AGES & _BOTH_SEXES).max().over(_WEEK)
        cells = cells.with_columns(total=total)
        cells = _filled(_as_sexes(cells), _WEEK, omitted)
        cells = _filled(_as_ages(cells), (*_WEEK, "sex"), omitted)
    return cells.filter("blank", _DEATHS == 0).select(*_WEEK, *_PEOPLE, "deaths")


def _as_sexes(cells: pl.DataFrame) -> pl.DataFrame:
    """Each sex's total as a `part` of the week's."""
    part = _ALL_AGES & ~_BOTH_SEXES
    return cells.with_columns(
        part=part,
        whole="total",
        all_parts=pl.col("sex").filter(part).n_unique() == 2,
        usual=pl.when(part).then(pl.coalesce("usual", pl.col("total") / 2)).otherwise("usual"),
    )


def _as_ages(cells: pl.DataFrame) -> pl.DataFrame:
    """Each age band as a `part` of its sex's total."""
    bands = cells.filter("listed", ~_ALL_AGES).group_by("sex").agg("age_from", "age_to").rows()
    complete = [sex for sex, *ends in bands if tiles(map(Band, *ends), (ALL_AGES,))]
    return cells.with_columns(
        part=~_ALL_AGES,
        whole=_DEATHS.filter(_ALL_AGES).max().over(*_WEEK, "sex"),
        all_parts=pl.col("sex").is_in(complete),
    )


def _filled(cells: pl.DataFrame, within: tuple[str, ...], omitted: bool) -> pl.DataFrame:
    part, whole, listed = pl.col("part"), pl.col("whole"), pl.col("listed")
    known = _DEATHS.filter(part).sum().over(within)
    lenient = (listed | omitted) & (known > 0)
    allowed = pl.when(lenient).then(_GAP_ALLOWED + _SHARE_ALLOWED * whole).otherwise(0)
    adds_up = whole - known <= allowed
    # An export of only some ages has nothing to add up to.
    has_total = pl.coalesce(whole, "total").is_not_null()
    can_be_zero = pl.col("usual").fill_null(0) <= _NEVER_ZERO
    taken_as_read = listed & ~pl.col("all_parts") & has_total & can_be_zero
    is_zero = part & _DEATHS.is_null() & (adds_up | taken_as_read)
    return cells.with_columns(deaths=pl.when(is_zero).then(0.0).otherwise(_DEATHS))
