"""How things stand in one week: the figures of the front page and of the bulletin."""

from dataclasses import dataclass, replace

import polars as pl

from ..alerts import graded_weeks
from ..alerts.situation import Situation, situation
from ..base.errors import NoData
from ..base.i18n import Text
from ..baselines import cumulative_excess, total_excess
from ..by_age.age_table import age_table
from ..domain.periods import Period
from ..domain.selection import Selection
from ..domain.spans import Dates, parse_span
from ..domain.weeks import Week, is_between, is_week
from ..indicators import Options, weekly_series
from ..indicators.compute import why_no_value
from ..indicators.life_table import life_ages
from ..query.provenance import provenance_of
from ..query.resolution import resolve
from ..store import Store
from .alerts import last_baseline
from .basis import Basis, Credit, basis_of, credit_of
from .data_age import is_old, last_week
from .situations import with_situations
from .totals_only import week_with_ages

CHART_WEEKS = 104
"""The two years of the front page's chart."""
HEAT_MAP_WEEKS = 26
"""The half year of the heat map of regions."""


@dataclass(frozen=True)
class WeekFigures:
    """Each table ends with `week`, and raises `NoData` if the data cannot give it.

    One that needs ages ends earlier, where the last weeks have only totals.
    """

    store: Store
    selection: Selection
    week: Week
    why_stale: Text | None = None
    """What keeps the data from being newer, if they are old and that is known."""
    timeless: bool = False
    """Whether to leave out all that depends on today's date, for a file that stays published."""

    @property
    def life_age(self) -> int:
        """The youngest age at which the data allow a life expectancy."""
        return life_ages(self.store, self.selection)[0]

    @property
    def is_latest(self) -> bool:
        """Whether `week` is the last one for which the selection has deaths."""
        return self.week == last_week(self.store, self.selection)

    @property
    def is_current(self) -> bool:
        """Whether `week` is the latest, and recent enough to be spoken of as the present."""
        return self.is_latest and not self.timeless and not is_old(self.week)

    def deaths(self) -> pl.DataFrame:
        return self._indicator("deaths")

    def standardised_rate(self) -> pl.DataFrame:
        return self._indicator("standardised-rate")

    def life_expectancy(self) -> pl.DataFrame:
        return self._indicator("life-expectancy", self.life_age)

    def credit(self) -> Credit:
        """The sources and status of the deaths, and the population behind rates and baselines."""
        resolved = resolve(self.store, self.selection)
        deaths = weekly_series(self.store, "deaths", self.selection)
        deaths = deaths.filter(is_between(self.week.year_before, self.week))
        rows = provenance_of(self.store, resolved, by_age=True).with_population(deaths)
        return credit_of(resolved.dataset.sources, rows)

    def basis(self) -> Basis:
        """What the week's expected deaths rest on."""
        return basis_of(
            self.store, self.selection, last_baseline(self.store, self.selection, self.week).tail(1)
        )

    def graded(self) -> pl.DataFrame:
        """Two years of observed and expected deaths."""
        return self._graded(self.selection, CHART_WEEKS)

    def situation(self) -> Situation:
        return situation(self.store, self.selection, self.week)

    def year_so_far(self) -> pl.DataFrame:
        """The excess since week 1, week by week."""
        rows = cumulative_excess(self.store, self.selection, Week(self.week.year, 1), self.week)
        if rows["excess"][-1] is None:
            raise NoData("error.gap")
        return rows

    @property
    def everyone(self) -> Selection:
        """The same regions, with both sexes and all ages."""
        return replace(self.selection, sex="T", ages=())

    def by_age(self) -> pl.DataFrame:
        """The place's year so far by age and sex, against the same dates a year before."""
        return age_table(self.store, self.everyone, Dates(*parse_span("year-so-far", self.week)))

    @property
    def everywhere(self) -> Selection:
        """The same sex and ages in each of the dataset's regions."""
        return replace(self.selection, regions=None, by_region=True)

    @property
    def chosen_regions(self) -> list[str]:
        """The codes of the selection's regions, or none if it has all of them."""
        resolved = resolve(self.store, self.selection)
        return [] if resolved.code == "all" else [region.code for region in resolved.regions]

    def regions(self) -> pl.DataFrame:
        """Every region's last weeks, graded."""
        return self._graded(self.everywhere, HEAT_MAP_WEEKS)

    def regional_table(self) -> pl.DataFrame:
        """Every region's week and year so far, the most unusual first."""
        year = total_excess(self.store, self.everywhere, Week(self.week.year, 1), self.week)
        year = year.select(
            "region",
            year_excess="excess",
            year_lower="excess_lower",
            year_upper="excess_upper",
            year_share="excess_share",
        )
        rows = self.regions().filter(is_week(self.week)).drop("recent").join(year, on="region")
        rows = rows.select(pl.exclude("baseline", "reference"), "baseline", "reference")
        rows = with_situations(self.store, self.everywhere, rows, self.week)
        return rows.sort("z", descending=True, nulls_last=True)

    def _graded(self, selection: Selection, weeks: int) -> pl.DataFrame:
        first = self.week.plus(1 - weeks)
        rows = graded_weeks(self.store, selection, range(first.year, self.week.year + 1))
        return rows.filter(is_between(first, self.week))

    def _indicator(self, name: str, age: int = 0) -> pl.DataFrame:
        """An indicator's weeks, from the same week a year before."""
        options = Options(age=age)
        week = self.week
        if name != "deaths":
            week = week_with_ages(self.store, name, self.selection, options, week)
        rows = weekly_series(self.store, name, self.selection, options)
        rows = rows.filter(is_between(week.year_before, week))
        if rows.is_empty() or rows.row(-1)[1:3] != week or rows["value"][-1] is None:
            this_week = Period.of_week(week)
            if reason := why_no_value(self.store, name, self.selection, this_week, options):
                raise reason
        return rows
