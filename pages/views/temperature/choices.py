"""Whose deaths the page shows, in which season, and under curves fitted to which years."""

from dataclasses import dataclass

import streamlit as st

from core.domain.periods import PANDEMIC
from core.domain.selection import Selection
from core.present.heat import SIDES, season_years
from core.temperature.fit_years import FEWEST_YEARS
from core.temperature.season_weeks import latest_season
from core.temperature.seasons import Season, seasons_known
from pages.widgets import controls, filters
from pages.widgets.bar import Bar
from pages.widgets.page import Page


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
    t, bar = page.t, Bar(page)
    with bar.main():
        selection = filters.selection(page, compare=False)
    with bar.more():
        fitted = filters.some_years(
            t("heat.fitted.label"),
            "fitted",
            [year for year in page.dataset.years if year not in PANDEMIC],
            t("heat.fitted.usual"),
            t("heat.fitted.help", fewest=FEWEST_YEARS),
        )
    with st.container(), st.spinner(t("heat.fitting"), show_time=True):
        latest = latest_season(page.store, selection, fitted)
    with bar.main():  # last: only the fit tells which seasons there are, and it can be refused
        causes = {name: t(f"heat.part.{side}") for name, side in SIDES.items()}
        name = controls.buttons(t("heat.deaths_from"), "season", causes, latest.name)
        known = seasons_known(page.store, selection, name, fitted)
        years = {str(season.year): season_years(season) for season in reversed(known)}
        usual = str(latest_season(page.store, selection, fitted, name).year)
        year = controls.select(t(f"heat.{name}"), "season_year", years, usual, width=110)
    return Choice(page, selection, Season(name, int(year)), fitted)
