"""The front page's line on a week that only a prompter dataset has yet."""

import streamlit as st

from core.present.early_signal import early_signal
from core.present.week_figures import WeekFigures

from .page import Page, plain


def early_signal_line(page: Page, figures: WeekFigures) -> None:
    if signal := early_signal(page.t, figures):
        colour = "orange" if signal.high else "gray"
        st.markdown(f":{colour}[:material/sensors:] :small[{plain(signal.line)}]")
