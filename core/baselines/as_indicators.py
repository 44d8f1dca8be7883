"""Excess under a chosen baseline, described as indicators so that maps and rankings can show it."""

from functools import cache

import polars as pl

from ..base.i18n import say
from ..domain.quality import STATUS_COLUMNS
from ..indicators import Metric

_COLUMNS = {"baseline-excess": "excess", "baseline-excess-share": "excess_share"}


def described(name: str, phrase: str, spec: str, neutral: float | None = 0) -> Metric:
    """An indicator whose words are under `excess.metric.PHRASE`."""
    words = (say(f"excess.metric.{phrase}.{part}") for part in ("label", "unit", "meaning"))
    label, unit, meaning = words
    return Metric(name, label, unit, meaning, spec, neutral=neutral)


@cache
def map_metrics() -> tuple[Metric, ...]:
    return (
        described("baseline-excess", "deaths", "+n"),
        described("baseline-excess-share", "share", "+p1"),
    )


def as_indicator(totals: pl.DataFrame, name: str = "baseline-excess") -> pl.DataFrame:
    """Totals of excess with the indicator as `value`, and its interval as `lower` and `upper`."""
    value = _COLUMNS[name]
    scale = pl.lit(1) if value == "excess" else pl.when(pl.col("expected") > 0).then("expected")
    rows = totals.select(
        pl.col(column for column in ("region", "region_name", "year", "week") if column in totals),
        pl.col(value).alias("value"),
        *((pl.col(f"excess_{end}") / scale).alias(end) for end in ("lower", "upper")),
        *("observed", "expected", "baseline", "reference", *STATUS_COLUMNS),
    )
    return rows if rows["lower"].is_not_null().any() else rows.drop("lower", "upper")
