"""Colour scales that a deck.gl map and a Vega chart draw alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import polars as pl

from ..metrics import Metric
from .figure import DIVERGING, SEQUENTIAL, Spec


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    colours: tuple[str, ...]

    @classmethod
    def of(cls, metric: Metric, values: pl.Series) -> Self:
        """Diverging and symmetric around the metric's neutral value, if it has one."""
        known = values.drop_nulls().to_list() or [0]
        low, high = min(known), max(known)
        if metric.neutral is None:
            return cls(low, high if high > low else low + 1, SEQUENTIAL)
        reach = max(high - metric.neutral, metric.neutral - low) or 1
        colours = DIVERGING if metric.higher_is == "worse" else DIVERGING[::-1]
        return cls(metric.neutral - reach, metric.neutral + reach, colours)

    def colour(self, value: float) -> str:
        return blend(self.colours, (value - self.low) / (self.high - self.low))

    def vega(self) -> Spec:
        step = (self.high - self.low) / (len(self.colours) - 1)
        stops = [self.low + step * index for index in range(len(self.colours))]
        return {"domain": stops, "range": list(self.colours), "interpolate": "rgb", "clamp": True}


def blend(colours: Sequence[str], share: float) -> str:
    """The colour at `share` (0 to 1) of the way along evenly spaced colours."""
    position = min(max(share, 0), 1) * (len(colours) - 1)
    index = min(int(position), len(colours) - 2)
    pairs = zip(rgb(colours[index]), rgb(colours[index + 1]), strict=True)
    return "#" + bytes(round(a + (b - a) * (position - index)) for a, b in pairs).hex()


def rgb(colour: str) -> list[int]:
    return list(bytes.fromhex(colour.removeprefix("#")))
