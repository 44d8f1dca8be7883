"""The arrays that every baseline reads, and the expectation that it returns."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..domain.ages import Band

Floats = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]
YearSets = NDArray[Any]
"""An array in which each cell is a set of `Years`."""

WEEKS = 52
"""The weeks that every ISO year has. Arrays have a 53rd, which most years leave missing."""
RATE_PERSON_YEARS = 100_000
"""Rates are deaths per this many person-years."""


@dataclass(frozen=True)
class History:
    """A selection's weekly series, as region x year x week 1-53. NaN marks what is missing.

    The `band_` arrays have the age band as their second axis, which may be empty.
    """

    regions: tuple[str, ...]
    first_year: int
    deaths: Floats
    person_years: Floats
    band_deaths: Floats
    band_person_years: Floats
    status: NDArray[np.int8]
    """The store's flags; see `core/domain/quality.py`."""
    southern: Mask
    """Whether each region has its winter in the middle of the year."""
    bands: tuple[Band, ...] = ()
    """The age bands, which overlap where years or regions differ in them; see `common_bands.py`."""

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + self.deaths.shape[1])

    def in_years(self, values: Floats, years: list[int]) -> Floats:
        """Some years of one of the arrays; a year outside the history is all missing."""
        index = np.array(years, dtype=int) - self.first_year
        held = (index >= 0) & (index < len(self.years))
        taken: Floats = values[..., np.where(held, index, 0), :]
        taken[..., ~held, :] = np.nan
        return taken

    def values(self, measure: str) -> Floats:
        """The deaths, or their rate, as `measure` says."""
        return (
            self.deaths
            if measure == "deaths"
            else RATE_PERSON_YEARS * divide(self.deaths, self.person_years)
        )

    def before(self, year: int) -> Self:
        """The same history with no deaths from `year` on."""
        hidden = np.where(np.array(self.years) >= year, np.nan, 1.0)[:, None]
        return replace(self, deaths=self.deaths * hidden, band_deaths=self.band_deaths * hidden)


@dataclass(frozen=True)
class Reference:
    """A target year's reference years in order, and which each region uses (region x year)."""

    years: list[int]
    used: Mask

    def of(self, region: int) -> tuple[int, ...]:
        """The years that the region at this position uses."""
        return tuple(year for year, used in zip(self.years, self.used[region], strict=True) if used)


@dataclass(frozen=True)
class Expectation:
    """One year's expected deaths, as region x week 1-53, and how far reality strays from them.

    Beyond Poisson noise there are two standard deviations, in deaths: `transient_sd` for spells of
    influenza, cold or heat that fade within weeks, and `level_sd` for a misjudged level, which
    errs the same way in every week.
    """

    deaths: Floats
    transient_sd: Floats
    level_sd: Floats
    uses_population: Mask
    """Whether each region's expected deaths rest on a population."""

    @classmethod
    def without_error(cls, deaths: Floats, uses_population: Mask) -> Self:
        """For a baseline that does not estimate how far reality strays from it."""
        return cls(deaths, np.zeros_like(deaths), np.zeros_like(deaths), uses_population)


def with_week_53(values: Floats) -> Floats:
    """Weeks 1-52 followed by week 53, which repeats week 52."""
    return np.concatenate([values, values[..., -1:]], axis=-1)


def divide(numerator: Floats, denominator: Floats) -> Floats:
    """A quotient that is missing where the denominator is not positive."""
    return numerator / np.where(denominator > 0, denominator, np.nan)


def mean_of_known(values: Floats, axis: int | tuple[int, ...]) -> Floats:
    """The mean of the values that are not missing, kept as an axis of length one."""
    known = np.isfinite(values).sum(axis, keepdims=True)
    return divide(np.nansum(values, axis, keepdims=True), known)
