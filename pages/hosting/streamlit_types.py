"""Types that Streamlit's public functions return, but that `streamlit.typing` does not offer."""

from streamlit.delta_generator import DeltaGenerator

Container = DeltaGenerator
"""A place on the page, such as `st.container` and `st.columns` give."""
