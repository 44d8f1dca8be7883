"""Which years the curves are fitted to."""

from collections import Counter

import numpy as np

from ..base.errors import BadRequest, NoData
from ..baselines.reference import NEARLY_WHOLE_WEEKS
from ..domain.periods import PANDEMIC
from ..domain.selection import Selection
from ..store import Store, cached
from .series import Series, series_of

USUAL_YEARS = tuple(range(2010, 2020))
"""The last ten years before the pandemic."""
FEWEST_YEARS, MOST_YEARS = 3, 25
"""How many years a user may ask for. The errors of a curve are estimated between its years."""


@cached
def fit_years(store: Store, everywhere: Selection, asked: tuple[int, ...]) -> tuple[int, ...]:
    """The years asked for; else 2010-2019, or failing those the last ten ordinary years.

    `everywhere` is the dataset's regions side by side. A year counts if half of them have it nearly
    whole.
    """
    if set(asked) & set(PANDEMIC):
        raise BadRequest("temperature.error.pandemic")
    if asked and not FEWEST_YEARS <= len(asked) <= MOST_YEARS:
        raise BadRequest("temperature.error.years", fewest=FEWEST_YEARS, most=MOST_YEARS)
    series = [one for one in series_of(store, everywhere).values() if one.sources]
    regions = Counter(year for one in series for year in _whole_years(one))
    held = sorted(year for year, count in regions.items() if 2 * count >= len(series))
    if lacking := [str(year) for year in asked if year not in regions]:
        raise NoData("temperature.error.lacks_years", years=lacking)
    latest = tuple(year for year in held if year not in PANDEMIC)[-len(USUAL_YEARS) :]
    years = asked or (USUAL_YEARS if set(USUAL_YEARS) <= set(held) else latest)
    if len(years) < FEWEST_YEARS:
        raise NoData("temperature.error.short", fewest=FEWEST_YEARS)
    return years


def has_enough_weeks(series: Series, years: tuple[int, ...]) -> bool:
    return len(set(years) & set(_whole_years(series))) >= FEWEST_YEARS


def _whole_years(series: Series) -> list[int]:
    years, weeks = np.unique(series.year[series.usable], return_counts=True)
    return [int(year) for year in years[weeks >= NEARLY_WHOLE_WEEKS]]
