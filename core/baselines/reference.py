"""Which reference years each region can use, and why there may be too few."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..base.errors import BadRequest, MonitorError, NoData
from ..domain.baselines import USUAL_REFERENCE_YEARS, Method
from ..domain.periods import PANDEMIC, format_numbers
from .history import WEEKS, Floats, History, Mask, Reference

NEARLY_WHOLE_WEEKS = 45
"""The weeks that a year needs to serve as a reference year, unless the user has asked for it."""
FEWEST_USUAL_YEARS = 2
"""With fewer of its usual years a region has no baseline, since one year is no average."""


def reference_for(history: History, year: int, method: Method) -> Reference:
    """A target year's reference years in each region.

    They are all the years asked for, or else those of the usual ones that the region has. A region
    with too few has none.
    """
    baseline = method.baseline
    years = list(method.reference) or baseline.usual_years(year)
    used = _has_enough_weeks(history, years, method)
    if method.reference:
        enough = used.all(axis=1, keepdims=True) & (len(years) >= baseline.fewest_years)
        return Reference(years, used & enough)
    if baseline.name == "seasonal":
        # A few years with a population say more than many that cannot allow for ageing.
        with_population = used & (
            weeks_known(history, history.person_years, years) >= NEARLY_WHOLE_WEEKS
        )
        recent = weeks_known(history, history.person_years, [year - 1, year]).any(axis=1)
        used = np.where(
            (recent & (with_population.sum(axis=1) >= USUAL_REFERENCE_YEARS))[:, None],
            with_population,
            used,
        )
    return Reference(years, used & (used.sum(axis=1, keepdims=True) >= FEWEST_USUAL_YEARS))


def why_no_reference(history: History, year: int, method: Method) -> MonitorError:
    """The reason why no region has enough reference years for this target year."""
    baseline = method.baseline
    if not method.reference:
        usual = format_numbers(baseline.usual_years(year))
        return NoData("excess.error.short_history", baseline=baseline, year=year, years=usual)
    if len(method.reference) < baseline.fewest_years:
        return BadRequest("excess.error.few_years", baseline=baseline)
    usable = _has_enough_weeks(history, list(method.reference), method).T
    lacking = format_numbers(
        one for one, ok in zip(method.reference, usable, strict=True) if not all(ok)
    )
    what = "whole" if baseline.whole_years else _fitted_measure(method)
    return NoData(f"excess.error.lacks_{what}", years=lacking)


class ReferenceFaults(NamedTuple):
    """The reference years that a reader should know of before trusting a baseline."""

    pandemic: set[int]
    absent: set[int]
    """Usual years that some region with a baseline lacks."""
    patchy: set[int]
    """Years that were used although some of their weeks are missing."""


def reference_faults(history: History, years: Iterable[int], method: Method) -> ReferenceFaults:
    """The faults of the reference years of these target years."""
    faults = ReferenceFaults(set(), set(), set())
    for year in years:
        reference = reference_for(history, year, method)
        candidates, used = np.array(reference.years), reference.used
        has_baseline = used.any(axis=1, keepdims=True)
        has_gaps = weeks_known(history, history.deaths, reference.years) < WEEKS
        faults.pandemic.update({*candidates[used.any(axis=0)].tolist()} & {*PANDEMIC})
        faults.patchy.update(candidates[(used & has_gaps).any(axis=0)].tolist())
        # The seasonal model takes up to ten years, and its interval allows for having fewer.
        if method.name != "seasonal":
            faults.absent.update(candidates[(has_baseline & ~used).any(axis=0)].tolist())
    return faults


def weeks_known(history: History, values: Floats, years: list[int]) -> Floats:
    """How many of weeks 1-52 have a value, as region x year."""
    return np.asarray(np.isfinite(history.in_years(values, years)[..., :WEEKS]).sum(axis=2))


def _has_enough_weeks(history: History, years: list[int], method: Method) -> Mask:
    """Whether each region has enough weeks in each of the years to use it, as region x year."""
    needed = WEEKS if method.baseline.whole_years else 1 if method.reference else NEARLY_WHOLE_WEEKS
    return weeks_known(history, history.values(_fitted_measure(method)), years) >= needed


def _fitted_measure(method: Method) -> str:
    """A baseline that models counts is fitted to deaths even where rates are asked for."""
    return "deaths" if method.baseline.models_counts else method.measure
