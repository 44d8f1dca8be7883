"""The first import of every page, which lets only one thread load the packages that pages share.

These packages import their own modules. If two threads enter one through different modules, each
waits for the other, and Python hands one of them a module that is half loaded. Here the second
thread waits for this module instead.
"""

import core.alerts
import core.baselines
import core.charts.maps
import core.charts.temperature
import core.indicators
import core.outlook
import core.store  # noqa: F401
