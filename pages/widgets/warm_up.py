"""Work that `serve` does while the first browser is still loading."""

import gc
import importlib
from contextlib import suppress

from core import summary
from core.errors import MonitorError
from core.i18n import Translator
from core.selection import Selection
from core.situation import Situation, last_week
from core.store import open_store

# Loaded by the first page or chart, if not before.
_MODULES = [f"pages.widgets.{name}" for name in ("frame", "filters", "overview")]
_MODULES += ["streamlit.emojis", "streamlit.material_icon_names", "pyarrow"]


def front_page() -> None:
    """Fill the cache with the front page's figures, and load what sends them to the browser."""
    for name in _MODULES:
        importlib.import_module(name)
    with suppress(MonitorError):  # the page itself will say what is wrong
        store, t = open_store(), Translator()
        situation = Situation(store, Selection(), last_week(store, Selection()))
        summary.verdict(t, situation)
        situation.regions()
        summary.cards(t, situation)
    gc.freeze()  # all this stays, and need not be searched for garbage in the middle of a page
