"""The manual, from the files in docs/."""

import streamlit as st

from core.base.manual import chapters
from pages.widgets import controls
from pages.widgets.frame import frame

with frame("documentation") as page:
    manual = chapters(page.t.language)
    titles = {name: chapter.title for name, chapter in manual.items()}
    title, body = manual[controls.select(page.t("documentation.chapter"), "doc", titles, width=420)]
    with st.container(width=860):
        st.header(title, anchor=False)
        st.markdown(body)
