"""The palette, and colour scales that a deck.gl map and an Altair chart draw alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self

import altair as alt
import numpy as np
import polars as pl

from ..indicators import Metric

# From Okabe and Ito's palette for colour-blind readers; each shows on both light and dark ground.
BLUE, VERMILION, GREEN, GREY = "#2F86C5", "#D55E00", "#009E73", "#8A939E"
CATEGORIES = (BLUE, VERMILION, GREEN, "#CC79A7", "#E69F00", "#56B4E9", "#8C6BB1", GREY)
SEQUENTIAL = ("#E4EEF6", "#9CC4E4", "#4A97CE", "#1B5E96")
NEUTRAL = "#EEEBE6"
DIVERGING = ("#1B5E96", "#7DB3DC", NEUTRAL, "#F0A66B", "#B34400")

STOPS = alt.param(name="stops")
"""The value at each colour of a `gradient`, where that depends on the data."""


def by_ground(on_light: str, on_dark: str) -> alt.ExprRef:
    """A colour for words, which need more contrast than any one colour has with both themes."""
    return alt.ExprRef(f"luminance(background) > 0.5 ? '{on_light}' : '{on_dark}'")


WORDS = by_ground("#59636E", "#AAB3BD")


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    colours: tuple[str, ...]
    logarithmic: bool = False

    @classmethod
    def of(cls, metric: Metric, values: pl.Series) -> Self:
        """Diverging and symmetric around the metric's neutral value, if it has one."""
        known = values.drop_nulls().to_list() or [0]
        low, high = min(known), max(known)
        if metric.neutral is None:
            return cls(low, high if high > low else low + 1, SEQUENTIAL)
        colours = DIVERGING if metric.higher_is == "worse" else DIVERGING[::-1]
        if metric.neutral == 1:  # a ratio: half is as far from it as double
            reach = max([1.01, *(max(value, 1 / value) for value in known if value > 0)])
            return cls(1 / reach, reach, colours, logarithmic=True)
        reach = max(high - metric.neutral, metric.neutral - low) or 1
        return cls(metric.neutral - reach, metric.neutral + reach, colours)

    def stops(self, count: int) -> list[float]:
        """Values at even steps along the scale, from end to end."""
        shares = [step / (count - 1) for step in range(count)]
        if self.logarithmic:
            return [self.low * (self.high / self.low) ** share for share in shares]
        return [self.low + (self.high - self.low) * share for share in shares]

    def marks(self) -> list[float]:
        """The values that a legend names, at even steps along it."""
        return self.stops(3)

    def share(self, value: float) -> float:
        """How far along the scale a value lies."""
        low, high, at = self.low, self.high, max(value, self.low)
        if self.logarithmic:
            low, high, at = math.log(low), math.log(high), math.log(at)
        return (at - low) / (high - low)

    def colour(self, value: float) -> str:
        return blend(self.colours, self.share(value))


@dataclass(frozen=True)
class Ladder:
    """A colour for each of some unevenly spaced values. What lies beyond takes the end's colour."""

    rungs: tuple[float, ...]
    colours: tuple[str, ...]

    def marks(self) -> list[float]:
        return list(self.rungs)

    def share(self, value: float) -> float:
        return float(np.interp(value, self.rungs, np.linspace(0, 1, len(self.rungs))))

    def colour(self, value: float) -> str:
        return blend(self.colours, self.share(value))


MapScale = Scale | Ladder


def gradient(
    colours: Sequence[str], stops: list[float] | alt.Parameter, *, logarithmic: bool = False
) -> alt.Scale:
    kind: Literal["log", "linear"] = "log" if logarithmic else "linear"
    return alt.Scale(type=kind, domain=stops, range=colours, interpolate="rgb", clamp=True)


def blend(colours: Sequence[str], share: float) -> str:
    """The colour at `share` (0 to 1) of the way along evenly spaced colours."""
    position = min(max(share, 0), 1) * (len(colours) - 1)
    index = min(int(position), len(colours) - 2)
    pairs = zip(rgb(colours[index]), rgb(colours[index + 1]), strict=True)
    return "#" + bytes(round(a + (b - a) * (position - index)) for a, b in pairs).hex()


def rgb(colour: str) -> list[int]:
    return list(bytes.fromhex(colour.removeprefix("#")))
