"""Weekly indicators: declared in `data/indicators.toml`, computed by `sql/indicators/`."""

from .compute import indicator, latest_week, weekly_series
from .declarations import DEFAULT_OPTIONS, Metric, Options, metric, metrics

__all__ = [
    "DEFAULT_OPTIONS",
    "Metric",
    "Options",
    "indicator",
    "latest_week",
    "metric",
    "metrics",
    "weekly_series",
]
