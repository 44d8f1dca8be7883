"""Derive `data/outlines/` and `data/countries.csv` from two npm packages.

    npm install --prefix build es-atlas@0.6.0 world-atlas@2.0.2
    python -m scripts.outlines build/node_modules

Outlines are projected here, onto a plane 10 units wide around the origin. A web map draws so small
a patch of the equator without distortion, so the app and its exported images show the same shapes.
"""

import csv
import json
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pycountry
import shapely
from babel import Locale
from shapely import affinity

from core.base.settings import DATA
from core.domain.regions import reference_table

Shape = Any
Projection = Callable[[Any], Any]

# Natural Earth leaves these without an ISO number.
UNNUMBERED = {"Kosovo": "XK", "Somaliland": "SO", "N. Cyprus": "CY"}


def main(packages: Path) -> None:
    world, detailed = (
        json.loads((packages / f"world-atlas/countries-{scale}.json").read_text("utf-8"))
        for scale in ("50m", "10m")
    )
    countries = shapes(world, "countries", country_code)
    parts = {
        row["region"]: shapely.Point(float(row["longitude"]), float(row["latitude"]))
        for row in reference_table("areas")
        if row["longitude"]
    }
    write_countries(countries, neighbours(detailed))
    write_spain(packages, "spain", "communities", "autonomous_regions")
    write_spain(packages, "provinces", "provinces", "provinces")
    countries.pop("AQ")
    write("world", project(countries | parts, equal_earth), detail=0.012, dot=0.018)
    window = shapely.box(-0.40, -0.31, 0.50, 0.36)
    near = {
        code: shape & shapely.box(-35, 20, 90, 78) for code, shape in (countries | parts).items()
    }
    europe = {code: shape & window for code, shape in project(near, lambert_europe).items()}
    write("europe", europe, detail=0.025, dot=0.06)


def country_code(geometry: dict[str, Any]) -> str | None:
    country = pycountry.countries.get(numeric=geometry.get("id", ""))
    return country.alpha_2 if country else UNNUMBERED.get(geometry["properties"]["name"])


def polygons(geometry: dict[str, Any]) -> list[list[list[int]]]:
    arcs: list[Any] = geometry.get("arcs", [])
    return [arcs] if geometry["type"] == "Polygon" else arcs


def shapes(
    topology: dict[str, Any], name: str, code_of: Callable[[dict[str, Any]], str | None]
) -> dict[str, Shape]:
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]

    def ring(indices: list[int]) -> Any:
        points = np.concatenate([arcs[i] if i >= 0 else arcs[~i][::-1] for i in indices])
        points[:, 0] = np.unwrap(points[:, 0], period=360)  # keep Russia and Fiji in one piece
        return points + np.array([360 if points[:, 0].min() < -181 else 0, 0])

    found = defaultdict(list)
    for geometry in topology["objects"][name]["geometries"]:
        if code := code_of(geometry):
            for indices in polygons(geometry):
                outer, *holes = map(ring, indices)
                if len(outer) > 3:
                    solid = shapely.Polygon(outer, [hole for hole in holes if len(hole) > 3])
                    found[code].append(solid.buffer(0))
    return {code: shapely.union_all(parts) for code, parts in found.items()}


def neighbours(topology: dict[str, Any]) -> dict[str, set[str]]:
    """Countries that share an arc share a land border."""
    users = defaultdict(set)
    for geometry in topology["objects"]["countries"]["geometries"]:
        if code := country_code(geometry):
            for arc in (arc for rings in polygons(geometry) for ring in rings for arc in ring):
                users[arc if arc >= 0 else ~arc].add(code)
    found: dict[str, set[str]] = defaultdict(set)
    for codes in users.values():
        for code in codes:
            found[code] |= codes - {code}
    return found


def write_countries(outlines: dict[str, Shape], borders: dict[str, set[str]]) -> None:
    codes = {country.alpha_2: country.alpha_3 for country in pycountry.countries} | {"XK": "XKX"}
    with (DATA / "countries.csv").open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["iso2", "iso3", "en", "es", "latitude", "neighbours"])
        for code in sorted(codes):
            names = [Locale(language).territories[code] for language in ("en", "es")]
            latitude = round(mainland(outlines[code]).centroid.y) if code in outlines else ""
            table.writerow([code, codes[code], *names, latitude, " ".join(sorted(borders[code]))])


