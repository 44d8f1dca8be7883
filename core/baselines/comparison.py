"""Observed beside expected deaths, as arrays: the cached result that every table is made from."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..base.errors import MonitorError, NoData
from ..domain.baselines import Method
from ..domain.columns import Years
from ..domain.periods import Period, consecutive_runs
from ..domain.quality import ESTIMATED_DEATHS, PROJECTED_POPULATION, PROVISIONAL_DEATHS
from ..domain.selection import Selection
from ..domain.weeks import Week, weeks_in
from ..indicators.compute import why_no_value
from ..query.resolution import ResolvedSelection, resolve
from ..store import Store, cached
from .history import Expectation, Floats, History, Mask, Reference, YearSets
from .loading import history_of
from .predictors import PREDICTORS
from .reference import reference_for, why_no_reference


@dataclass(frozen=True)
class Comparison:
    """Consecutive weeks of some regions. Every field is region x week, and amounts are deaths."""

    region: NDArray[np.str_]
    year: NDArray[np.int16]
    week: NDArray[np.int16]
    observed: Floats
    expected: Floats
    transient_sd: Floats
    level_sd: Floats
    """`Expectation` explains the two standard deviations."""
    person_years: Floats
    flags: NDArray[np.int8]
    reference: YearSets
    """The years from which each week was predicted. The set is empty if it has no baseline."""
    uses_population: Mask

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """The weeks of the parts, one after another."""
        return cls(*(np.hstack([getattr(part, f.name) for part in parts]) for f in fields(cls)))

    def __getitem__(self, weeks: Any) -> Self:
        """Some of the weeks, by any index that NumPy takes."""
        return type(self)(*(getattr(self, field.name)[:, weeks] for field in fields(self)))

    def between(self, first: Week, last: Week) -> Self:
        """The weeks from `first` to `last`, both included."""
        numbers = self.year[0].astype(int) * 100 + self.week[0]
        start, stop = np.searchsorted(numbers, [first.number, last.number + 1])
        return self[start:stop]

    def references_by_region(self) -> list[tuple[Years, ...]]:
        """Each region's distinct sets of reference years, in order of time."""
        return [tuple(dict.fromkeys(weeks)) for weeks in self.reference]


def compare(store: Store, selection: Selection, years: Sequence[int], method: Method) -> Comparison:
    """Every week of the years, which are in order. If none has a baseline, the error says why."""
    if reason := why_outside_data(resolve(store, selection), years):
        raise reason
    comparison = compare_allowing_gaps(store, selection, years, method)
    if reason := why_no_baseline(store, selection, comparison, method):
        raise reason
    return comparison


def compare_allowing_gaps(
    store: Store, selection: Selection, years: Sequence[int], method: Method
) -> Comparison:
    """Every week of the years, which are in order, even if none has a baseline."""
    # Each year is fitted and cached alone, unless the baseline smooths consecutive ones together.
    fits = consecutive_runs(years) if method.baseline.whole_years else [(year,) for year in years]
    return Comparison.joined([_fit(store, selection, fit, method) for fit in fits])


def why_outside_data(resolved: ResolvedSelection, years: Sequence[int]) -> MonitorError | None:
    """The reason if any of the years lies before the data, or more than a year after them."""
    if not years or years[0] < resolved.first.year or years[-1] > resolved.last.year + 1:
        return NoData("error.outside_data", first=resolved.first, last=resolved.last)
    return None


def why_no_baseline(
    store: Store, selection: Selection, comparison: Comparison, method: Method
) -> MonitorError | None:
    """The reason if no week has a baseline. It takes more of the stored data to find it."""
    years = tuple(np.unique(comparison.year[0]).tolist())
    lacks_rates = method.measure == "rate" and np.isnan(comparison.person_years).all()
    if lacks_rates and (reason := why_no_value(store, "rate", selection, Period(years))):
        return reason
    if np.isnan(comparison.expected).all():
        return why_no_reference(history_of(store, selection), years[-1], method)
    return None


def predict(history: History, years: Sequence[int], method: Method) -> Comparison:
    """Fit the baseline for each of the years, and set it beside that year's deaths."""
    references = {year: reference_for(history, year, method) for year in years}
    expectations = PREDICTORS[method.name](history, references, method.measure)
    return Comparison.joined(
        [
            _compare_year(history, year, references[year], expectation, method)
            for year, expectation in zip(years, expectations, strict=True)
        ]
    )


@cached
def _fit(store: Store, selection: Selection, years: tuple[int, ...], method: Method) -> Comparison:
    return predict(history_of(store, selection), years, method)


def _compare_year(
    history: History, year: int, reference: Reference, expectation: Expectation, method: Method
) -> Comparison:
    observed, person_years, status = (
        history.in_years(values, [year])[:, 0]
        for values in (history.deaths, history.person_years, history.status.astype(float))
    )
    flags = np.nan_to_num(status).astype(np.int8)
    uses_population = expectation.uses_population[:, None]
    # Where the store has no population for a week, the model has carried the last one forward.
    flags = np.where(uses_population & np.isnan(person_years), flags | PROJECTED_POPULATION, flags)
    if method.measure == "deaths":  # the population's status matters only if the baseline used it
        flags = np.where(uses_population, flags, flags & (PROVISIONAL_DEATHS | ESTIMATED_DEATHS))
    reference_years = [frozenset(reference.of(region)) for region in range(len(observed))]
    return Comparison(
        *np.broadcast_arrays(
            np.array(history.regions)[:, None],
            np.int16(year),
            np.arange(1, observed.shape[1] + 1, dtype=np.int16),
            observed,
            expectation.deaths,
            expectation.transient_sd,
            expectation.level_sd,
            person_years,
            flags,
            np.array(reference_years, dtype=object)[:, None],
            uses_population | (method.measure == "rate"),
        )
    )[: weeks_in(year)]
