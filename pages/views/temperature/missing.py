"""What the page shows while the chosen regions have no temperatures."""

import streamlit as st

from core.temperature.fitting import NoTemperatures
from pages.widgets.page import Page, plain
from pages.widgets.weather_download import offer_temperatures


def how_to_get_temperatures(page: Page, error: NoTemperatures) -> None:
    t = page.t
    st.header(t("heat.missing.title"), anchor=False)
    st.markdown(t("heat.missing.why"))
    st.info(plain(t(error.text)), icon=":material/info:")
    offer_temperatures(page)
    page.link("data", t("heat.missing.link"))
