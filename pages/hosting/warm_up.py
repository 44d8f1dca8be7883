"""Work that `serve` does while the first browser is still loading."""

import gc
import importlib
from contextlib import suppress

import pages.hosting.packages  # noqa: F401
from core.base.errors import MonitorError
from core.base.i18n import Translator
from core.charts import overview
from core.domain.selection import Selection
from core.findings.data_age import last_week
from core.findings.key_figures import key_figures
from core.findings.week_figures import WeekFigures
from core.present.situation import verdict
from core.present.week import cards
from core.store import open_store

# Loaded by the first page or chart, if not before.
_MODULES = ["pages.widgets.frame", "pages.widgets.filters", "pages.views.overview"]
_MODULES += ["streamlit.emojis", "streamlit.material_icon_names", "pyarrow"]


def front_page() -> None:
    """Cache the front page's figures and charts, and load what sends them to the browser."""
    for name in _MODULES:
        importlib.import_module(name)
    with suppress(MonitorError):  # the page itself will say what is wrong
        store, t = open_store(), Translator()
        figures = WeekFigures(store, Selection(), last_week(store, Selection()))
        verdict(t, "", figures.situation(), is_current=False)
        for chart in (overview.two_years, overview.admissions, overview.z_map, overview.z_heat_map):
            chart(t, figures)
        cards(t, key_figures(figures))
    gc.freeze()  # all this stays, and need not be searched for garbage in the middle of a page
