"""Maps as Altair charts, which can be exported and need no WebGL: one, or a row of small ones."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import altair as alt
import polars as pl

from ...base.i18n import Translator
from ...indicators import Metric
from ...present.captions import Caption
from ..axes import BY_RANK
from ..colours import GREEN, GREY, VERMILION, WORDS, gradient
from ..figure import Drawn, Figure, Spec, named, template
from ..tooltips import tip, tooltip
from .areas import EPISODE_RIM, INK, NO_VALUE, Choropleth, together
from .legend import LEGEND, colour_bar, even_shares, key_layer, legend_values

PICK = "area"
_PICKED = alt.selection_point(PICK, fields=["region"], toggle=False)
_SMALL_PIXELS, _IMAGE_PIXELS = 160, 600
_FACTS = dict.fromkeys(("kind", "region", "name", "words", "colour"), pl.String)
_POINTS = {"x": pl.Float64, "y": pl.Float64}
_NAMES = {"name": pl.String, **_POINTS}
_OUTLINES = alt.NamedData("outlines", format=alt.JsonDataFormat(property="features"))


def map_figure(
    t: Translator, areas: Choropleth, *, height: int = 400, chosen: str | None = None
) -> Figure:
    """With a `chosen` region, that one is outlined, and a click on any sets `PICK`."""
    scale = areas.scale
    return Figure(
        _map_chart(t, areas.metric, scale.colours, len(scale.marks()), bool(chosen)),
        {"facts": _facts(areas, areas.features, chosen)},
        _credited(t, areas.caption),
        t.language,
        height,
        legend_values(t, areas),
        _shapes(areas.features),
    )


def full_map(t: Translator, areas: Choropleth, *chosen: str, clickable: bool = False) -> Figure:
    """All that the interactive map shows: hatching, dots, their key, and any names.

    The `chosen` regions are outlined. If it is `clickable`, a click on any sets `PICK`.
    """
    features, scale, keyed = areas.drawn(_IMAGE_PIXELS, *chosen), areas.scale, bool(areas.keys(t))
    data = {
        "facts": _facts(areas, features, *chosen),
        "names": pl.DataFrame(areas.names(), _NAMES),
        "episodes": pl.DataFrame(areas.episode_marks(), _POINTS),
    }
    return Figure(
        _full_chart(t, areas.metric, scale.colours, len(scale.marks()), keyed, clickable),
        data,
        _credited(t, areas.caption),
        t.language,
        values=legend_values(t, areas),
        shapes=_shapes(areas.drawn(_IMAGE_PIXELS)),
    )


def small_maps(
    t: Translator, panels: Mapping[str, Choropleth], across: int, *, legend: bool = True
) -> Figure:
    """Maps on one scale, each under its name, in rows of `across`."""
    features = {name: one.drawn(_SMALL_PIXELS) for name, one in panels.items()}
    facts = pl.concat(
        _facts(one, features[name]).with_columns(panel=pl.lit(name), rank=rank)
        for rank, (name, one) in enumerate(panels.items())
    )
    areas = together(panels.values())
    marks, keyed = (len(areas.scale.marks()), bool(areas.keys(t))) if legend else (0, False)
    return Figure(
        _small_charts(
            t, areas.metric, areas.scale.colours, marks, keyed, areas.outline.aspect, across
        ),
        {"facts": facts},
        _credited(t, areas.caption),
        t.language,
        values=legend_values(t, areas),
        shapes=_shapes([feature for some in features.values() for feature in some]),
    )


def _credited(t: Translator, caption: Caption) -> Caption:
    return replace(caption, source=f"{caption.source} {t('map.outlines')}")


def _shape_name(facts: Spec) -> str:
    return f"{facts['area']} hatch" if facts["kind"] == "hatch" else str(facts["area"])


def _shapes(features: Sequence[Spec]) -> dict[str, Spec]:
    """Without the values: while the outlines stay the same, a browser keeps its chart."""
    by_name = {_shape_name(one["properties"]): one for one in features}
    bare = [one | {"properties": {"shape": name}} for name, one in by_name.items()]
    return {"outlines": {"type": "FeatureCollection", "features": bare}}


def _facts(areas: Choropleth, features: Sequence[Spec], *chosen: str | None) -> pl.DataFrame:
    facts = [feature["properties"] for feature in features]
    shares = [areas.scale.share(one["value"]) if one["kind"] == "value" else None for one in facts]
    return (
        pl.DataFrame(facts, _FACTS)
        .with_row_index("depth")
        .with_columns(
            shape=pl.Series(map(_shape_name, facts)),
            share=pl.Series(shares, dtype=pl.Float64),
            chosen=pl.col("region").is_in(list(filter(None, chosen))) & (pl.col("kind") != "hatch"),
        )
    )


@template
def _map_chart(
    t: Translator, metric: Metric, colours: tuple[str, ...], marks: int, clickable: bool
) -> Drawn:
    areas = _painted(t, _with_facts(), metric, colours, marks, VERMILION).add_params(*LEGEND)
    return areas.add_params(_PICKED) if clickable else areas


@template
def _full_chart(
    t: Translator,
    metric: Metric,
    colours: tuple[str, ...],
    marks: int,
    keyed: bool,
    clickable: bool,
) -> Drawn:
    areas = _painted(t, _with_facts(), metric, colours, marks, GREEN).encode(order="depth:Q")
    names = alt.Chart(named("names")).encode(longitude="x:Q", latitude="y:Q", text="name:N")
    names = names.project("identity", reflectY=True)
    halo = names.mark_text(fontSize=13, dy=13, stroke="white", strokeWidth=3, strokeJoin="round")
    dots = alt.Chart(named("episodes")).encode(longitude="x:Q", latitude="y:Q")
    dots = dots.mark_circle(size=45, color=INK, stroke=EPISODE_RIM, strokeWidth=1, opacity=1)
    layers = [areas.add_params(_PICKED) if clickable else areas]
    layers += [
        dots.project("identity", reflectY=True),
        halo,
        names.mark_text(fontSize=13, dy=13, color=INK),
    ]
    layers += [key_layer().properties(data=named("facts"))] if keyed else []
    return alt.layer(*layers).add_params(*LEGEND)


@template
def _small_charts(
    t: Translator,
    metric: Metric,
    colours: tuple[str, ...],
    marks: int,
    keyed: bool,
    aspect: float,
    across: int,
) -> Drawn:
    areas = _painted(t, alt.Chart().encode(shape="outline:G"), metric, colours, marks, GREY)
    layers = [areas, key_layer()] if keyed else [areas]
    one = alt.layer(*layers, width=_SMALL_PIXELS, height=round(_SMALL_PIXELS * aspect))
    header = alt.Header(title=None, labelFontSize=12, labelPadding=2, labelColor=WORDS)
    panel = alt.Facet("panel:N", sort=BY_RANK, header=header)
    panels: alt.FacetChart = one.facet(panel, data=named("facts"), columns=across, spacing=6)
    outlines = alt.LookupData(_OUTLINES, "properties.shape")
    return panels.transform_lookup("shape", outlines, as_="outline").add_params(*LEGEND)


def _with_facts() -> alt.Chart:
    facts = alt.LookupData(named("facts"), "shape", [*_FACTS, "share", "chosen", "depth"])
    return alt.Chart(_OUTLINES).transform_lookup("properties.shape", facts)


def _painted(
    t: Translator, areas: alt.Chart, metric: Metric, colours: Sequence[str], marks: int, chosen: str
) -> alt.Chart:
    """With a colour bar of so many `marks`, if any, and an outline in the colour `chosen`.

    Colour goes by the `share` of the scale, so that uneven steps get even room in the bar.
    """
    bar = colour_bar(t(metric.unit), marks) if marks else None
    shade = alt.Color("share:Q", scale=gradient(colours, even_shares(len(colours))), legend=bar)
    blank = alt.value(alt.ExprRef(f"datum.kind == 'empty' ? '{NO_VALUE}' : null"))
    line = f"datum.kind == 'hatch' ? datum.colour : datum.chosen ? '{chosen}' : '{GREY}'"
    painted: alt.Chart = areas.mark_geoshape(invalid="show", strokeJoin="round").encode(
        tooltip(tip("name", t("column.region_name")), tip("words", t(metric.label))),
        color=alt.when("datum.share == null").then(blank).otherwise(shade),
        stroke=alt.value(alt.ExprRef(line)),
        strokeWidth=alt.when("datum.chosen").then(alt.value(2.5)).otherwise(alt.value(0.6)),
    )
    return painted.project("identity", reflectY=True)
