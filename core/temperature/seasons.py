"""Each summer's deaths from heat and each winter's from cold, beside the all-cause excess."""

from contextlib import suppress
from typing import NamedTuple

import polars as pl

from ..base.errors import NoData
from ..baselines import total_excess
from ..domain.columns import REFERENCE_YEARS, SOURCES, WEEK
from ..domain.selection import Selection
from ..domain.weeks import Week, weeks_in
from ..store import Store, cached
from .attribution import attributed
from .tables import as_estimates, known_weeks

SEASONS = {"summer": (22, 35), "winter": (49, 9)}
"""Each season's first and last week. The summer is that of Ballester and others (2023), about
June to August, and the winter is about December to February."""
_EXCESS = pl.Schema(
    dict.fromkeys(("excess", "excess_lower", "excess_upper"), pl.Float64())
    | {"baseline": pl.String(), "reference": REFERENCE_YEARS, "population_source": SOURCES}
    | {"population_date": pl.Date(), "projected": pl.Boolean()}
)


class Season(NamedTuple):
    name: str
    year: int
    """The year of its first week."""

    @property
    def weeks(self) -> tuple[Week, ...]:
        first, last = SEASONS[self.name]
        start = Week(self.year, first)
        count = last - first + 1 + weeks_in(self.year) * (last < first)
        return tuple(start.plus(later) for later in range(count))


@cached
def seasons_known(
    store: Store, selection: Selection, name: str, years: tuple[int, ...] = ()
) -> list[Season]:
    """The seasons of that name that begin within the data."""
    first, last = known_weeks(store, selection, years)
    every = (Season(name, year) for year in range(first.year, last.year + 1))
    return [season for season in every if first <= season.weeks[0] <= last]


@cached
def season_deaths(
    store: Store,
    selection: Selection,
    name: str,
    years: tuple[int, ...] = (),
    only: tuple[int, ...] = (),
) -> pl.DataFrame:
    """The columns of `weekly_deaths` for each season, with the excess over the same weeks.

    With `only`, the seasons that begin in those years. The one that is running is `partial`.
    `year` and `week` name the last week summed.
    """
    first, last = known_weeks(store, selection, years)
    seasons = seasons_known(store, selection, name, years)
    seasons = [season for season in seasons if season.year in only or not only]
    if not seasons:
        raise NoData("temperature.error.outside", first=first, last=last)
    groups = [[week for week in season.weeks if week <= last] for season in seasons]
    described = pl.DataFrame(
        [
            (
                *weeks[-1],
                name,
                season.year,
                weeks[0]._asdict(),
                len(weeks),
                weeks[-1] < season.weeks[-1],
            )
            for season, weeks in zip(seasons, groups, strict=True)
        ],
        ["year", "week", "season", "season_year", "first_week", "weeks", "partial"],
        orient="row",
    ).cast({"year": pl.Int16, "week": pl.Int16, "first_week": WEEK})
    rows = attributed(store, selection, groups, years).drop("population")
    rows = rows.join(described, on=["year", "week"], maintain_order="left")
    excess = _all_cause_excess(store, selection, groups)
    rows = rows.join(excess, on=["region", "year", "week"], how="left", maintain_order="left")
    # Only the excess rests on a population.
    projected = rows["projected"].fill_null(False)
    return as_estimates(rows.drop("projected"), simulated=store.simulated).with_columns(projected)


def _all_cause_excess(store: Store, selection: Selection, groups: list[list[Week]]) -> pl.DataFrame:
    keys = pl.Schema({"region": pl.String(), "year": pl.Int16(), "week": pl.Int16()})
    totals = [pl.DataFrame(schema=keys | _EXCESS)]
    for weeks in groups:
        with suppress(NoData):  # the first years have no baseline
            totals.append(
                total_excess(store, selection, weeks[0], weeks[-1]).select(*keys, *_EXCESS)
            )
    return pl.concat(totals)
