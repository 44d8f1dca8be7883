"""Which language the reader wants."""

import streamlit as st

from core.base.i18n import LANGUAGES, Translator


def browser_language() -> str:
    return "es" if (st.context.locale or "")[:2] in ("es", "ca", "gl", "eu") else "en"


def translator() -> Translator:
    """For the language of the view, or of the URL before there is a view, or of the browser."""
    asked = st.session_state.get("view", st.query_params).get("lang")
    return Translator(asked if asked in LANGUAGES else browser_language())
