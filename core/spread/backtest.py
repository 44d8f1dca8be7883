"""How past forecasts would have fared, beside the naive forecast."""

import datetime as dt
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import polars as pl

from ..base.errors import NoData
from .borders import Borders
from .fitting import Setup, fit_model
from .model import HORIZONS, NAIVE_DAYS, Array
from .reports import Reports

_MOST_ORIGINS = 30


@dataclass(frozen=True, eq=False)
class Backtest:
    """Counts added since each origin, by origin, day ahead and country; NaN where not scored."""

    reports: Reports
    origins: tuple[dt.date, ...]
    reported: Array
    model: Array
    naive: Array

    def errors(self, *countries: str) -> pl.DataFrame:
        """Mean absolute errors by horizon, over these countries or all.

        `model_closer` is the model's share of the forecasts in which one of the two was closer.
        """
        codes = list(self.reports.names)
        columns = [codes.index(self.reports.find(text)) for text in countries or codes]
        reported = self.reported[..., columns]
        model, naive = (abs(guess[..., columns] - reported) for guess in (self.model, self.naive))
        differ = ~np.isclose(model, naive)
        sums = {
            "forecasts": ~np.isnan(reported),
            "reported": abs(reported),
            "model": model,
            "naive": naive,
            "won": differ & (model < naive),
            "lost": differ & (model > naive),
        }
        totals = pl.DataFrame({name: np.nansum(cells, axis=(0, 2)) for name, cells in sums.items()})
        if not totals["forecasts"].sum():
            raise NoData("spread.nothing_scored")

        def ratio(above: str, below: pl.Expr) -> pl.Expr:
            return pl.when(below > 0).then(pl.col(above) / below)

        return totals.select(
            horizon=pl.int_range(1, totals.height + 1),
            model_error=ratio("model", pl.col("forecasts")),
            naive_error=ratio("naive", pl.col("forecasts")),
            model_relative=ratio("model", pl.col("reported")),
            naive_relative=ratio("naive", pl.col("reported")),
            model_closer=ratio("won", pl.col("won") + pl.col("lost")),
            forecasts="forecasts",
            simulated=self.reports.simulated,
        ).filter(pl.col("forecasts") > 0)


@lru_cache(maxsize=6)
def backtest(
    reports: Reports,
    window: int | None = None,
    borders: Borders | None = None,
    until: dt.date | None = None,
) -> Backtest:
    """Fit as of evenly spaced days, and forecast from each up to `until` at the latest."""
    last = (min(until or reports.last, reports.last) - reports.first).days
    first = NAIVE_DAYS - 1
    days = min(HORIZONS[-1], last - first)
    if days < 1:
        raise NoData("spread.too_short", count=NAIVE_DAYS + 1)
    step = (last - days - first) // _MOST_ORIGINS + 1
    # Reports have a weekly rhythm, so the origins must not all fall on one day of the week.
    step += step % 7 == 0
    origins = tuple(reports.date(day) for day in range(last - days, first - 1, -step))[::-1]
    added = np.full((3, len(origins), days, len(reports.names)), np.nan)
    for number, origin in enumerate(origins):
        fit = fit_model(reports, Setup(origin, window, borders))
        paths = np.array([fit.outcome(days), fit.forecast(days), fit.naive(days)]) - fit.start
        # Until a country has a count, there is no epidemic in it to forecast.
        scored = ~np.isnan(paths[0]) & (fit.start > 0)
        added[:, number][..., fit.columns] = np.where(scored, paths, np.nan)
    return Backtest(reports, origins, *added)
