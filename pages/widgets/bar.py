"""A page's filters: the main ones in a row, and the rest behind one switch."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cached_property

import streamlit as st

from pages.hosting.streamlit_types import Container

from . import controls
from .page import Page


class Bar:
    """Controls go in the blocks of `always`, `main` and `more`, each as often as needed.

    A folded control is not drawn, which spares the browser, but still gives the view's choice.
    So the caption of whatever it changes must name that choice.
    """

    def __init__(self, page: Page, prefix: str = "", *, narrow: bool = False) -> None:
        """A `narrow` bar folds its main filters too, as any does on a phone."""
        self._t, self._prefix, self._narrow = page.t, prefix, narrow or page.on_phone
        self._line = st.container(horizontal=True, vertical_alignment="bottom", wrap=False)
        self._row = self._line.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")
        self._below = st.container()  # one slot, so that unfolding never rebuilds the charts

    def always(self) -> AbstractContextManager[object]:
        """For the one list that says what the page shows, which even a phone keeps in sight."""
        return self._row

    def main(self) -> AbstractContextManager[object]:
        return self.more() if self._narrow else self._row

    @contextmanager
    def more(self) -> Iterator[None]:
        with self._unfolded or controls.undrawn():
            yield

    @cached_property
    def _unfolded(self) -> Container | None:
        """Draws the switch, so a page with nothing to fold has none."""
        label = self._t("bar.filters" if self._narrow else "bar.more")
        if not self._line.toggle(label, key=f"{self._prefix}unfolded"):
            return None
        return self._below.container(horizontal=True, vertical_alignment="bottom", border=True)
