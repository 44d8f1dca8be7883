"""What an outlook may know: deaths up to a week, the baseline as it stood then, and temperature."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..baselines.comparison import Comparison, predict
from ..baselines.history import WEEKS, Flags, Floats, History, YearSets
from ..baselines.loading import history_of
from ..domain.baselines import DEFAULT_METHOD
from ..domain.periods import PANDEMIC
from ..domain.selection import Selection
from ..domain.weeks import Week, calendar, weeks_in
from ..query.weather import Weather, weather_in
from ..store import Store, cached

TRAINING_YEARS = 8


@dataclass(frozen=True)
class Series:
    """One region's consecutive weeks, into the future. NaN marks what is not known."""

    year: NDArray[np.int16]
    week: NDArray[np.int16]
    weather: Weather
    observed: Floats
    expected: Floats
    variance: Floats
    """Of the deaths around the expected."""
    flags: NDArray[np.int8]
    reference: YearSets
    uses_population: Flags

    @property
    def last(self) -> int:
        """The position of the last reported week."""
        return int(np.flatnonzero(np.isfinite(self.observed))[-1])

    @property
    def ordinary(self) -> Flags:
        """The weeks to learn from."""
        in_pandemic = (self.year >= PANDEMIC[0]) & (self.year <= PANDEMIC[-1])
        return np.isfinite(self.observed) & (self.expected > 0) & ~in_pandemic


def last_reports(store: Store, selection: Selection, cut_off: Week | None) -> dict[str, Week]:
    """Each region's last week with deaths, up to the cut-off. One with none is left out."""
    history = history_of(store, selection)
    if cut_off:
        history = _until(history, cut_off)
    reported = (np.argwhere(np.isfinite(deaths)) for deaths in history.deaths)
    return {
        region: Week(history.first_year + weeks[-1, 0], weeks[-1, 1] + 1)
        for region, weeks in zip(history.regions, reported, strict=True)
        if len(weeks)
    }


def series_of(store: Store, selection: Selection, cut_off: Week, until: Week) -> dict[str, Series]:
    """Each region's weeks to the end of the year of `until`, with no deaths after the cut-off."""
    history = history_of(store, selection)
    earlier = [year for year in range(history.first_year, cut_off.year) if year not in PANDEMIC]
    recent = range(max(cut_off.year - 1, history.first_year), until.year + 1)
    wanted = {*earlier[-TRAINING_YEARS:], *recent}
    known = Comparison.joined(
        [_year(store, selection, year, min(cut_off, _end_of(year))) for year in sorted(wanted)]
    )
    weeks = calendar(Week(min(wanted), 1), _end_of(until.year))
    year, week = weeks["year"].to_numpy(), weeks["week"].to_numpy()
    held = np.isin(year, list(wanted))

    def spread(values: NDArray[Any], missing: object) -> NDArray[Any]:
        """With the pandemic's years put back as a gap, so that no lag steps over them."""
        whole = np.full((len(values), len(held)), missing, values.dtype)
        whole[:, held] = values
        return whole

    columns = (
        spread(known.observed, np.nan),
        spread(known.expected, np.nan),
        spread(known.expected + known.transient_sd**2 + known.level_sd**2, np.nan),
        spread(known.flags, 0),
        spread(known.reference, frozenset()),
        spread(known.uses_population, False),
    )
    weather = weather_in(store, selection, weeks)
    return {
        region: Series(year, week, weather[region], *(column[position] for column in columns))
        for position, region in enumerate(history.regions)
    }


@cached
def _year(store: Store, selection: Selection, year: int, cut_off: Week) -> Comparison:
    return predict(_until(history_of(store, selection), cut_off), [year], DEFAULT_METHOD)


def _until(history: History, cut_off: Week) -> History:
    """As if nothing later had been stored. That goes for population, which follows the deaths."""
    years = history.years[: max(cut_off.year + 1 - history.first_year, 0)]
    known = np.array(years)[:, None] * 100 + np.arange(1, WEEKS + 2) <= cut_off.number

    def cut(values: Floats) -> Floats:
        return np.where(known, values[..., : len(years), :], np.nan)

    return replace(
        history,
        deaths=cut(history.deaths),
        person_years=cut(history.person_years),
        band_deaths=cut(history.band_deaths),
        band_person_years=cut(history.band_person_years),
        status=history.status[:, : len(years)] * known,
    )


def _end_of(year: int) -> Week:
    return Week(year, weeks_in(year))
