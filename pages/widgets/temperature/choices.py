"""Whose deaths the page shows, in which season, and under curves fitted to which years."""

from dataclasses import dataclass

import streamlit as st

from core.baselines.history import PANDEMIC
from core.domain.periods import format_numbers, parse_years
from core.domain.selection import Selection
from core.present.season_words import SIDES, season_years
from core.temperature.fit_years import FEWEST_YEARS
from core.temperature.season_weeks import latest_season
from core.temperature.seasons import Season, seasons_known

from .. import controls, filters
from ..page import Page


@dataclass(frozen=True)
class Choice:
    page: Page
    selection: Selection
    season: Season
    fitted: tuple[int, ...]
    """Empty for the usual years."""

    @property
    def side(self) -> str:
        """`heat` or `cold`."""
        return SIDES[self.season.name]


def chosen(page: Page) -> Choice:
    """Draw the controls, and fit the curves unless the store has them already."""
    t = page.t
    with _row(page):
        # Filled last: only the fit tells which seasons there are, and it can be refused.
        when = st.container(horizontal=True, width="content", gap="xsmall", wrap=False)
        selection = filters.selection(page, compare=False)
        with st.popover(t("filter.method"), icon=":material/tune:"):
            fitted = _fitted_years(page)
    with st.container(), st.spinner(t("heat.fitting"), show_time=True):
        latest = latest_season(page.store, selection, fitted)
    with when:
        causes = {name: t(f"heat.part.{side}") for name, side in SIDES.items()}
        name = controls.buttons(t("heat.deaths_from"), "season", causes, latest.name)
        known = seasons_known(page.store, selection, name, fitted)
        years = {str(season.year): season_years(season) for season in reversed(known)}
        usual = str(latest_season(page.store, selection, fitted, name).year)
        year = controls.select(t(f"heat.{name}"), "season_year", years, usual, width=110)
    return Choice(page, selection, Season(name, int(year)), fitted)


def _row(page: Page) -> st.delta_generator.DeltaGenerator:
    """As `filters.folded_row`, under a name that says what this page's row holds."""
    if not page.on_phone:
        return filters.row()
    with st.expander(page.t("heat.folded"), icon=":material/tune:"):
        return filters.row()


def _fitted_years(page: Page) -> tuple[int, ...]:
    offered = [year for year in page.dataset.years if year not in PANDEMIC]
    years = tuple(year for year in controls.parsed("fitted", parse_years) or () if year in offered)
    controls.several(
        page.t("heat.fitted.label"),
        "fitted",
        {str(year): str(year) for year in reversed(offered)},
        [str(year) for year in years],
        lambda codes: format_numbers(map(int, codes)) or None,
        placeholder=page.t("heat.fitted.usual"),
        help=page.t("heat.fitted.help", fewest=FEWEST_YEARS),
        width=300,
    )
    return years
