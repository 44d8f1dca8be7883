"""The sentence that answers a page, between its filters and its first chart."""

import streamlit as st

from .page import plain


def answer(sentence: str) -> None:
    st.header(plain(sentence), anchor=False)
