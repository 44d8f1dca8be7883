"""Choropleths, for deck.gl and as images, and the ranking beside them."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import altair as alt
import polars as pl

from ..base.i18n import Translator
from ..base.settings import DATA
from ..domain.datasets import DATASETS
from ..domain.regions import areas as country_areas
from ..domain.regions import country
from ..indicators import Metric
from ..present.captions import Caption, status_label
from .axes import BY_RANK, neutral_rule, tick_format
from .colours import GREY, STOPS, VERMILION, Scale, gradient
from .figure import Drawn, Figure, Spec, named, template
from .tooltips import baseline_columns, baseline_tips, number_format, tip, tooltip

PICK = "area"
NO_VALUE = "#9AA1A980"  # half transparent, and darker than the middle of a diverging scale
WIDTH = 10  # of every outline file, in its own units
_TICKS = alt.param(name="ticks")
_FACTS = {"value": pl.Float64} | dict.fromkeys(("kind", "region", "name", "words"), pl.String)


@dataclass(frozen=True)
class Choropleth:
    """Areas as GeoJSON features. Those with a `value` have its `region`, `colour` and `words`."""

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
    table = rows.select(
        "region", "region_name", "value", *baseline_columns(t, rows), status=status_label(t, rows)
    )
    by_area = {area_of(row["region"]): row for row in table.iter_rows(named=True)}
    features: list[Spec] = []
    for area, rings in outlines(outline)["areas"].items():
        properties: Spec = {"kind": "inset" if area == "inset" else "empty", "words": ""}
        if row := by_area.get(area):
            properties |= {"region": row["region"], "name": row["region_name"]}
            properties["words"] = t("map.no_value")
            if row["value"] is not None:
                words = _in_words(t, metric, row)
                properties |= {"kind": "value", "value": row["value"], "words": words}
                properties["colour"] = scale.colour(row["value"])
        elif land := country(area):
            properties |= {"name": land[t.language], "words": t("map.no_value")}
        elif area in country_areas():
            continue  # the dot for part of a country, which this dataset does not have
        geometry = {"type": "MultiPolygon", "coordinates": rings}
        features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    features.sort(key=lambda feature: feature["properties"]["kind"] != "inset")
    return Choropleth(features, outlines(outline)["height"] / WIDTH, scale, metric, caption)


def _in_words(t: Translator, metric: Metric, row: dict[str, Any]) -> str:
    parts = [f"{t.number(row['value'], metric.format)} ({row['status']})", row["against"]]
    if row["modelled"] is not None:
        parts.append(f"{t('column.modelled_excess')}: {t.number(row['modelled'], '+n')}")
    return " · ".join(filter(None, parts))


def map_figure(
    t: Translator, areas: Choropleth, *, height: int = 400, chosen: str | None = None
) -> Figure:
    """The map as an Altair chart, which can be exported and needs no WebGL.

    With a `chosen` region, that one is outlined, and a click on any sets the parameter `PICK`.
    """
    # The outlines stay the same when the values change, which lets a browser keep its chart.
    shapes = [one | {"properties": {"area": area}} for area, one in enumerate(areas.features)]
    facts = pl.DataFrame([one["properties"] for one in areas.features], _FACTS)
    facts = facts.with_columns(chosen=pl.col("region") == pl.lit(chosen, pl.String))
    scale = areas.scale
    return Figure(
        _map_chart(t, areas.metric, scale.colours, scale.logarithmic, bool(chosen)),
        {"facts": facts.with_row_index("area")},
        replace(areas.caption, source=f"{areas.caption.source} {t('map.outlines')}"),
        t.language,
        height,
        values={STOPS.name: scale.stops(len(scale.colours)), _TICKS.name: scale.stops(3)},
        shapes={"outlines": {"type": "FeatureCollection", "features": shapes}},
    )


@template
def _map_chart(
    t: Translator, metric: Metric, colours: tuple[str, ...], logarithmic: bool, clickable: bool
) -> Drawn:
    shade = alt.Color("value:Q", scale=gradient(colours, STOPS, logarithmic=logarithmic)).legend(
        title=t(metric.unit),
        orient="bottom",
        values=_TICKS,
        format=number_format(metric.format),
        gradientLength=220,
        gradientThickness=10,
        titleLimit=400,
    )
    blank = alt.value(alt.ExprRef(f"datum.kind == 'empty' ? '{NO_VALUE}' : null"))
    chosen = alt.when("datum.chosen")
    areas: alt.Chart = (
        alt.Chart(alt.NamedData("outlines", format=alt.JsonDataFormat(property="features")))
        .transform_lookup(
            "properties.area", alt.LookupData(named("facts"), "area", [*_FACTS, "chosen"])
        )
        .mark_geoshape(invalid="show")
        .encode(
            tooltip(tip("name", t("column.region_name")), tip("words", t(metric.label))),
            color=alt.when("datum.value == null").then(blank).otherwise(shade),
            stroke=chosen.then(alt.value(VERMILION)).otherwise(alt.value(GREY)),
            strokeWidth=chosen.then(alt.value(2)).otherwise(alt.value(0.6)),
        )
        .project("identity", reflectY=True)
        .add_params(STOPS, _TICKS)
    )
    pick = alt.selection_point(PICK, fields=["region"], toggle=False)
    return areas.add_params(pick) if clickable else areas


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
        .select(
            "region_name", "value", *ends, *baseline_columns(t, rows), status=status_label(t, rows)
        )
        .with_row_index("rank")
    )
    labels = [t.number(value, metric.format) for value in ranked["value"]]
    unreliable = t("status.unreliable")
    labels = [
        f"{label}*" if unreliable in status else label
        for label, status in zip(labels, ranked["status"], strict=True)
    ]
    if any(label.endswith("*") for label in labels):
        caption = replace(caption, source=f"{caption.source} (* {unreliable})")
    colours = [scale.colour(value) for value in ranked["value"]]
    ranked = ranked.with_columns(label=pl.Series(labels), colour=pl.Series(colours))
    spec = _ranking_chart(t, metric, of, bool(ends))
    return Figure(spec, {"rows": ranked}, caption, t.language, height=70 + 21 * ranked.height)


@template
def _ranking_chart(t: Translator, metric: Metric, of: str, intervals: bool) -> Drawn:
    x = alt.X(type="quantitative", title=t(metric.unit))
    x = x.scale(zero=not intervals and not metric.neutral)
    x = x.axis(format=tick_format(metric.format), tickCount=4, labelOverlap=True)
    y = alt.Y("region_name:N", title=None, sort=BY_RANK).axis(labelLimit=150, labelOverlap=False)
    tips = tooltip(
        tip("region_name", t(f"column.{of}")),
        tip("value", t(metric.label), metric.format),
        *(tip(end, t(f"column.{end}"), metric.format) for end in ("lower", "upper") if intervals),
        *baseline_tips(t),
        tip("status", t("column.status")),
    )
    base = alt.Chart(named("rows")).encode(y, tips)
    values = base.encode(x.field("value"), alt.Color("colour:N", scale=None))
    if intervals:
        rules = base.mark_rule(color=GREY, strokeWidth=2).encode(x.field("lower"), x2="upper")
        layers = [rules, values.mark_circle(size=110, stroke=GREY, strokeWidth=0.5, opacity=1)]
    else:
        bars = values.mark_bar(stroke=GREY, strokeWidth=0.5, opacity=1)
        layers = [bars.encode(x2=alt.datum(metric.neutral or 0))]
    figures = base.mark_text(align="left", dx=8, color=GREY, fontSize=12)
    layers.append(figures.encode(x=alt.value("width"), text="label:N"))
    if metric.neutral is not None:
        layers.append(neutral_rule(named("rows")).encode(x=alt.datum(metric.neutral)))
    return alt.layer(*layers)
