"""The age bands that a fit works on: the finest that all the years it reads can be joined to."""

from dataclasses import replace

import numpy as np

from ..domain.ages import finest, joined
from .history import History, Mask


def on_common_bands(history: History, years: list[int], read: Mask) -> History:
    """The history with only the bands that each region has in all the years that it reads.

    The other bands are set to missing. `read` marks those years among `years`, as region x year.
    """
    bands = history.bands
    if joined(bands) == bands:
        return history
    cuts_through = np.array([[a.overlaps(b) and not a.holds(b) for b in bands] for a in bands])
    chosen = np.zeros((len(history.regions), len(bands)), bool)
    for region, its_years in enumerate(read):
        # A year beyond the data takes its population from their last one.
        wanted = [min(year, history.years[-1]) for year in np.array(years)[its_years]]
        weeks = [
            np.isfinite(history.in_years(values[region], wanted)).reshape(len(bands), -1)
            for values in (history.band_deaths, history.band_person_years)
        ]
        known = np.hstack(weeks)
        # A band is too fine if some week has its ages only within a wider band.
        too_fine = (~known & (cuts_through @ known)).any(axis=1)
        usable = finest(bands[index] for index in np.flatnonzero(known.any(axis=1) & ~too_fine))
        chosen[region] = [band in usable for band in bands]
    only_those = np.where(chosen, 1, np.nan)[..., None, None]
    return replace(
        history,
        band_deaths=history.band_deaths * only_those,
        band_person_years=history.band_person_years * only_those,
    )
