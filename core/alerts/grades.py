"""How unusual each week is."""

import polars as pl

from ..baselines import weekly_excess
from ..life_table import Z_95
from ..scope import resolve
from ..selection import Selection
from ..store import Store, cached
from ..weeks import week_number

FAR_Z = 3.3  # one ordinary week in 2,000
FILLING_WEEKS = 8  # how long late registrations keep raising a count noticeably


@cached
def graded_weeks(store: Store, selection: Selection, years: range) -> pl.DataFrame:
    """`weekly_excess` with `recent` and a `grade`: far-above, above, within, below or incomplete.

    A low count in the last weeks of the data is `incomplete`, never `below`.
    """
    scope = resolve(store, selection)
    ends = [series.last.plus(-FILLING_WEEKS).number for series in scope.series]
    filled = dict(zip(scope.names, [min(ends)] if scope.summed else ends, strict=True))
    recent = week_number() > pl.col("region").replace_strict(filled)
    z = pl.col("z")
    grade = (
        pl.when(z >= FAR_Z)
        .then(pl.lit("far-above"))
        .when(z > Z_95)
        .then(pl.lit("above"))
        .when(z >= -Z_95)
        .then(pl.lit("within"))
        .when(z.is_not_null())
        .then(pl.when("recent").then(pl.lit("incomplete")).otherwise(pl.lit("below")))
    )
    rows = weekly_excess(store, selection, [year for year in years if year >= scope.first.year])
    return rows.lazy().with_columns(recent=recent).with_columns(grade=grade).collect()
