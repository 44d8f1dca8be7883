"""The current view: every choice as a code, kept in the URL so that a link reproduces it.

Streamlit's own binding writes translated labels into the URL and forgets widgets on a page change.
"""

import streamlit as st


def begin(page: str) -> bool:
    """Take the view from the URL, unless a control has just changed it. True on a new page."""
    state = st.session_state
    url = st.query_params.to_dict()
    changed = state.pop("view_changed", False)
    arriving: bool = state.get("view_page") != page
    if "view" not in state or not (changed or (arriving and not url)):
        state["view"] = url
    state["view_page"] = page
    if url != state["view"]:
        st.query_params.from_dict(state["view"])
    return arriving


def current() -> dict[str, str]:
    view: dict[str, str] = st.session_state["view"]
    return view


def change(**codes: str | None) -> None:
    """From a widget's callback: set choices, or with None return them to their default."""
    view = current() | codes
    st.session_state["view"] = {name: code for name, code in view.items() if code is not None}
    st.session_state["view_changed"] = True
