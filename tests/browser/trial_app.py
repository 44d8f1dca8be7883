"""An app that shows awkward texts in each kind of element, or with `?failing` ways to fail."""

import streamlit as st

from core.base.i18n import Translator
from pages.widgets import downloads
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


def fail():
    raise RuntimeError(f"a secret in {__file__}")


@st.fragment
def fragment():
    if st.button("In a fragment"):
        fail()


def offer_failures():
    st.title("Failures")
    st.button("In a callback", on_click=fail)
    fragment()
    downloads.button(Translator(), "In a download", fail, "file.txt", "text/plain", heavy=False)
    st.button("Run again")


if "failing" in st.query_params:
    offer_failures()
else:
    show_texts()
