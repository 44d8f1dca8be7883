"""How unusual each week is, for a season without a severe epidemic.

The alarm score is the week's z-score in the distribution of `ordinary.py`. The thresholds were
chosen on the backtest in `docs/alerts.md`.
"""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..baselines.comparison import Comparison, compare
from ..baselines.history import WEEKS, History
from ..baselines.loading import baseline_provenance, totals_history
from ..baselines.tables import weekly_table
from ..domain.baselines import DEFAULT_METHOD
from ..domain.quality import FILLING_WEEKS
from ..domain.selection import Selection
from ..domain.weeks import week_number
from ..query.provenance import POPULATION_COLUMNS
from ..query.resolution import resolve
from ..store import Store, cached
from .ordinary import ordinary_weeks

RANGE_Z = 2.0
"""The expected range runs from minus this score to plus this score."""
FAR_Z = 3.3
"""From this score a week is far above the range, as one ordinary week in 2,000 is."""

SITUATION_COLUMNS = ("situation", "change", "since")
"""The columns in which a table of one week has each region's situation. They come last."""

_SCORED = ("lower", "upper", "z")
"""The columns that the alarm and the prediction interval each have their own version of."""


@cached
def graded_weeks(store: Store, selection: Selection, years: range) -> pl.DataFrame:
    """`weekly_excess` with the alarm's range and score as `lower`, `upper` and `z`, and a `grade`.

    That is far-above, above, within, below, or, for a low count among the selection's `recent`
    last ones, incomplete. The baseline's own three columns follow, as `prediction_lower` and so on.
    """
    resolved = resolve(store, selection)
    held = [year for year in years if year >= resolved.first.year]
    first_recent = {
        region: min(weeks[-FILLING_WEEKS:].tolist(), default=0)
        for region, weeks in counted_weeks(store, selection).items()
    }
    observed = pl.col("observed")
    grade = (
        pl.when(pl.col("z") >= FAR_Z)
        .then(pl.lit("far-above"))
        .when(observed > pl.col("upper"))
        .then(pl.lit("above"))
        .when(observed >= pl.col("lower"))
        .then(pl.lit("within"))
        .when(pl.col("z").is_not_null())
        .then(pl.when("recent").then(pl.lit("incomplete")).otherwise(pl.lit("below")))
    )
    predicted = compare(store, selection, held, DEFAULT_METHOD)
    provenance = baseline_provenance(store, selection, DEFAULT_METHOD)
    rows = weekly_table(predicted, DEFAULT_METHOD, provenance)
    return (
        rows.lazy()
        .with_columns(_alarm_columns(totals_history(store, selection), predicted))
        .with_columns(recent=week_number() >= pl.col("region").replace_strict(first_recent))
        .with_columns(grade=grade)
        .with_columns(rows[name].alias(f"prediction_{name}") for name in _SCORED)
        .collect()
    )


@cached
def counted_weeks(store: Store, selection: Selection) -> dict[str, NDArray[np.int64]]:
    """Each region's weeks with a count for the selection's sex and ages, as numbers like 202014."""
    history = totals_history(store, selection)
    numbers = np.array(history.years)[:, None] * 100 + np.arange(1, WEEKS + 2)
    return {
        region: numbers[np.isfinite(deaths)]
        for region, deaths in zip(history.regions, history.deaths, strict=True)
    }


def for_download(graded: pl.DataFrame) -> pl.DataFrame:
    """Graded weeks in which `lower`, `upper` and `z` are those of `excess`, as in every other file.

    The alarm's come last, as `alarm_lower`, `alarm_upper` and `alarm_z`.
    """
    rows = graded.with_columns(
        *(pl.col(f"prediction_{name}").alias(name) for name in _SCORED),
        *(pl.col(name).alias(f"alarm_{name}") for name in _SCORED),
    ).drop(f"prediction_{name}" for name in _SCORED)
    last = [*POPULATION_COLUMNS, *(name for name in SITUATION_COLUMNS if name in rows.columns)]
    return rows.select(pl.exclude(last), *last)


def _alarm_columns(history: History, predicted: Comparison) -> list[pl.Series]:
    """The expected range as `lower` and `upper`, and the alarm score as `z`."""
    ordinary = ordinary_weeks(history, predicted)
    lower, upper = ordinary.at(-RANGE_Z), ordinary.at(RANGE_Z)
    # The limits are rounded inward, which leaves the same whole counts inside. So a count never
    # seems to be on the wrong side of a limit as displayed. Fractional counts keep exact limits.
    fractional = predicted.observed % 1 > 0
    columns = (
        np.where(fractional, lower, np.ceil(lower)),
        np.where(fractional, upper, np.floor(upper)),
        ordinary.z(predicted.observed),
    )
    return [
        pl.Series(name, values.ravel(), nan_to_null=True)
        for name, values in zip(_SCORED, columns, strict=True)
    ]
