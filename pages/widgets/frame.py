"""The frame around every page: menu, language, dataset and notices."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

import streamlit as st

from core.base.errors import Failure
from core.base.i18n import LANGUAGES, Translator
from core.domain.datasets import DEFAULT_DATASET, dataset_label
from core.query.catalog import datasets, on_offer
from core.store import Store, stored
from pages.hosting.streamlit_types import Container
from pages.hosting.turns import in_turn

from . import controls, view
from .language import browser_language, translator
from .notices import notices
from .page import MENU, Page

# Choices that mean nothing in another dataset.
_OF_A_DATASET = ["region", "ages", "years", "year", "week", "age", "focus", "reference"]
_OF_A_DATASET += ["from", "to", "tested", "other_week", "other_region", "span", "within"]
_OF_A_DATASET += ["season_year", "fitted", "against"]
_OF_A_DATASET += [f"b_{name}" for name in _OF_A_DATASET]  # a page's second panel

_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">'
    '<path d="M1 12h4l3-9 3 9h4" fill="none" stroke="#D55E00" stroke-width="2"/></svg>'
)
_STYLE = Path(__file__).with_name("style.css")


@in_turn
@contextmanager
def frame(name: str, *, heading: bool = True, own_data: bool = False) -> Iterator[Page]:
    """Draw the frame, and run the page's block inside it.

    A page with `own_data` shows no weekly deaths, and says itself whether it is simulated.
    """
    arriving = view.begin(name)
    t = translator()
    st.set_page_config(
        page_title=f"{t(f'page.{name}')} · Mortality Monitor",
        page_icon=_ICON,
        layout="wide",
        initial_sidebar_state=240,
    )
    st.html(_STYLE)
    # Streamlit declares every page English, and a screen reader would pronounce it so.
    st.html(
        f"<script>document.documentElement.lang = '{t.language}'</script>",
        unsafe_allow_javascript=True,
    )
    top = st.container()  # one slot, so that a notice never shifts what follows it
    with top:
        store, fault = _store(t, arriving)
    names = {key: t(dataset_label(key)) for key in on_offer(store)}
    on_phone = "Mobi" in st.context.headers.get("User-Agent", "")
    page = Page(name, t, store, controls.chosen("dataset", names), on_phone)
    with st.sidebar:
        st.header("Mortality Monitor", anchor=False)
        menu = st.container(gap=None)
        if len(names) > 1 and not own_data:
            controls.select(t("filter.dataset"), "dataset", names, resets=_OF_A_DATASET)
        controls.buttons(t("filter.language"), "lang", LANGUAGES, browser_language())
    with top:
        notices(page, fault, own_data=own_data)
    if heading:
        st.title(t(f"page.{name}"), anchor=False)
    if arriving:
        _links(page, menu)
    try:
        with page.explaining():
            yield page
    finally:
        if not arriving:  # the links are on show already, and need not hold up the charts
            _links(page, menu)


def _links(page: Page, menu: Container) -> None:
    with menu:
        for group, names in MENU.items():
            st.html(f'<h3 class="menu-group">{page.t(f"menu.{group}")}</h3>')
            for name in names:
                page.link(name)


def _store(t: Translator, arriving: bool) -> tuple[Store, Failure | None]:
    """The real data if there are any, else the simulation, with the fault that led there."""
    fault = None
    try:
        # The first opening by a new release can take seconds, to upgrade the store.
        with st.spinner(t("notice.opening")) if arriving else nullcontext():
            store = stored()
        if store and datasets(store):
            return store, None
    except Failure as error:
        fault = error
    from core.store.simulation import demo_store

    with st.spinner(t("notice.simulating")):
        return demo_store(view.current().get("dataset", DEFAULT_DATASET)), fault
