"""What a page's script is given to work with."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import streamlit as st

from core.base.errors import BadRequest, Failure, NoData
from core.base.i18n import Translator
from core.domain.columns import Rows
from core.domain.selection import Selection
from core.findings.basis import basis_of
from core.present.answers import people
from core.present.captions import Caption, caption_for
from core.query.catalog import Dataset, dataset
from core.query.resolution import ResolvedSelection, resolve
from core.store import Store
from core.tables.labels import with_names
from pages.hosting.server_details import explanation, without_paths

from . import view
from .markdown import escaped

MENU = {
    "now": {"overview": "home", "alerts": "notifications", "temperature": "thermostat"},
    "explore": {
        "mortality": "show_chart",
        "excess": "ssid_chart",
        "maps": "map",
        "life_expectancy": "favorite",
    },
    "specialists": {"actuaries": "calculate", "spread": "coronavirus"},
    "help": {"tables": "table", "data": "database", "documentation": "menu_book"},
}
"""The menu's groups, and each one's pages with their icons."""
PAGES = {name: icon for group in MENU.values() for name, icon in group.items()}


@dataclass(frozen=True)
class Page:
    name: str
    t: Translator
    store: Store
    """One version of the data for the whole run, whatever update lands meanwhile."""
    dataset_name: str
    on_phone: bool

    @property
    def dataset(self) -> Dataset:
        return dataset(self.store, self.dataset_name)

    def resolved(self, selection: Selection) -> ResolvedSelection:
        return resolve(self.store, selection)

    def people(self, selection: Selection) -> str:
        """The selection as an answer names it, such as `Madrid, women, ages 65+`."""
        return people(self.t, self.resolved(selection))

    def named(self, selection: Selection, rows: Rows) -> Rows:
        """The selection's rows with a `region_name`."""
        return with_names(self.t, self.resolved(selection).names, rows)

    def caption(
        self, selection: Selection, title: str, rows: Rows, *details: str, with_ages: bool = True
    ) -> Caption:
        """The caption of the selection's rows. `details` follow its regions, sex and ages."""
        basis = basis_of(self.store, selection, rows)
        return caption_for(self.t, basis, title, *details, with_ages=with_ages)

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Show a sentence in place of the rest of the block, if that cannot be computed."""
        try:
            yield
        except Failure as failure:
            st.error(plain(self.t(explanation(failure))), icon=":material/error:")
        except (NoData, BadRequest) as error:
            st.info(plain(self.t(explanation(error))), icon=":material/info:")

    def link(self, name: str, label: str | None = None, /, **codes: str | None) -> None:
        """A link to a page that carries the view along, with any choices changed."""
        carried = view.current() | codes
        st.page_link(
            "streamlit_app.py" if name == "overview" else f"pages/{name}.py",
            label=plain(label or self.t(f"page.{name}")),
            icon=f":material/{PAGES[name]}:",
            query_params={key: code for key, code in carried.items() if code is not None},
        )


def plain(text: str) -> str:
    """Text that Streamlit's Markdown will show as it is, but for the server's paths."""
    return escaped(without_paths(text))
