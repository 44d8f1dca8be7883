"""The answer, the cautions that go with it, and the charts of the selection."""

from dataclasses import replace

import streamlit as st

from core.charts import temperature as charts
from core.charts.lines import has_dashes
from core.domain.columns import references_used
from core.domain.periods import format_numbers
from core.findings.heat import days_covered, heat_caveats
from core.present.heat import (
    baseline_notes,
    curve_sentence,
    days_in_words,
    heat_notes,
    modelled_status,
    season_answer,
)
from core.temperature.season_weeks import weeks_around
from core.temperature.seasons import season_deaths
from core.temperature.tables import risk_curve
from pages.widgets import show
from pages.widgets.page import Page, plain

from .choices import Choice
from .panels import Panels, with_limits

_BADGES = {"heat": ":orange[:material/sunny:]", "cold": ":blue[:material/ac_unit:]"}
_CAUTIONS = {"model": "function", "influenza": "sick", "momo": "balance"}


def answer(choice: Choice, panels: Panels) -> None:
    page, t, selection, season = choice.page, choice.page.t, choice.selection, choice.season
    total = season_deaths(page.store, selection, season.name, choice.fitted, only=(season.year,))
    row = total.row(0, named=True)
    words = season_answer(t, season, row, t(page.resolved(selection).name))
    status = modelled_status(t, row)
    days = days_in_words(t, days_covered(total))
    fitted = (
        t("answer.fitted", years=format_numbers(total["fit_years"][0])) if choice.fitted else ""
    )
    caption = page.caption(selection, words.headline, total, days, status, fitted)
    _, *weaknesses = map(t, heat_notes(heat_caveats(page.store, selection, total)))
    with st.container(gap=None):
        st.header(f"{_BADGES[choice.side]} {plain(caption.title)}", anchor=False)
        st.markdown(plain(words.detail))
        panels.say(f"{caption.selection}.", *baseline_notes(t, references_used(total)), *weaknesses)
    show.warnings(caption.warnings)


def cautions(page: Page) -> None:
    for column, (name, icon) in zip(st.columns(3, border=True), _CAUTIONS.items(), strict=True):
        title, text = (plain(page.t(f"heat.caution.{name}.{part}")) for part in ("title", "text"))
        column.markdown(f":gray[:material/{icon}:] **{title}**  \n{text}")


def seasons(choice: Choice, panels: Panels) -> None:
    t, selection, side = choice.page.t, choice.selection, choice.side
    rows = season_deaths(choice.page.store, selection, choice.season.name, choice.fitted)
    title, weeks = t(f"heat.seasons.{side}"), t(f"heat.seasons.{choice.season.name}")
    reading = t("heat.seasons.reading"), t("heat.seasons.why_differ")
    caption = panels.caption(
        selection, title, rows, weeks, *reading, *baseline_notes(t, references_used(rows))
    )
    figure = charts.seasons_figure(t, rows, choice.season, caption)
    show.heading(replace(caption, warnings=()))  # they concern only some dots, so they go below
    show.draw(figure, "seasons")
    st.markdown(plain(t("heat.seasons.why_differ")))
    panels.notes(selection, rows, t("heat.seasons.reading"), *caption.warnings)
    figures = with_limits(side, f"extreme_{side}", "excess")
    shown = ["season_year", *figures, "deaths", "baseline", "reference"]
    panels.files(selection, figure, rows, "seasons", shown)


def weeks(choice: Choice, panels: Panels) -> None:
    t, selection = choice.page.t, choice.selection
    rows = weeks_around(choice.page.store, selection, choice.season, choice.fitted)
    title, days = t("heat.weeks.title"), days_in_words(t, days_covered(rows))
    reading = t("heat.weeks.reading"), *baseline_notes(t, references_used(rows))
    caption = panels.caption(selection, title, rows, days, *reading)
    figure = charts.weeks_figure(t, rows, caption)
    show.heading(caption)
    show.draw(figure, "weeks")
    st.markdown(plain(t("heat.weeks.lagged")))
    dashes = [t("chart.dashes")] * has_dashes(figure.data["rows"], "heat")
    panels.notes(selection, rows, t("heat.weeks.reading"), *dashes)
    figures = with_limits("heat", "extreme_heat", "cold", "extreme_cold")
    shown = ["year", "week", "temperature", *figures, "excess", "deaths"]
    panels.files(selection, figure, rows, "weeks", shown)


def curve(choice: Choice, panels: Panels) -> None:
    page, t, selection = choice.page, choice.page.t, choice.selection
    rows = risk_curve(page.store, selection, choice.fitted)
    title, reading = t("heat.curve.title"), t("heat.curve.reading")
    caption = panels.caption(selection, title, rows, format_numbers(rows["fit_years"][0]), reading)
    figure = charts.curve_figure(t, rows, caption)
    show.heading(caption)
    show.draw(figure, "curve")
    summed = [t("heat.curve.summed")] * (len(page.resolved(selection).regions) > 1)
    st.markdown(plain(curve_sentence(t, rows.row(0, named=True))))
    panels.notes(selection, rows, reading, *summed)
    shown = ["temperature", "relative_risk", "lower", "upper", "weeks"]
    panels.files(selection, figure, rows, "curve", shown)
