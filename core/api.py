"""The public Python interface. These names keep working in every later release; others may not."""

from .alerts import episodes
from .baselines import Method, total_excess, weekly_excess
from .errors import MonitorError
from .importing import import_files
from .life_table import life_table
from .metrics import Options, indicator
from .selection import Period, Selection
from .simulation import demo_store
from .store import open_store
from .weeks import Week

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
