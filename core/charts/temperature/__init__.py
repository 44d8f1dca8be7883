"""Heat and cold: the curve of risk, deaths by season and by week, and their map."""

from .curve import curve_figure
from .deaths import seasons_figure, weeks_figure
from .rates import mapped_rates, rate_scale

__all__ = ["curve_figure", "mapped_rates", "rate_scale", "seasons_figure", "weeks_figure"]
