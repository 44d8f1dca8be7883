"""The stored temperatures and admissions on the Tables page. The usual filters do not apply."""

import streamlit as st

from core.domain.periods import parse_years
from core.domain.regions import folded
from core.domain.temperature_areas import area_name
from core.tables.admissions import admission_rows, admissions_in_words, stored_caption
from core.tables.temperatures import StoredTemperatures, temperature_spans
from pages.widgets import controls, filters, show, view
from pages.widgets.grid import ROWS_A_PAGE, Columns, first_row, grid
from pages.widgets.page import Page

_BETWEEN_AREAS = "|"  # a user's own names can have commas


def admissions_table(page: Page) -> None:
    t, rows = page.t, admission_rows(page.store)
    words = stored_caption(t, page.store, t("admissions.title"))
    show.heading(words)
    grid(
        t,
        admissions_in_words(t, rows),
        "table",
        Columns({"value": "n1"}, {"value": t("admissions.value")}),
        name=words.title,
    )
    show.table_footer(page, lambda: rows, words, "table")


def temperature_table(page: Page, *, whole: bool) -> None:
    t = page.t
    days = StoredTemperatures(page.store) if whole else _chosen_areas_and_years(page)
    if not (count := days.count()):
        st.info(t("tables.no_temperatures"), icon=":material/info:")
        return
    words = days.caption(t)
    show.heading(words)
    rows = days.rows(t, first_row(t, count, "table"), ROWS_A_PAGE)
    columns = Columns({"temperature": "n1"}, {"temperature": t("temperature_data.degrees")})
    grid(t, days.in_words(t, rows), "table", columns)
    show.table_footer(page, days.pieces(t), words, "table")


def _chosen_areas_and_years(page: Page) -> StoredTemperatures:
    t, held = page.t, temperature_spans(page.store)
    names = {area: t(area_name(area)) for area in held["area"].unique()}
    asked = view.current().get("areas", "").split(_BETWEEN_AREAS)
    areas = tuple(area for area in dict.fromkeys(asked) if area in names)
    with filters.row():
        controls.several(
            t("temperature_data.areas"),
            "areas",
            dict(sorted(names.items(), key=lambda item: folded(item[1].replace(" ", "")))),
            areas,
            lambda picked: _BETWEEN_AREAS.join(picked) or None,
            placeholder=t("temperature_data.all_areas"),
            width=320,
        )
        stored = range(min(held["year"]), max(held["year"]) + 1)
        years = controls.span(t("filter.years"), "years", stored, parse_years, width=190)
    return StoredTemperatures(page.store, areas, years)
