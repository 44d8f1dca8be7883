"""Which of the regions' values could be chance alone."""

import polars as pl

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
