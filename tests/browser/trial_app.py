"""An app that shows awkward texts in each kind of element that reads Markdown."""

import streamlit as st

from core.base.i18n import Translator
from pages.widgets.page import plain
from tests.browser.texts import TEXTS

KINDS = {
    "title": lambda text: st.title(text, anchor=False),
    "markdown": st.markdown,
    "caption": st.caption,
    "error": st.error,
    "item": lambda text: st.markdown(f"- {text}"),
    "toggle": st.toggle,
    "expander": st.expander,
}


def show_texts():
    for kind, show in KINDS.items():
        with st.container(key=kind):
            for text in TEXTS:
                show(plain(text))
    with st.container(key="licence"):
        st.caption(plain(Translator()("temperature_data.licence.open-meteo")))


show_texts()