def write_spain(packages: Path, name: str, table: str, layer: str) -> None:
    """The regions of a reference table, with the Canary Islands moved into an inset."""
    topology = json.loads((packages / f"es-atlas/es/{layer}.json").read_text("utf-8"))
    rows = reference_table(table)
    codes = {row["ine"]: row["region"] for row in rows}
    regions = shapes(topology, layer, lambda geometry: codes.get(geometry["id"]))
    canaries = [row["region"] for row in rows if "ES70" in (row["region"], row["parent"])]
    regions |= {code: affinity.translate(regions[code], 17.4, 7.4) for code in canaries}
    islands = shapely.union_all([regions[code] for code in canaries])
    regions["inset"] = islands.envelope.buffer(0.25, join_style="mitre")
    flat = project(regions, lambda points: points * [np.cos(np.radians(40)), 1])
    write(name, flat, detail=0.02, dot=0.15)


def project(outlines: dict[str, Shape], projection: Projection) -> dict[str, Shape]:
    return {
        code: shapely.make_valid(shapely.transform(shapely.segmentize(shape, 1), projection))
        for code, shape in outlines.items()
    }


def equal_earth(points: Any) -> Any:
    a, b, c, d = 1.340264, -0.081106, 0.000893, 0.003796
    longitude, latitude = np.radians(points).T
    t = np.arcsin(np.sqrt(3) / 2 * np.sin(latitude))
    slope = a + 3 * b * t**2 + 7 * c * t**6 + 9 * d * t**8
    x = 2 * longitude * np.cos(t) / (np.sqrt(3) * slope)
    return np.column_stack([x, a * t + b * t**3 + c * t**7 + d * t**9])


def lambert_europe(points: Any) -> Any:
    """Lambert's azimuthal equal-area projection around 52° N, 10° E."""
    (east, north), centre = np.radians(points - [10, 0]).T, np.radians(52)
    across = np.cos(north) * np.cos(east)
    k = np.sqrt(2 / (1 + np.sin(centre) * np.sin(north) + np.cos(centre) * across))
    y = np.cos(centre) * np.sin(north) - np.sin(centre) * across
    return np.column_stack([k * np.cos(north) * np.sin(east), k * y])


def pieces(shape: Shape) -> Iterator[Shape]:
    yield from shapely.get_parts(shapely.get_parts(shape))


def mainland(shape: Shape) -> Shape:
    return max(pieces(shape), key=lambda piece: piece.area)


def write(name: str, outlines: dict[str, Shape], *, detail: float, dot: float) -> None:
    """Scale and simplify. An area too small to see or click becomes a dot, drawn last."""
    outlines = {code: shape for code, shape in outlines.items() if not shape.is_empty}
    left, bottom, right, top = shapely.total_bounds(list(outlines.values()))
    centre, scale = np.array([left + right, bottom + top]) / 2, 10 / (right - left)
    areas, dots = {}, {}
    for code, unscaled in outlines.items():
        shape = shapely.transform(unscaled, lambda points: (points - centre) * scale)
        if mainland(shape).area < dot**2 * 2:
            dots[code] = [mainland(shape).centroid.buffer(dot, quad_segs=4)]
        else:
            large = (piece for piece in pieces(shape) if piece.area > detail**2 * 3)
            areas[code] = [piece.simplify(detail / 2) for piece in large]
    rings = {
        code: [
            [np.round(ring.coords, 3).tolist() for ring in (piece.exterior, *piece.interiors)]
            for piece in parts
        ]
        for code, parts in (areas | dots).items()
    }
    content = {"height": round((top - bottom) * scale, 2), "areas": rings}
    (DATA / "outlines").mkdir(exist_ok=True)
    (DATA / "outlines" / f"{name}.json").write_text(json.dumps(content, separators=(",", ":")))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
