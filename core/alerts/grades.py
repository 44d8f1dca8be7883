"""How unusual each week is."""

import polars as pl

from ..baselines import weekly_excess
from ..domain.selection import Selection
from ..domain.weeks import week_number
from ..indicators.life_table import Z_95
from ..query.resolution import resolve
from ..store import Store, cached

FAR_Z = 3.3  # one ordinary week in 2,000
FILLING_WEEKS = 8  # how long late registrations keep raising a count noticeably


@cached
def graded_weeks(store: Store, selection: Selection, years: range) -> pl.DataFrame:
    """`weekly_excess` with `recent` and a `grade`: far-above, above, within, below or incomplete.

    A low count in the last weeks of the data is `incomplete`, never `below`.
    """
    resolved = resolve(store, selection)
    ends = [series.last.plus(-FILLING_WEEKS).number for series in resolved.series]
    filled = dict(zip(resolved.names, [min(ends)] if resolved.summed else ends, strict=True))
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
    rows = weekly_excess(store, selection, [year for year in years if year >= resolved.first.year])
    return rows.lazy().with_columns(recent=recent).with_columns(grade=grade).collect()
