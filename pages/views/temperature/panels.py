"""Under each chart: its notes, its downloads and its table.

The charts share most of their notes. A file carries all of its own; the page says each once.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import streamlit as st

from core.charts.figure import Figure
from core.domain.columns import Rows
from core.domain.selection import Selection
from core.findings.heat import heat_caveats
from core.present.captions import Caption
from core.present.heat import heat_notes, with_heat_notes
from core.tables.results import heat_columns
from pages.widgets import downloads
from pages.widgets.grid import Columns, grid
from pages.widgets.page import Page, plain

_FORMATS = {"temperature": "n1", "relative_risk": "n3", "lower": "n3", "upper": "n3"}


@dataclass(frozen=True)
class Panels:
    page: Page
    said: set[str] = field(default_factory=set)

    def caption(
        self, selection: Selection, title: str, rows: Rows, when: str, *reading: str
    ) -> Caption:
        """`reading` is what a file needs to be understood without the page."""
        t, store = self.page.t, self.page.store
        words = self.page.caption(selection, title, rows, when, t("heat.modelled"))
        words = with_heat_notes(t, words, heat_caveats(store, selection, rows))
        return replace(words, source=" ".join([*reading, words.source]))

    def notes(self, selection: Selection, rows: Rows, *own: str) -> None:
        """A chart's `own` words, and then those of its caption."""
        t, store = self.page.t, self.page.store
        credit = self.page.caption(selection, "", rows).source
        self.say(*own, *map(t, heat_notes(heat_caveats(store, selection, rows))), credit)

    def say(self, *notes: str) -> None:
        """Those that have not been said above."""
        st.caption(plain(" ".join(note for note in notes if note not in self.said)))
        self.said.update(notes)

    def files(
        self,
        selection: Selection,
        figure: Figure,
        rows: Rows,
        key: str,
        shown: Sequence[str],
    ) -> None:
        """Downloads of all the columns, and a switch for a table of those `shown`."""
        t = self.page.t
        rows = self.page.named(selection, rows)
        with st.container(horizontal=True, vertical_alignment="center"):
            downloads.menu(t, key, figure, lambda: rows)
            as_table = st.toggle(t("show.table"), key=f"{key}:as table")
        if as_table:
            labels = {name: _label(self.page, name) for name in shown}
            table = heat_columns(t, rows, shown)
            grid(t, table, key, Columns(_FORMATS, labels))


def with_limits(*names: str) -> list[str]:
    return [f"{name}{end}" for name in names for end in ("", "_lower", "_upper")]


def _label(page: Page, column: str) -> str:
    name, _, end = column.rpartition("_")
    if name and end in ("lower", "upper"):
        return page.t(f"heat.limit.{end}", name=page.t(f"column.{name}"))
    return page.t("heat.degrees" if column == "temperature" else f"column.{column}")
