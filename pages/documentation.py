"""The manual, from the files in docs/."""

import streamlit as st

import pages.hosting.packages  # noqa: F401
from core.base.manual import chapters, parts
from core.findings.editions import dataset_stored_on
from core.present.edition import citation
from pages.widgets import controls
from pages.widgets.frame import frame

with frame("documentation") as page:
    t, manual = page.t, chapters(page.t.language)
    # A link names only the chapter. A part goes by its first one.
    part_of = {name: names for names in parts().values() for name in names}
    part = part_of[controls.chosen("doc", manual)]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        headings = {names[0]: t(heading) for heading, names in parts().items()}
        label = t("documentation.part")
        tie = controls.bound(label, "doc", part[0], str)
        controls.drop_down(label, headings, part[0], width=220, **tie)
        titles = {name: manual[name].title for name in part}
        title, body = manual[controls.select(t("documentation.chapter"), "doc", titles, width=380)]
        with st.popover(t("documentation.cite"), icon=":material/format_quote:"):
            cited = citation(t, page.dataset, dataset_stored_on(page.store, page.dataset))
            st.code(cited, language=None, wrap_lines=True)
    with st.container(width=860):
        st.header(title, anchor=False)
        st.markdown(body)
