"""The outlines of regions, and the lines that hatch them."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from ...base.settings import DATA
from ...domain.datasets import DATASETS
from ...domain.regions import country

WIDTH = 10  # of every outline file, in its own units


@cache
def outlines(name: str) -> dict[str, Any]:
    content: dict[str, Any] = json.loads((DATA / "outlines" / f"{name}.json").read_text("utf-8"))
    return content


@dataclass(frozen=True)
class Outline:
    """An outline file, or `only` some of its areas, enlarged to fill it."""

    name: str
    only: tuple[str, ...] = ()

    @property
    def aspect(self) -> float:
        """Height over width."""
        return float(outlines(self.name)["height"] / WIDTH)

    @cached_property
    def areas(self) -> dict[str, Any]:
        areas: dict[str, Any] = outlines(self.name)["areas"]
        if not self.only:
            return areas
        points = np.vstack([piece[0] for area in self.only for piece in areas[area]])
        centre = (points.min(axis=0) + points.max(axis=0)) / 2
        zoom = min((WIDTH, WIDTH * self.aspect) / np.ptp(points, axis=0))
        return {
            area: [
                [((ring - centre) * zoom).round(3).tolist() for ring in piece]
                for piece in areas[area]
            ]
            for area in self.only
        }

    def centre(self, area: str) -> dict[str, float]:
        """The middle of the box around the area's widest piece."""
        rings = (np.array(piece[0]) for piece in self.areas[area])
        ring = max(rings, key=lambda ring: np.ptp(ring, axis=0).prod())
        x, y = (ring.min(axis=0) + ring.max(axis=0)) / 2
        return {"x": float(x), "y": float(y)}


def area_of(region: str) -> str:
    """The key of a region's outline."""
    row = country(region)
    return row["iso2"] if row else region


def outlines_for(dataset: str, regions: Iterable[str]) -> str | None:
    """The outline file that shows a dataset's regions, if there is one."""
    if not DATASETS[dataset].of_countries:
        return DATASETS[dataset].outline
    drawn = {area_of(region) for region in regions} & outlines("world")["areas"].keys()
    return "europe" if drawn <= outlines("europe")["areas"].keys() else "world"


@cache
def hatching(outline: Outline, area: str, gap: float) -> list[list[list[float]]]:
    """Diagonal lines across an area, `gap` apart from side to side.

    They are geometry because Vega cannot fill with a pattern, and deck.gl only from an image.
    """
    rings = [np.array(ring) for piece in outline.areas[area] for ring in piece]
    starts, ends = np.vstack([ring[:-1] for ring in rings]), np.vstack([ring[1:] for ring in rings])
    start_level, end_level = starts[:, 0] - starts[:, 1], ends[:, 0] - ends[:, 1]
    lowest, span = start_level.min(), np.ptp(start_level)
    count = max(2, round(span / gap))  # even a dot gets two lines
    lines = []
    for level in lowest + span * (np.arange(count) + 0.5) / count:
        cut = (start_level < level) != (end_level < level)
        along = (level - start_level[cut]) / (end_level[cut] - start_level[cut])
        crossings = starts[cut] + along[:, None] * (ends[cut] - starts[cut])
        # From left to right, a line enters the area at one crossing and leaves it at the next.
        lines += crossings[crossings[:, 0].argsort()].round(3).reshape(-1, 2, 2).tolist()
    return lines
