"""Which of the regions' values could be chance alone, or a count that is still filling."""

import polars as pl

from ..domain.quality import FILLING_WEEKS
from ..domain.weeks import Week
from ..indicators import Metric

FEW_DEATHS = 10
"""Below this many deaths an excess is in doubt, by the same limit that makes a rate unreliable."""


def with_doubts(rows: pl.DataFrame, metric: Metric) -> pl.DataFrame:
    """Add `doubt`: `chance` where the interval includes the expected value, else null.

    It is `few` for an unreliable rate, and for an excess with few deaths and no interval. A week
    that has its `situation` is judged by that alone.
    """
    if "situation" in rows.columns:
        return rows.with_columns(doubt=pl.lit(None, pl.String))
    counted = next((name for name in ("observed", "deaths") if name in rows.columns), None)
    if metric.neutral is not None and "lower" in rows.columns:
        includes = pl.lit(metric.neutral).is_between(pl.col("lower"), pl.col("upper"))
        doubt = pl.when(includes).then(pl.lit("chance"))
    elif "unreliable" in rows.columns:
        doubt = pl.when("unreliable").then(pl.lit("few"))
    elif metric.neutral is not None and counted:
        doubt = pl.when(pl.col(counted) < FEW_DEATHS).then(pl.lit("few"))
    else:
        return rows.with_columns(doubt=pl.lit(None, pl.String))
    return rows.with_columns(doubt=pl.when(pl.col("value").is_not_null()).then(doubt))


def suspect_deficits(rows: pl.DataFrame, first: Week, latest: Week) -> list[str]:
    """The names of the regions with a clear deficit, in a period that begins with the week `first`.

    There are none unless the whole period lies in the weeks that are still filling up. Rows
    with a `situation` say so themselves.
    """
    if "situation" in rows.columns:
        return []
    if first <= latest.plus(-FILLING_WEEKS) or not {"expected", "upper"} <= set(rows.columns):
        return []
    return rows.filter(pl.col("upper") < 0)["region_name"].to_list()
