"""The model fitted to an epidemic as it stood on one day."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..base.errors import BadRequest, NoData
from ..base.i18n import Text, say
from . import model
from .borders import Borders, links
from .model import HORIZONS, Array, Mask
from .reports import Reports

WINDOWS = range(2, 10_000)
_SHIP = "JPG11668"  # ECDC's code for the Diamond Princess


@dataclass(frozen=True)
class Setup:
    as_of: dt.date | None = None
    """The last day that the fit sees. By default, the last one with a report."""
    window: int | None = None
    """Fit only this many days. Cumulative counts still run from the start."""
    borders: Borders | None = None
    """By default, those of the project's outlines."""

    def __post_init__(self) -> None:
        if self.window is not None and self.window not in WINDOWS:
            choices = f"{WINDOWS[0]}-{WINDOWS[-1]}"
            raise BadRequest("error.choice", text=self.window, choices=choices)


@dataclass(frozen=True, eq=False)
class Fit:
    """Arrays follow `countries`, the ones that are in the model."""

    reports: Reports
    days: range
    """The fitted days, counted from the reports' first."""
    countries: tuple[str, ...]
    columns: NDArray[np.intp]
    """Where those countries are in the reports' arrays."""
    left_out: Mapping[str, Text]
    """Every other country, with the reason."""
    linked: Mask
    k: Array
    settled: Mask

    @property
    def as_of(self) -> dt.date:
        return self.reports.date(self.days[-1])

    @property
    def population(self) -> Array:
        return self.reports.population[self.columns]

    @property
    def start(self) -> Array:
        """The cumulative counts from which a forecast sets out."""
        return np.asarray(self.reports.cumulative[self.days[-1], self.columns])

    def index(self, country: str) -> int:
        """A country's place in the arrays, by its code or name."""
        if reason := self.why_left_out(country):
            raise reason
        return self.countries.index(self.reports.find(country))

    def why_left_out(self, country: str) -> NoData | None:
        """The reason if a country of the data is not in the model."""
        code = self.reports.find(country)
        if code not in self.left_out:
            return None
        return NoData(
            "spread.is_left_out", name=self.reports.names[code], reason=self.left_out[code]
        )

    def forecast(self, days: int) -> Array:
        """Cumulative counts by day ahead and country."""
        if days not in HORIZONS:
            raise BadRequest("error.choice", text=days, choices=f"1-{HORIZONS[-1]}")
        return model.forecast(self.k, self.start, self.population, days)

    def naive(self, days: int) -> Array:
        return model.naive(self.reports.new[: self.days.stop, self.columns], self.population, days)

    def outcome(self, days: int) -> Array:
        """The cumulative counts that were then reported; NaN after a country's last report."""
        ahead = np.arange(self.days.stop, self.days.stop + days)
        known = ahead[:, None] <= self.reports.spans[1][self.columns]
        rows = self.reports.cumulative.take(ahead, axis=0, mode="clip")
        return np.where(known, rows[:, self.columns], np.nan)


def fit_model(reports: Reports, setup: Setup) -> Fit:
    """Fit every country that can be fitted. Nothing after `setup.as_of` has any effect on K."""
    as_of = setup.as_of or reports.last
    if not reports.first <= as_of <= reports.last:
        raise BadRequest("spread.outside", date=as_of, first=reports.first, last=reports.last)
    stop = (as_of - reports.first).days + 1
    days = range(max(stop - (setup.window or stop), 0), stop)
    left_out = _left_out(reports, days[-1])
    countries = tuple(code for code in reports.names if code not in left_out)
    columns = np.flatnonzero([code not in left_out for code in reports.names])
    linked = links(countries, setup.borders)
    cells = np.s_[days.start : days.stop, columns]
    k, settled = model.fit(
        reports.new[cells], reports.cumulative[cells], reports.population[columns], linked
    )
    return Fit(reports, days, countries, columns, left_out, linked, k, settled)


@lru_cache(maxsize=8)
def fitted(reports: Reports, setup: Setup = Setup()) -> Fit:
    """`fit_model`, remembered, and refusing a fit that has no country."""
    fit = fit_model(reports, setup)
    if np.isnan(reports.population).all():
        raise NoData("spread.no_population")
    if not fit.countries:
        raise NoData("spread.nobody", reasons=list(dict.fromkeys(fit.left_out.values())))
    return fit


def _left_out(reports: Reports, day: int) -> dict[str, Text]:
    first, last = reports.spans
    reasons = {  # the later ones prevail
        "over": reports.cumulative[day] > reports.population,
        "later": first > day,
        "no_counts": last < 0,
        "no_population": np.isnan(reports.population),
        "ship": np.array([code == _SHIP for code in reports.names]),
    }
    codes = list(reports.names)
    found: dict[str, Text] = {}
    for reason, applies in reasons.items():
        words = say(f"spread.reason.{reason}")
        found |= {codes[column]: words for column in np.flatnonzero(applies)}
    return dict(sorted(found.items()))
