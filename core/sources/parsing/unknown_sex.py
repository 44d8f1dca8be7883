"""People of unknown sex have no series of their own, but they count in the total."""

from collections.abc import Sequence

import polars as pl

from ...base.i18n import Text, say
from ...domain.ages import UNKNOWN_AGE
from .faults import where
from .labels import UNKNOWN_SEX
from .row_checks import SERIES, once_each

_SEX = pl.col("sex")


def with_unknown_sex(
    rows: pl.DataFrame, time: Sequence[str], count: str, notes: list[Text]
) -> pl.DataFrame:
    """The rows without those of unknown sex, and with totals that include them.

    A total that the file gives is taken to include them already.
    """
    unknown = _SEX == UNKNOWN_SEX
    if not rows.select(unknown.any()).item():
        return rows
    rows = once_each(rows, (*SERIES, *time), count)
    cell = [name for name in (*SERIES, *time) if name != "sex"]
    marks = [pl.any(name) for name in ("provisional", "estimated") if name in rows.columns]
    both = (_SEX == "M").any() & (_SEX == "F").any()
    sums = (
        rows.filter(unknown.any().over("dataset", "region"), ~(_SEX == "T").any().over(cell))
        .group_by(cell, maintain_order=True)
        .agg(
            pl.sum(count),
            pl.col("line", "^source$").first(),
            *marks,
            whole=both | (pl.first("age_from") == UNKNOWN_AGE.age_from),
            lines=pl.col("line").filter(unknown),
        )
    )
    notes.append(say("file.note.unknown_sex"))
    if (lost := sums.filter(~pl.col("whole"))["lines"].explode().drop_nulls()).len():
        notes.append(say("file.note.unknown_sex_alone", where=where(lost)))
    totals = (
        sums.filter("whole").drop("whole", "lines").with_columns(sex=pl.lit("T", pl.Categorical))
    )
    return pl.concat([rows.filter(~unknown).select(totals.columns), totals])
