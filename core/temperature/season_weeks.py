"""The season that a reader most likely wants, and the year around a season, week by week."""

from contextlib import suppress

import polars as pl

from ..base.errors import NoData
from ..baselines import weekly_excess
from ..domain.columns import REFERENCE_YEARS
from ..domain.periods import Period
from ..domain.selection import Selection
from ..domain.weeks import calendar, is_between
from ..store import Store, cached
from .seasons import SEASONS, Season, seasons_known
from .tables import known_weeks, weekly_deaths

WEEKS_AROUND = 19
"""How many weeks are shown on either side of a season, which makes about a year."""
_EXCESS = pl.Schema({"excess": pl.Float64(), "baseline": pl.String(), "reference": REFERENCE_YEARS})


def latest_season(
    store: Store, selection: Selection, years: tuple[int, ...] = (), name: str | None = None
) -> Season:
    """The latest season of that `name`, or of either, that has at least half of its weeks."""
    _, last = known_weeks(store, selection, years)
    names = [name] if name else SEASONS
    known = [season for one in names for season in seasons_known(store, selection, one, years)]
    return max(known, key=lambda one: (one.weeks[len(one.weeks) // 2] <= last, one.weeks[0]))


@cached
def weeks_around(
    store: Store, selection: Selection, season: Season, years: tuple[int, ...] = ()
) -> pl.DataFrame:
    """`weekly_deaths` with each week's all-cause `excess`, and whether it is `in_season`."""
    earliest, latest = known_weeks(store, selection, years)
    first = max(earliest, season.weeks[0].plus(-WEEKS_AROUND))
    last = min(latest, season.weeks[-1].plus(WEEKS_AROUND))
    by_year = calendar(first, last).group_by("year", maintain_order=True).agg("week").rows()
    periods = (Period((year,), tuple(weeks)) for year, weeks in by_year)
    rows = pl.concat(weekly_deaths(store, selection, period, years) for period in periods)
    keys = ["region", "year", "week"]
    excess = [pl.DataFrame(schema=rows.select(keys).schema | _EXCESS)]
    for year, _ in by_year:
        with suppress(NoData):  # the first years have no baseline
            excess.append(weekly_excess(store, selection, [year]).select(*keys, *_EXCESS))
    rows = rows.join(pl.concat(excess), on=keys, how="left", maintain_order="left")
    return rows.with_columns(in_season=is_between(season.weeks[0], season.weeks[-1]))
