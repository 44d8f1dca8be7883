"""What an outlook may know: deaths up to a week, the baseline then, weather and admissions."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..baselines.comparison import Comparison, predict
from ..baselines.history import WEEKS, Floats, History, Mask, YearSets
from ..baselines.loading import history_of
from ..domain.admissions import OLDEST
from ..domain.ages import parse_ages, within
from ..domain.baselines import DEFAULT_METHOD
from ..domain.periods import PANDEMIC
from ..domain.selection import Selection
from ..domain.weeks import Week, calendar, weeks_in
from ..query.admissions import admission_rates, spanish_places
from ..query.resolution import resolve
from ..query.weather import Weather, weather_in
from ..store import Store, cached

TRAINING_YEARS = 8
"""The outlook learns from the current year and so many earlier ones outside the pandemic."""


@dataclass(frozen=True)
class KnownWeeks:
    """One region's consecutive weeks, into the future. NaN marks what is not known."""

    year: NDArray[np.int16]
    week: NDArray[np.int16]
    weather: Weather
    observed: Floats
    expected: Floats
    variance: Floats
    """The baseline's variance of the deaths around the expected."""
    flags: NDArray[np.int8]
    reference: YearSets
    uses_population: Mask
    admissions: Floats | None = None
    """Spain's rate of hospital admissions at 65+, if it is stored and bears on this series."""

    @property
    def last(self) -> int:
        """The position of the last reported week."""
        return int(np.flatnonzero(np.isfinite(self.observed))[-1])

    @property
    def ordinary(self) -> Mask:
        """The weeks outside the pandemic that have both a count and a baseline."""
        in_pandemic = (self.year >= PANDEMIC[0]) & (self.year <= PANDEMIC[-1])
        return np.isfinite(self.observed) & (self.expected > 0) & ~in_pandemic


def last_reports(store: Store, selection: Selection, cut_off: Week | None) -> dict[str, Week]:
    """Each region's last week with deaths, up to the cut-off. One with none is left out."""
    history = history_of(store, selection)
    if cut_off:
        history = _history_until(history, cut_off)
    reported = (np.argwhere(np.isfinite(deaths)) for deaths in history.deaths)
    return {
        region: Week(history.first_year + weeks[-1, 0], weeks[-1, 1] + 1)
        for region, weeks in zip(history.regions, reported, strict=True)
        if len(weeks)
    }


def known_weeks_of(
    store: Store, selection: Selection, cut_off: Week, until: Week
) -> dict[str, KnownWeeks]:
    """Each region's weeks to the end of the year of `until`, with no deaths after the cut-off."""
    history = history_of(store, selection)
    earlier = [year for year in range(history.first_year, cut_off.year) if year not in PANDEMIC]
    recent = range(max(cut_off.year - 1, history.first_year), until.year + 1)
    wanted = {*earlier[-TRAINING_YEARS:], *recent}
    known = Comparison.joined(
        [
            _year_as_known(store, selection, year, min(cut_off, _end_of(year)))
            for year in sorted(wanted)
        ]
    )
    weeks = calendar(Week(min(wanted), 1), _end_of(until.year))
    year, week = weeks["year"].to_numpy(), weeks["week"].to_numpy()
    held = np.isin(year, list(wanted))

    def with_gap(values: NDArray[Any], missing: object) -> NDArray[Any]:
        """The values with the pandemic's years put back as a gap, which no lag can step over."""
        whole = np.full((len(values), len(held)), missing, values.dtype)
        whole[:, held] = values
        return whole

    columns = {
        "observed": with_gap(known.observed, np.nan),
        "expected": with_gap(known.expected, np.nan),
        "variance": with_gap(known.expected + known.transient_sd**2 + known.level_sd**2, np.nan),
        "flags": with_gap(known.flags, 0),
        "reference": with_gap(known.reference, frozenset()),
        "uses_population": with_gap(known.uses_population, False),
    }
    weather = weather_in(store, selection, weeks)
    admissions = _admissions_in(store, selection, weeks)
    return {
        region: KnownWeeks(
            year,
            week,
            weather[region],
            **{name: values[position] for name, values in columns.items()},
            admissions=admissions.get(region),
        )
        for position, region in enumerate(history.regions)
    }


def _admissions_in(store: Store, selection: Selection, weeks: pl.DataFrame) -> dict[str, Floats]:
    """The rates of a `calendar` of weeks, for each Spanish place if it has all the ages from 65."""
    resolved, rates = resolve(store, selection), admission_rates(store)
    if rates.is_empty() or not within(parse_ages(OLDEST), resolved.ages):
        return {}
    rows = weeks.join(rates, on=["year", "week"], how="left", maintain_order="left")
    return dict.fromkeys(spanish_places(resolved), rows["value"].to_numpy())


@cached
def _year_as_known(store: Store, selection: Selection, year: int, cut_off: Week) -> Comparison:
    """One year's baseline, as it stood when the deaths ended with the cut-off."""
    return predict(_history_until(history_of(store, selection), cut_off), [year], DEFAULT_METHOD)


def _history_until(history: History, cut_off: Week) -> History:
    """The history as if nothing after the cut-off had been stored.

    The population is cut too, because the store has it only for weeks with deaths.
    """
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
