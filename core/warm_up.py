"""Work that the server can do while the first browser is still loading."""

import importlib
from contextlib import suppress

from . import summary
from .charts import overview
from .errors import MonitorError
from .i18n import Translator
from .selection import Selection
from .situation import Situation, last_week
from .store import open_store


def front_page() -> None:
    """Fill the cache with the front page's figures, and load what sends them to the browser."""
    with suppress(MonitorError):  # the page itself will say what is wrong
        store, t = open_store(), Translator()
        situation = Situation(store, Selection(), last_week(store, Selection()))
        summary.cards(t, situation)
        overview.two_years(t, situation)
        overview.z_heat_map(t, situation)
    importlib.import_module("pyarrow")
