"""Two figures side by side, where a map fits in half the width."""

import streamlit as st

from pages.hosting.streamlit_types import Container


def halves() -> tuple[Container, Container]:
    """One stands under the other on a tablet too, where `st.columns` would crop a map."""
    grid = st.grid(2, min_column_width=450, gap="medium")
    return grid.container(), grid.container()
