"""A map before it is drawn: each area with its colour and its words, and the legend's."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import polars as pl

from ...base.i18n import Translator
from ...domain.columns import Row
from ...domain.regions import areas as country_areas
from ...domain.regions import country
from ...indicators import Metric
from ...present.captions import Caption
from ...present.region_situations import situation_label
from ...tables.labels import status_label
from ..colours import Ladder, MapScale, Scale, rgb
from ..figure import Spec
from ..tooltips import baseline_columns
from .shapes import WIDTH, Outline, area_of, hatching

NO_VALUE = "#9AA1A980"  # half transparent, and darker than the middle of a diverging scale
INK = "#1F2933"
EPISODE_RIM = "#FFFFFF"  # around the dot, which shows on dark areas by it
DARK_HATCH, LIGHT_HATCH = "#2B3642B0", "#FFFFFFC0"


@dataclass(frozen=True)
class Choropleth:
    """Areas as GeoJSON features. Those with a `value` have its `region`, `colour` and `words`."""

    features: list[Spec]
    outline: Outline
    scale: MapScale
    metric: Metric
    caption: Caption

    def drawn(self, pixels: int, *chosen: str | None) -> list[Spec]:
        """The features of a map this wide: the `chosen` on top, then hatching where in `doubt`."""
        features = sorted(self.features, key=lambda f: f["properties"].get("region", 0) in chosen)
        gap = (7 if pixels > 300 else 4.5) * WIDTH / pixels
        for facts in (feature["properties"] for feature in self.features):
            if facts.get("doubt"):
                lines = hatching(self.outline, facts["area"], gap)
                ink = DARK_HATCH if sum(rgb(facts["colour"])) > 360 else LIGHT_HATCH
                hatch = facts | {"kind": "hatch", "colour": ink}
                features.append(_feature("MultiLineString", lines, hatch))
        return features

    def names(self) -> list[Spec]:
        """Each area's `name` at its `x` and `y`, on a map of few enough areas to have room."""
        facts = [feature["properties"] for feature in self.features if self.outline.only]
        return [{"name": one["name"], **self.outline.centre(one["area"])} for one in facts]

    def episode_marks(self) -> list[Spec]:
        """The `x` and `y` of the dot on each area that has an episode open."""
        facts = (feature["properties"] for feature in self.features)
        return [self.outline.centre(one["area"]) for one in facts if one.get("in_episode")]

    def labels(self, t: Translator) -> list[str]:
        """Those of the colour bar, at even steps along it."""
        marks, spec = self.scale.marks(), self.metric.format
        if not isinstance(self.scale, Ladder):
            return [t.number(mark, spec) for mark in marks]
        figures = [round(mark * (100 if "p" in spec else 1), 6) for mark in marks]
        decimals = next(n for n in range(7) if all(round(one, n) == one for one in figures))
        low, *middle, high = (t.number(one, f"{spec.rstrip('0123')}{decimals}") for one in marks)
        return [f"≤{low}" if marks[0] else low, *middle, f"≥{high}"]

    def keys(self, t: Translator) -> dict[str, str]:
        """What the legend explains beside the colours: the words for each kind of area or mark."""
        facts = [feature["properties"] for feature in self.features]
        doubts = sorted({one["doubt"] for one in facts if one.get("doubt")})
        keys = {"hatch": "; ".join(t(f"map.doubt.{doubt}") for doubt in doubts)}
        keys["empty"] = t("map.no_value") if any(one["kind"] == "empty" for one in facts) else ""
        if any("in_episode" in one for one in facts):  # so it is a map of situations
            keys["episode"] = t("situation.kind.episode")
            keys["within"] = t("situation.kind.normal")
            keys["empty"] = keys["empty"] and t("map.no_value_or_incomplete")
        return {kind: words for kind, words in keys.items() if words}


def choropleth(
    t: Translator,
    rows: pl.DataFrame,
    metric: Metric,
    caption: Caption,
    outline: str | Outline,
    scale: MapScale | None = None,
) -> Choropleth:
    """Colour the areas of an outline file by the `value` of each `region`.

    Rows that have been through `with_doubts` are hatched where in doubt, and tell their interval.
    Those of `with_situations` have colour only where the week is outside its expected range.
    """
    outline = Outline(outline) if isinstance(outline, str) else outline
    scale = scale or Scale.of(metric, rows["value"])
    table = rows.select(
        "region",
        "region_name",
        "value",
        pl.col("^(doubt|lower|upper|grade|situation|since)$"),
        *baseline_columns(t, rows),
        status=status_of(t, rows),
    )
    by_area = {area_of(row["region"]): row for row in table.iter_rows(named=True)}
    features: list[Spec] = []
    for area, rings in outline.areas.items():
        facts: Spec = {"area": area, "kind": "inset" if area == "inset" else "empty", "words": ""}
        if row := by_area.get(area):
            facts |= {"region": row["region"], "name": row["region_name"]}
            facts["words"] = _in_words(t, metric, row)
            if (shade := _shade(row, metric)) is not None:
                facts |= {"kind": "value", "value": shade, "colour": scale.colour(shade)}
                facts["doubt"] = row.get("doubt")
            if "situation" in row:
                facts["in_episode"] = row["since"] is not None
        elif land := country(area):
            facts |= {"name": land[t.language], "words": t("map.no_value")}
        elif area in country_areas():
            continue  # the dot for part of a country, which this dataset does not have
        features.append(_feature("MultiPolygon", rings, facts))
    features.sort(key=lambda feature: feature["properties"]["kind"] != "inset")
    return Choropleth(features, outline, scale, metric, caption)


def colour_of(row: Row, scale: MapScale, metric: Metric) -> str:
    """The colour that a region's row has on the map."""
    shade = _shade(row, metric)
    return NO_VALUE if shade is None else scale.colour(shade)


def status_of(t: Translator, rows: pl.DataFrame) -> pl.Expr:
    """Each row's status in words: the rows' own `status`, if they bring one."""
    return pl.col("status") if "status" in rows.columns else status_label(t, rows)


def together(panels: Iterable[Choropleth]) -> Choropleth:
    """Maps on one scale as one, for the legend that they share."""
    first, *others = panels
    return replace(first, features=[f for one in (first, *others) for f in one.features])


def _feature(kind: str, coordinates: object, facts: Spec) -> Spec:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": facts}


def _shade(row: Row, metric: Metric) -> float | None:
    """The value that a row is coloured as. A week's grade can make it neutral, or withhold it."""
    grade = row.get("grade")
    return None if grade == "incomplete" else metric.neutral if grade == "within" else row["value"]


def _in_words(t: Translator, metric: Metric, row: Row) -> str:
    if row["value"] is None:
        return situation_label(t, row) if row.get("situation") else t("map.no_value")
    parts = [f"{t.number(row['value'], metric.format)} ({row['status']})"]
    if "situation" in row:
        parts.append(situation_label(t, row))
    elif "doubt" in row and row.get("lower") is not None:
        ends = {end: t.number(row[end], metric.format) for end in ("lower", "upper")}
        parts.append(t("map.interval", **ends))
    if row.get("doubt"):
        parts.append(t(f"map.doubt.{row['doubt']}"))
    parts.append(row["against"])
    if row["modelled"] is not None:
        parts.append(f"{t('column.modelled_excess')}: {t.number(row['modelled'], '+n')}")
    return " · ".join(filter(None, parts))
