"""The offset of the seasonal model: how deaths would move with the population alone.

It is an indirect standardisation, with the reference years' own death rates by age as the standard.
"""

from dataclasses import dataclass

import numpy as np

from .common_bands import on_common_bands
from .history import WEEKS, Floats, History, Mask, divide

EXTRAPOLATED_WEEKS = 2 * WEEKS
"""How far the index is carried beyond the last population: enough for the year after the data."""


@dataclass(frozen=True)
class PopulationIndex:
    values: Floats
    """Region x year x week 1-53. The other fields are by region."""
    uses_population: Mask
    by_age: Mask


def population_index(history: History, years: list[int], fitted: Mask) -> PopulationIndex:
    """The deaths that each week's population would have at the reference years' rates by age.

    Without ages it is the person-years, and without a population it is flat. The last of `years`
    is the target, and `fitted` marks the weeks that the model learns from.
    """
    needed = fitted.copy()
    needed[:, -1] = True
    history = on_common_bands(history, years, np.asarray(needed.any(axis=2)))
    deaths = history.in_years(history.band_deaths, years)[..., :WEEKS]
    exposure = history.in_years(history.band_person_years, years)[..., :WEEKS]
    known = fitted[:, None] & np.isfinite(deaths) & np.isfinite(exposure)
    rates = divide(deaths.sum((2, 3), where=known), exposure.sum((2, 3), where=known))
    # A band with no published deaths, such as Germany's under 40, is left out of the index.
    counted = (rates > 0)[..., None, None]
    at_those_rates = (rates[..., None, None] * history.band_person_years).sum(1, where=counted)

    by_age, crude = (
        _interpolated(history, one, years) for one in (at_those_rates, history.person_years)
    )
    has_ages, has_crude = (
        (np.isfinite(index[..., :WEEKS]) | ~needed).all((1, 2), keepdims=True)
        for index in (by_age, crude)
    )
    return PopulationIndex(
        np.nan_to_num(np.where(has_ages, by_age, np.where(has_crude, crude, 1))),
        uses_population=(has_ages | has_crude).ravel(),
        by_age=has_ages.ravel() & (counted.sum((1, 2, 3)) > 1),
    )


def _interpolated(history: History, index: Floats, years: list[int]) -> Floats:
    """Some years of an index, bridging its gaps and carrying its last year's growth forward.

    The store has no population for a week without deaths, such as one still to come.
    """
    wanted = (np.array(years)[:, None] - history.first_year) * WEEKS + np.arange(WEEKS)
    filled = np.full((len(index), *wanted.shape), np.nan)
    for region, series in enumerate(index[..., :WEEKS].reshape(len(index), -1)):
        known = np.flatnonzero(series > 0)
        if len(known):
            logs, last = np.log(series[known]), known[-1]
            yearly_growth = logs[-1] - np.interp(last - WEEKS, known, logs)
            weeks = np.append(known, last + EXTRAPOLATED_WEEKS)
            logs = np.append(logs, logs[-1] + yearly_growth * EXTRAPOLATED_WEEKS / WEEKS)
            inside = (wanted >= known[0] // WEEKS * WEEKS) & (wanted <= weeks[-1])
            filled[region] = np.where(inside, np.exp(np.interp(wanted, weeks, logs)), np.nan)
    # A week 53 without a population of its own carries on the growth of week 52.
    stored = history.in_years(index, years)[..., WEEKS:]
    carried = divide(filled[..., -1:] ** 2, filled[..., -2:-1])
    return np.concatenate([filled, np.where(stored > 0, stored, carried)], axis=-1)
