"""The front page: are more people dying than expected?"""

import streamlit as st

from core.charts import overview as charts
from core.ingest.updates.why_stale import why_stale
from core.present import staleness, week_text
from core.present.captions import credit
from core.present.outlook_words import week_outlook
from core.present.week_figures import WeekFigures, last_week
from pages.widgets import controls, filters, overview
from pages.widgets.early_signal import early_signal_line
from pages.widgets.frame import frame
from pages.widgets.page import plain

with frame("overview", heading=False) as page:
    t, data = page.t, page.dataset
    with filters.folded_row(page):
        selection = filters.selection(page, compare=False)
        week = controls.week(
            t, t("column.week"), data.first, data.last, last_week(page.store, selection)
        )
    figures = WeekFigures(page.store, selection, week, why_stale(page.store, selection))

    with st.container():  # one slot, so that the warning never shifts what follows it
        if warning := staleness.warning(t, figures):
            st.warning(plain(warning), icon=":material/history:")
    answer, bulletin = st.columns([78, 22], vertical_alignment="center")
    with answer:
        overview.headline(week_text.verdict(t, figures), week_text.freshness(t, figures))
    with bulletin, st.container(horizontal=True, gap="xsmall"):
        overview.bulletin_menu(page, figures)
    early_signal_line(page, figures)
    overview.heat_line(page, figures)
    cards = st.columns(4)  # filled last, while the browser draws the charts

    seasonal = overview.seasonal(figures)
    if len(data.regions) > charts.MANY_REGIONS:  # the other two stand beside the tall heat map
        left, right = st.columns(2)
        middle = left
    else:
        left, middle, right = st.columns([37, 27, 36])
    with left:
        overview.panel(
            page, lambda: charts.two_years(t, figures), "years", "excess", excess=None, **seasonal
        )
    with middle:
        on_map = seasonal | {"metric": "baseline-excess-share", "week": str(week)}
        on_map |= {"span": None, "within": None}
        overview.panel(page, lambda: charts.z_map(t, figures), "map", "maps", **on_map)
    with right:
        overview.panel(page, lambda: charts.z_heat_map(t, figures), "heat", "alerts")
    with st.container():  # one slot, as above
        if line := week_outlook(t, figures).line:
            st.caption(plain(line))
    for column, card in zip(cards, week_text.cards(t, figures), strict=True):
        with column:
            overview.card(page, card, figures)

    source = credit(t, data.sources, figures.basis())
    st.caption(plain(f"{t('overview.band')} {t('overview.z_meaning')}"))
    st.caption(plain(f"{t('alerts.two_ranges')} {source}"))
