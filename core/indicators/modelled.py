"""The excess over a chosen baseline, declared as indicators so that any chart can show it.

`core.baselines.as_indicators` computes them.
"""

from functools import cache

from ..base.i18n import say
from .declarations import Metric

MODELLED = {"baseline-excess": "excess", "baseline-excess-share": "excess_share"}
"""Each one's code, with its column in a table of excess."""


def excess_metric(name: str, phrase: str, spec: str, neutral: float | None = 0) -> Metric:
    """An indicator whose words are under `excess.metric.PHRASE`."""
    words = (say(f"excess.metric.{phrase}.{part}") for part in ("label", "unit", "meaning"))
    label, unit, meaning = words
    return Metric(name, label, unit, meaning, spec, neutral=neutral)


@cache
def modelled_metrics() -> tuple[Metric, ...]:
    return (
        excess_metric("baseline-excess", "deaths", "+n"),
        excess_metric("baseline-excess-share", "share", "+p1"),
    )
