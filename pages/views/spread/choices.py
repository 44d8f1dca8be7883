"""The controls of the epidemic spread page."""

import datetime as dt
from dataclasses import dataclass

import streamlit as st

from core.base.errors import Failure
from core.base.settings import program
from core.domain.regions import folded
from core.spread import MEASURES, Fit, Reports, Setup, epidemics, fitted, stored_reports
from core.spread.borders import Borders, imported_borders
from core.spread.fitting import WINDOWS
from core.spread.model import HORIZONS
from core.spread.reports import epidemic_name
from core.spread.simulation import simulated_reports
from core.store import Store, stored
from pages.widgets import controls
from pages.widgets.bar import Bar
from pages.widgets.page import Page

_USUAL_WINDOWS = (7, 14, 21, 28, 56)


@dataclass(frozen=True)
class Choice:
    fit: Fit
    setup: Setup
    country: str
    days: int
    bar: Bar
    """For the controls that only one view has."""


def choose(page: Page, bar: Bar) -> Choice:
    t, store = page.t, _store(page)
    if store is None:
        st.warning(t("spread.simulated", program=program()), icon=":material/science:")
    with bar.more():
        epidemic = _epidemic(page, store)
    with bar.main():
        reports = _reports(page, store, epidemic)
        country, as_of, window = _country(page, reports), _date(page, reports), _window(page)
    with bar.more():
        days, setup = _horizon(page), Setup(as_of, window, _borders(page, store))
    return Choice(fitted(reports, setup), setup, country, days, bar)


def _store(page: Page) -> Store | None:
    """The real store, if it has an epidemic. Without weekly deaths, it is not the page's."""
    try:
        store = stored() if page.store.simulated else page.store
    except Failure:  # the frame has shown it
        return None
    return store if store and epidemics(store) else None


def _epidemic(page: Page, store: Store | None) -> str | None:
    if not store or len(epidemics(store)) < 2:
        return None
    names = {name: page.t(epidemic_name(name)) for name in epidemics(store)}
    label = page.t("spread.choose.epidemic")
    return controls.select(label, "epidemic", names, resets=("country", "date"), width=190)


def _reports(page: Page, store: Store | None, epidemic: str | None) -> Reports:
    t = page.t
    measures = {name: t(f"spread.measure.{name}") for name in MEASURES}
    measure = controls.buttons(t("spread.choose.measure"), "measure", measures)
    return stored_reports(store, measure, epidemic) if store else simulated_reports(measure)


def _country(page: Page, reports: Reports) -> str:
    names = {code: page.t(name) for code, name in reports.names.items()}
    ordered = dict(sorted(names.items(), key=lambda item: folded(item[1].replace(" ", ""))))
    label = page.t("spread.column.country")
    return controls.select(label, "country", ordered, "ES" if "ES" in names else None, width=170)


def _date(page: Page, reports: Reports) -> dt.date:
    asked = controls.parsed("date", dt.date.fromisoformat) or reports.last
    date, label = min(max(asked, reports.first), reports.last), page.t("spread.choose.date")
    controls.draw(
        st.date_input,
        label,
        date,
        min_value=reports.first,
        max_value=reports.last,
        format="DD/MM/YYYY",
        help=page.t("spread.choose.date_help"),
        width=130,
        **controls.bound(label, "date", date, lambda day: day and day.isoformat()),
    )
    return date


def _horizon(page: Page) -> int:
    label = page.t("spread.column.horizon")
    return controls.number(label, "horizon", HORIZONS, HORIZONS[-1], width=130)


def _window(page: Page) -> int | None:
    t, asked = page.t, controls.parsed("fit", int)
    sizes = sorted({*_USUAL_WINDOWS, *([asked] if asked and asked in WINDOWS else [])})
    options = {"all": t("spread.choose.all_days")}
    options |= {str(size): t("spread.choose.last_days", count=size) for size in sizes}
    code = controls.select(t("spread.choose.window"), "fit", options, width=160)
    return None if code == "all" else int(code)


def _borders(page: Page, store: Store | None) -> Borders | None:
    imported = imported_borders(store) if store else None
    if imported is None:
        return None
    options = {name: page.t(f"spread.borders.{name}") for name in ("file", "outlines")}
    chosen = controls.select(page.t("spread.view.borders"), "borders", options, width=170)
    return imported if chosen == "file" else None
