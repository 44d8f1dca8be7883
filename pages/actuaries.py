"""One period against another by age and sex, and then the trend, in the manner of the CMI."""

import streamlit as st

import pages.hosting.packages  # noqa: F401
from core.domain.selection import Selection
from pages.views.actuaries import by_age, trend
from pages.widgets.bar import Bar
from pages.widgets.frame import frame
from pages.widgets.place_list import place

with frame("actuaries") as page:
    bar = Bar(page)
    regions = place(page, bar)
    with st.container(), page.explaining():
        by_age.table_and_chart(page, bar, Selection(page.dataset_name, regions))
    st.header(page.t("ages.trend"), anchor=False)
    trend.charts(page, regions)
