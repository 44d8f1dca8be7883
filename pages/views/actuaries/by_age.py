"""The table by age and sex, with the chart of its changes."""

from functools import partial

import streamlit as st

from core.by_age.age_table import age_table, reported_by_age
from core.charts.ages import change_by_age
from core.domain.periods import PANDEMIC
from core.domain.selection import Selection
from core.findings.ages import ages_basis
from core.present.ages import age_chart_caption, age_table_caption, ages_answer, why_no_change
from core.tables.ages import AGE_FORMATS, age_headers, ages_in_words, total_row
from pages.widgets import controls, downloads, show, spans
from pages.widgets.answer import answer
from pages.widgets.bar import Bar
from pages.widgets.grid import Columns, grid
from pages.widgets.page import Page, plain
from pages.widgets.progress import with_progress

_BEFORE_THE_PANDEMIC = PANDEMIC[0] - 1


def table_and_chart(page: Page, bar: Bar, everyone: Selection) -> None:
    t = page.t
    with bar.main():
        latest = reported_by_age(page.store, everyone).latest_week or page.dataset.last
        span = spans.span_or_year_so_far(page, latest)
        against = _year_against(page, span.days.start.year)
    track = partial(with_progress, t("ages.working"))
    rows = page.named(everyone, age_table(page.store, everyone, span.dates, against, track))
    total = total_row(rows)
    answer(ages_answer(t, page.people(everyone), total))
    basis = ages_basis(page.store, everyone, rows)
    caption = age_table_caption(t, basis, total)
    show.heading(caption)

    left, right = st.columns([5, 2], gap="medium")
    with left:
        columns = Columns(AGE_FORMATS, age_headers(t, total))
        grid(t, ages_in_words(t, rows), "ages", columns, name=caption.title, row_height=26)
        show.source(caption)
        downloads.menu(t, "ages", caption, lambda: rows)
    with right:
        if reason := why_no_change(total):
            st.info(plain(t(reason)), icon=":material/info:")
        else:
            figure = change_by_age(t, rows, age_chart_caption(t, basis, total))
            st.markdown(f"**{t('ages.chart')}**")
            show.draw(figure, "change")
            st.caption(plain(f"{t('ages.chance')} {t('ages.young')}"))
            downloads.menu(t, "change", figure, lambda: rows)


def _year_against(page: Page, year: int) -> int:
    """Any other year of the data, at first the one before, with 2019 a click away."""
    t, others = page.t, {year - 1, *page.dataset.years} - {year}
    options = {str(other): str(other) for other in sorted(others, reverse=True)}
    against = int(controls.select(t("ages.against"), "against", options, str(year - 1), width=100))
    if _BEFORE_THE_PANDEMIC in others - {against}:
        label = t("ages.before_pandemic", year=_BEFORE_THE_PANDEMIC)
        controls.shortcut(label, t("ages.before_pandemic_help"), against=str(_BEFORE_THE_PANDEMIC))
    return against
