"""The Vienna method on stored weekly deaths, which it spreads evenly over their days."""

from collections.abc import Mapping
from datetime import date
from itertools import groupby

import numpy as np

from ...domain.weeks import weeks_in
from ..common_bands import on_common_bands
from ..history import WEEKS, Expectation, Floats, History, Reference
from .method import DailyDeaths, smooth, unsmoothed_expected


def vienna(history: History, references: Mapping[int, Reference], _: str) -> list[Expectation]:
    """The expected deaths of consecutive years, which are smoothed together."""
    years = list(references)
    read = np.hstack(
        [np.pad(one.used, ((0, 0), (0, 1)), constant_values=True) for one in references.values()]
    )
    every_year = [one for year in years for one in (*references[year].years, year)]
    history = on_common_bands(history, every_year, read)
    expected = np.full((len(years), len(history.regions), WEEKS + 1), np.nan)
    weighted = np.full(expected.shape[:2], False)
    for region in range(len(history.regions)):
        daily = _daily(history, region)
        shares = {}
        for index, year in enumerate(years):
            if reference := references[year].of(region):
                # Weights for only some of the years would pass for a trend.
                weighted[index, region] = {year, *reference} <= daily.population.keys()
                source = daily if weighted[index, region] else daily.unweighted()
                shares[index] = unsmoothed_expected(source, year, reference, "week")
        for known, run in groupby(range(len(years)), shares.__contains__):
            indices = list(run)
            if known:
                for index, weeks in zip(indices, smooth([shares[i] for i in indices]), strict=True):
                    expected[index, region, : len(weeks)] = weeks
    return [Expectation.without_error(*one) for one in zip(expected, weighted, strict=True)]


def _daily(history: History, region: int) -> DailyDeaths:
    """One region's weeks spread over their days.

    There is a column for each age band, and a last one for deaths of unknown age or of a missing
    band.
    """
    existing_weeks = (
        np.arange(WEEKS + 1) < np.array([weeks_in(year) for year in history.years])[:, None]
    )
    total, bands = (
        history.deaths[region][existing_weeks],
        np.nan_to_num(history.band_deaths[region][:, existing_weeks]),
    )
    exposure = history.band_person_years[region]
    has_ages = np.isfinite(exposure).any()
    rest = np.full_like(exposure[:1], np.nan) if has_ages else history.person_years[region][None]
    weekly = np.vstack([bands, total - bands.sum(axis=0)] if has_ages else [total])
    people = np.concatenate([exposure, rest]) if has_ages else rest

    # Reference years are complete, but their moved days reach into the weeks on either side,
    # and some sources have no week 53. Such a week takes after its neighbours.
    known = np.flatnonzero(np.isfinite(total))
    padded = np.arange(-1, len(total) + 1)
    if not len(known):
        return DailyDeaths(date.min, np.zeros((1, 1)), {})
    place = np.interp(padded, known, np.arange(len(known)))
    before, after = (weekly[:, known[end(place).astype(int)]] for end in (np.floor, np.ceil))
    filled = (before + (after - before) * (place % 1)).T
    first_monday = date.fromisocalendar(history.first_year - 1, weeks_in(history.first_year - 1), 1)
    january = zip(history.years, _on_1_january(history.years, people).T, strict=True)
    known_years = {year: counts for year, counts in january if np.isfinite(counts).any()}
    return DailyDeaths(first_monday, np.repeat(filled / 7, 7, axis=0), known_years)


def _on_1_january(years: range, people: Floats) -> Floats:
    """Follow the line through the Thursdays of weeks 1 and 2 back to the start of each year."""
    days = np.array([date.fromisocalendar(year, 1, 4).day - 1 for year in years])
    first, second = people[..., 0], people[..., 1]
    return np.asarray(first - np.nan_to_num(second - first) * days / 7)
