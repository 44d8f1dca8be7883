"""The regions' deaths from heat or cold per 100,000, as the maps take them."""

import polars as pl

from ...base.i18n import Translator
from ...tables.labels import modelled_label
from ..colours import Ladder
from ..maps.scales import from_zero
from .palette import MAP_COLOURS


def mapped_rates(t: Translator, totals: pl.DataFrame, side: str) -> pl.DataFrame:
    """Rows of `total_deaths` with a `value`, which is in `doubt` if it could be nothing."""
    rate, lower, upper = (pl.col(f"{side}_rate{end}") for end in ("", "_lower", "_upper"))
    return totals.with_columns(
        value=rate,
        lower=lower,
        upper=upper,
        doubt=pl.when(lower <= 0, upper >= 0, lower < upper).then(pl.lit("zero")),
        status=modelled_label(t, totals),
    )


def rate_scale(rates: pl.DataFrame, side: str) -> Ladder:
    return from_zero(rates["value"], MAP_COLOURS[side])
