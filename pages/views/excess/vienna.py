"""The Vienna method over consecutive years: on the stored selection, or on the reader's files."""

from contextlib import nullcontext

import streamlit as st
from streamlit.typing import UploadedFile

from core.base import visitors
from core.baselines.vienna.own_files import Variant, last_day, target_years, vienna_table
from core.charts.excess import Looks, observed_and_expected, reading_notes
from core.domain.baselines import BASELINES, VIENNA_COVERAGE, Method
from core.domain.columns import Rows, references_used
from core.domain.periods import format_numbers
from core.findings.excess import total_since_last_gap
from core.ingest import visitor_files
from core.present.captions import Caption
from core.present.excess import own_files_caption, run_answer
from core.sources.plain.vienna_files import read_deaths, read_population
from pages.hosting.owner_gate import register_session
from pages.hosting.turns import upload_turn
from pages.hosting.upload_buffer import owners_megabytes
from pages.widgets import controls, filters, show
from pages.widgets.answer import answer
from pages.widgets.bar import Bar
from pages.widgets.baseline_panel import Panel
from pages.widgets.grid import Columns
from pages.widgets.modelled_excess import named_weeks, week_columns
from pages.widgets.page import Page, plain

_MOST_YEARS = 10
_FORMATS = {"expected": "n1", "before_smoothing": "n1", "excess": "+n1"}


def stored_view(panel: Panel, bar: Bar) -> None:
    t = panel.page.t
    with bar.more():
        year = panel.year()
        most = min(_MOST_YEARS, max(year - panel.weeks[0].year - 1, 1))
        count = controls.number(
            t("vienna.count"),
            "smoothed",
            range(1, most + 1),
            min(3, most),
            help=t("vienna.count_help"),
            width=200,
        )
        method = Method("vienna", panel.reference("vienna", year), panel.measure())
        looks = Looks(method.measure, VIENNA_COVERAGE, panel.scheme())
    years = list(range(year - count + 1, year + 1))
    rows = named_weeks(panel, years, method)
    total = total_since_last_gap(panel.page.store, panel.selection, rows.filter(year=year), method)
    answer(run_answer(t, panel.who, total))
    with st.container():
        panel.warn(years, method)
    words = panel.describe(t(f"excess.title_{method.measure}"), rows, format_numbers(years), method)
    _chart(panel.page, rows, words, looks, week_columns(panel, method))


def own_files_view(page: Page) -> None:
    """Nothing here is cached or stored, so the files stay within the reader's session."""
    t, owner = page.t, register_session()
    deaths_file, population_file = (
        column.file_uploader(
            t(f"vienna.{name}"),
            type=["csv", "tsv", "txt"],
            help=t(f"vienna.{name}_help"),
            key=f"vienna-{name}",
            max_upload_size=owners_megabytes() if owner else visitors.UPLOAD_MEGABYTES,
        )
        for name, column in zip(("deaths", "population"), st.columns(2), strict=True)
    )
    if not owner:
        megabytes, most = visitors.UPLOAD_MEGABYTES, visitors.UPLOAD_ROWS
        st.caption(t("visitors.upload_limit", megabytes=megabytes, rows=most))
        for file in filter(None, [deaths_file, population_file]):
            visitor_files.check_size(file.getvalue(), file.name)
    if deaths_file is None:
        st.info(t("vienna.bring_files"), icon=":material/upload_file:")
        return
    with nullcontext() if owner else upload_turn():
        _own_results(page, deaths_file, population_file, owner=owner)


def _own_results(
    page: Page, deaths_file: UploadedFile, population_file: UploadedFile | None, *, owner: bool
) -> None:
    t = page.t
    deaths = read_deaths(deaths_file.getvalue(), deaths_file.name)
    if not owner:
        visitor_files.check_years(deaths, deaths_file.name)
    population = None
    if population_file:
        population = read_population(population_file.getvalue(), population_file.name)
    years, variant = _choices(page, deaths)
    rows, notes = vienna_table(deaths, population, years, variant)
    with st.container():
        for note in notes:
            st.warning(plain(t(note)), icon=":material/warning:")
    names = [file.name for file in (deaths_file, population_file) if file]
    words = own_files_caption(t, names, last_day(deaths), years, references_used(rows))
    _chart(page, rows, words, Looks(level=VIENNA_COVERAGE), Columns(_FORMATS))


def _choices(page: Page, deaths: Rows) -> tuple[list[int], Variant]:
    """These belong to the files, which a link cannot carry, so they stay out of the URL."""
    t, offered = page.t, target_years(deaths)
    with filters.row():
        year = st.selectbox(t("excess.year"), offered[::-1], help=t("excess.year_help"), width=120)
        count = st.number_input(
            t("vienna.count"), 1, _MOST_YEARS, help=t("vienna.count_help"), width=200
        )
        reference = st.multiselect(
            t("filter.reference"),
            range(offered[-1] - 1, offered[0] - 3, -1),
            placeholder=t("vienna.five_before"),
            help=t("filter.reference_help"),
            width=260,
        )
        monthly = deaths["spread_from"][0] == "month"
        months = st.toggle(t("vienna.months"), monthly, help=t("vienna.months_help"))
        at_death = st.toggle(t("vienna.at_death"), help=t("vienna.at_death_help"))
    variant = Variant(tuple(sorted(reference)), "month" if months else "week", at_death)
    return list(range(year - count + 1, year + 1)), variant


def _chart(page: Page, rows: Rows, words: Caption, looks: Looks, columns: Columns) -> None:
    t = page.t
    figure = observed_and_expected(t, rows, words, looks)
    note = " ".join([t(BASELINES["vienna"].meaning), *reading_notes(t, figure, looks)])
    show.chart(page, figure, rows, "vienna", columns, note)
