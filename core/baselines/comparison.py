"""Observed beside expected deaths, as arrays: the cached result that every table is cut from."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from itertools import groupby
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..base.errors import MonitorError
from ..domain.periods import Period, format_numbers
from ..domain.quality import ESTIMATED_DEATHS, PROJECTED_POPULATION, PROVISIONAL_DEATHS
from ..domain.selection import Selection
from ..domain.weeks import weeks_in
from ..indicators import indicator
from ..indicators.life_table import Z_95
from ..query.resolution import resolve
from ..store import Store, cached
from .declarations import Baseline, Method
from .history import Expectation, Flags, Floats, History, Reference
from .loading import history_of
from .reference import reference_for, why_none
from .uncertainty import Distribution
from .vienna import method as vienna


@dataclass(frozen=True)
class Comparison:
    """Every field is region x week, and in deaths."""

    region: NDArray[np.str_]
    year: NDArray[np.int16]
    week: NDArray[np.int16]
    observed: Floats
    expected: Floats
    passing: Floats
    lasting: Floats
    person_years: Floats
    flags: NDArray[np.int8]
    reference: NDArray[np.str_]
    uses_population: Flags

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(*(np.hstack([getattr(part, f.name) for part in parts]) for f in fields(cls)))

    def __getitem__(self, weeks: Any) -> Self:
        return type(self)(*(getattr(self, field.name)[:, weeks] for field in fields(self)))


def compare(store: Store, selection: Selection, years: Sequence[int], method: Method) -> Comparison:
    """Every week of the years, which are in order. If none has a baseline, the error says why."""
    resolved = resolve(store, selection)
    if not years or years[0] < resolved.first.year or years[-1] > resolved.last.year + 1:
        raise MonitorError("error.outside_data", first=resolved.first, last=resolved.last)
    comparison = compare_unchecked(store, selection, years, method)
    if method.measure == "rate" and np.isnan(comparison.person_years).all():
        indicator(store, "rate", selection, Period(tuple(years)))  # raises, naming what is missing
    if np.isnan(comparison.expected).all():
        raise why_none(history_of(store, selection), years[-1], method)
    return comparison


def compare_unchecked(
    store: Store, selection: Selection, years: Sequence[int], method: Method
) -> Comparison:
    """The same, even where nothing has a value."""
    # Consecutive years share a key only if the baseline smooths them together.
    together = method.baseline.whole_years
    runs = groupby(enumerate(years), lambda item: item[1] - item[0] * together)
    return Comparison.joined(
        [_compared(store, selection, tuple(year for _, year in run), method) for _, run in runs]
    )


def predict(history: History, years: Sequence[int], method: Method) -> Comparison:
    references = {year: reference_for(history, year, method) for year in years}
    expectations = method.baseline.predict(history, references, method.measure)
    return Comparison.joined(
        [
            _year(history, year, references[year], expectation, method)
            for year, expectation in zip(years, expectations, strict=True)
        ]
    )


def limits(baseline: Baseline, distribution: Distribution) -> tuple[Floats, Floats]:
    if baseline.level is None:
        return (np.full_like(distribution.mean, np.nan),) * 2
    if baseline.name == "vienna":
        return vienna.limits(distribution.mean)
    return distribution.at(-Z_95), distribution.at(Z_95)


@cached
def _compared(
    store: Store, selection: Selection, years: tuple[int, ...], method: Method
) -> Comparison:
    return predict(history_of(store, selection), years, method)


def _year(
    history: History, year: int, reference: Reference, expectation: Expectation, method: Method
) -> Comparison:
    observed, person_years, status = (
        history.take(values, [year])[:, 0]
        for values in (history.deaths, history.person_years, history.status.astype(float))
    )
    flags = np.nan_to_num(status).astype(np.int8)
    modelled = expectation.uses_population[:, None]
    flags = np.where(modelled & np.isnan(person_years), flags | PROJECTED_POPULATION, flags)
    if method.measure == "deaths":
        flags = np.where(modelled, flags, flags & (PROVISIONAL_DEATHS | ESTIMATED_DEATHS))
    used = [format_numbers(reference.of(region)) for region in range(len(observed))]
    return Comparison(
        *np.broadcast_arrays(
            np.array(history.regions)[:, None],
            np.int16(year),
            np.arange(1, observed.shape[1] + 1, dtype=np.int16),
            observed,
            expectation.deaths,
            expectation.passing,
            expectation.lasting,
            person_years,
            flags,
            np.array(used)[:, None],
            modelled | (method.measure == "rate"),
        )
    )[: weeks_in(year)]
