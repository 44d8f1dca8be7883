"""The public Python interface. These names keep working in every later release; others may not."""

from .alerts import episodes
from .base.errors import MonitorError
from .baselines import Method, total_excess, weekly_excess
from .domain.periods import Period
from .domain.selection import Selection
from .domain.weeks import Week
from .indicators import Options, indicator
from .indicators.life_table import life_table
from .ingest.files import import_files
from .store import open_store
from .store.simulation import demo_store

__all__ = [
    "Method",
    "MonitorError",
    "Options",
    "Period",
    "Selection",
    "Week",
    "demo_store",
    "episodes",
    "import_files",
    "indicator",
    "life_table",
    "open_store",
    "total_excess",
    "weekly_excess",
]
