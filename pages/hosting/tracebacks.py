"""What a reader sees in place of a traceback.

Streamlit logs an exception that a script, a callback or a fragment lets through, and then draws
it. Its public hook for that needs `st.App`, and a `try` in a page misses the callbacks, which run
before the page. So the one function that draws it is replaced. Should that stop working,
`client.showErrorDetails` in `.streamlit/config.toml` still withholds the traceback.
"""

from collections.abc import Callable

import streamlit as st
from streamlit import error_util

from core.base.settings import tracebacks


def replace_tracebacks(sentence: Callable[[], str]) -> None:
    """From now on, show the reader this sentence whenever a page fails."""

    def show(ex: BaseException) -> None:
        if tracebacks():
            st.exception(ex)
        else:
            st.error(sentence(), icon=":material/error:")

    error_util.show_uncaught_app_exception = show
