"""Choropleths, for deck.gl and as images, and the ranking beside them."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import polars as pl

from ..base.i18n import Translator
from ..base.settings import DATA
from ..domain.datasets import DATASETS
from ..domain.regions import areas as country_areas
from ..domain.regions import country
from ..indicators import Metric
from ..present.captions import Caption, status_label
from .colours import Scale
from .figure import BY_RANK, GREY, VERMILION, Figure, Spec, level, number_format, value_axis
from .tooltips import tip, tooltip

PICK = "area"
NO_VALUE = "#9AA1A980"  # half transparent, and darker than the middle of a diverging scale
WIDTH = 10  # of every outline file, in its own units


@dataclass(frozen=True)
class Choropleth:
    """Areas as GeoJSON features. Those with a value have its `region`, `colour` and `words`."""

    features: list[Spec]
    aspect: float
    """Height over width."""
    scale: Scale
    metric: Metric
    caption: Caption


@cache
def outlines(name: str) -> dict[str, Any]:
    content: dict[str, Any] = json.loads((DATA / "outlines" / f"{name}.json").read_text("utf-8"))
    return content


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


def choropleth(
    t: Translator,
    rows: pl.DataFrame,
    metric: Metric,
    caption: Caption,
    outline: str,
    scale: Scale | None = None,
) -> Choropleth:
    """Colour the areas of an outline file by the `value` of each `region`."""
    scale = scale or Scale.of(metric, rows["value"])
    table = rows.select("region", "region_name", "value", status=status_label(t, rows))
    by_area = {area_of(row["region"]): row for row in table.iter_rows(named=True)}
    features: list[Spec] = []
    for area, rings in outlines(outline)["areas"].items():
        properties: Spec = {"kind": "inset" if area == "inset" else "empty", "words": ""}
        if row := by_area.get(area):
            properties |= {"region": row["region"], "name": row["region_name"]}
            properties["words"] = t("map.no_value")
            if row["value"] is not None:
                words = f"{t.number(row['value'], metric.format)} ({row['status']})"
                properties |= {
                    "kind": "value",
                    "colour": scale.colour(row["value"]),
                    "words": words,
                }
        elif land := country(area):
            properties |= {"name": land[t.language], "words": t("map.no_value")}
        elif area in country_areas():
            continue  # the dot for part of a country, which this dataset does not have
        geometry = {"type": "MultiPolygon", "coordinates": rings}
        features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    features.sort(key=lambda feature: feature["properties"]["kind"] != "inset")
    return Choropleth(features, outlines(outline)["height"] / WIDTH, scale, metric, caption)


def map_figure(
    t: Translator, areas: Choropleth, *, height: int = 400, chosen: str | None = None
) -> Figure:
    """The map as a Vega-Lite chart, which can be exported and needs no WebGL.

    With a `chosen` region, that one is outlined, and a click on any sets the parameter `PICK`.
    """
    # The outlines stay the same when the values change, which lets a browser keep its chart.
    shapes_only = [
        feature | {"properties": {"area": area}} for area, feature in enumerate(areas.features)
    ]
    facts = pl.DataFrame(
        [feature["properties"] for feature in areas.features],
        dict.fromkeys(("kind", "colour", "region", "name", "words"), pl.String),
    ).with_row_index("area")
    facts = facts.with_columns(chosen=pl.col("region") == pl.lit(chosen, pl.String))
    fill = f"datum.colour || (datum.kind == 'empty' ? '{NO_VALUE}' : null)"
    lookup = {"data": {"name": "facts"}, "key": "area", "fields": facts.columns[1:]}
    edge = {
        "stroke": {"expr": f"datum.chosen ? '{VERMILION}' : '{GREY}'"},
        "strokeWidth": {"expr": "datum.chosen ? 2 : 0.6"},
    }
    shapes: Spec = {
        "data": {
            "values": {"type": "FeatureCollection", "features": shapes_only},
            "format": {"type": "json", "property": "features"},
        },
        "transform": [{"lookup": "properties.area", "from": lookup}],
        "projection": {"type": "identity", "reflectY": True},
        "mark": {"type": "geoshape", "fill": {"expr": fill}, **edge},
        "encoding": {
            "tooltip": tooltip(
                tip("name", t("column.region_name")), tip("words", t(areas.metric.label))
            )
        },
    }
    if chosen:
        click = {"type": "point", "fields": ["region"], "toggle": False}
        shapes["params"] = [{"name": PICK, "select": click}]
    shades = {"field": "value", "type": "quantitative", "scale": areas.scale.vega()}
    legend = {
        "data": {"name": "ends"},
        "mark": {"type": "point", "size": 0, "opacity": 1},
        "encoding": {"color": shades | {"legend": _legend(t, areas)}},
    }
    ends = pl.DataFrame({"value": [float(areas.scale.low), float(areas.scale.high)]})
    credited = replace(areas.caption, source=f"{areas.caption.source} {t('map.outlines')}")
    spec = {"layer": [shapes, legend], "config": {"view": {"stroke": None}}}
    return Figure(spec, {"facts": facts, "ends": ends}, credited, t.language, height)


def ranking(
    t: Translator, rows: pl.DataFrame, metric: Metric, caption: Caption, of: str = "region_name"
) -> Figure:
    """Regions from the highest value down: bars, or points with intervals where rows have them.

    `of` names the column's phrase, if `region_name` holds something other than regions.
    """
    scale = Scale.of(metric, rows["value"])
    ends = [end for end in ("lower", "upper") if end in rows.columns]
    ranked = (
        rows.drop_nulls("value")
        .sort("value", descending=True)
        .select("region_name", "value", *ends, status=status_label(t, rows))
        .with_row_index("rank")
    )
    labels = [t.number(value, metric.format) for value in ranked["value"]]
    colours = [scale.colour(value) for value in ranked["value"]]
    ranked = ranked.with_columns(label=pl.Series(labels), colour=pl.Series(colours))
    x = value_axis("value", t(metric.unit), metric.format, zero=not ends and not metric.neutral)
    x["axis"] |= {"tickCount": 4, "labelOverlap": True}
    shown = {"x": x, "color": {"field": "colour", "type": "nominal", "scale": None}}
    edge = {"stroke": GREY, "strokeWidth": 0.5, "opacity": 1}
    layers: list[Spec]
    if ends:
        interval = {"x": x | {"field": "lower"}, "x2": {"field": "upper"}}
        layers = [
            {"mark": {"type": "rule", "color": GREY, "strokeWidth": 2}, "encoding": interval},
            {"mark": {"type": "circle", "size": 110, **edge}, "encoding": shown},
        ]
    else:
        bars = shown | {"x2": {"datum": metric.neutral or 0}}
        layers = [{"mark": {"type": "bar", **edge}, "encoding": bars}]
    figures = {"type": "text", "align": "left", "dx": 8, "color": GREY, "fontSize": 12}
    layers.append(
        {"mark": figures, "encoding": {"x": {"value": "width"}, "text": {"field": "label"}}}
    )
    tips = tooltip(
        tip("region_name", t(f"column.{of}")),
        tip("value", t(metric.label), metric.format),
        *(tip(end, t(f"column.{end}"), metric.format) for end in ends),
        tip("status", t("column.status")),
    )
    y = {"field": "region_name", "type": "nominal", "sort": BY_RANK, "title": None}
    spec: Spec = {
        "data": {"name": "rows"},
        "encoding": {"y": y | {"axis": {"labelLimit": 150, "labelOverlap": False}}},
        "layer": [layer | {"encoding": layer["encoding"] | {"tooltip": tips}} for layer in layers],
    }
    if metric.neutral is not None:
        spec["layer"] = [*spec["layer"], level(metric.neutral, "x")]
    return Figure(spec, {"rows": ranked}, caption, t.language, height=70 + 21 * ranked.height)


def _legend(t: Translator, areas: Choropleth) -> Spec:
    return {
        "title": t(areas.metric.unit),
        "orient": "bottom",
        "values": areas.scale.stops(3),
        "format": number_format(areas.metric.format),
        "gradientLength": 220,
        "gradientThickness": 10,
        "titleLimit": 400,
    }
