"""Maps as Altair charts, which can be exported and need no WebGL: one, or a row of small ones."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import altair as alt
import polars as pl

from ...base.i18n import Translator
from ...indicators import Metric
from ...present.captions import Caption
from ..axes import BY_RANK
from ..colours import GREY, VERMILION, gradient
from ..figure import Drawn, Figure, Spec, named, template
from ..tooltips import tip, tooltip
from .areas import NO_VALUE, Choropleth

PICK = "area"
SMALL_PIXELS = 160
_IMAGE_PIXELS = 600
_LABEL_PIXELS = 62
_LABELS, _KEYS = alt.param(name="labels"), alt.param(name="keys")
_KINDS = alt.param(name="key_kinds")
_LEGEND = _LABELS, _KEYS, _KINDS
_FACTS = dict.fromkeys(("area", "kind", "region", "name", "words", "colour"), pl.String)
_OUTLINES = alt.NamedData("outlines", format=alt.JsonDataFormat(property="features"))
_SQUARE = "M-1,-1H1V1H-1Z"
_HATCHED_SQUARE = f"{_SQUARE}M-1,0L0,-1M-1,1L1,-1M0,1L1,0"


def map_figure(
    t: Translator,
    areas: Choropleth,
    *,
    height: int = 400,
    chosen: str | None = None,
    keyed: bool = False,
) -> Figure:
    """One map. If `keyed`, its legend explains hatched and empty areas.

    With a `chosen` region, that one is outlined; without a key, a click on any sets `PICK`.
    """
    features = [*areas.features, *areas.hatches(_IMAGE_PIXELS)]
    is_chosen = (pl.col("region") == pl.lit(chosen, pl.String)) & (pl.col("kind") != "hatch")
    facts = _facts(areas, features).with_columns(chosen=is_chosen)
    spec = _map_chart(
        t, areas.metric, areas.scale.colours, len(areas.scale.marks()), bool(chosen), keyed
    )
    return Figure(
        spec,
        {"facts": facts},
        _credited(t, areas.caption),
        t.language,
        height,
        values=_legend(t, areas),
        shapes=_shapes(features),
    )


def small_maps(t: Translator, panels: Mapping[str, Choropleth], across: int) -> Figure:
    """Maps on one scale, each under its name, in rows of `across`."""
    features = {name: [*one.features, *one.hatches(SMALL_PIXELS)] for name, one in panels.items()}
    facts = pl.concat(
        _facts(one, features[name]).with_columns(panel=pl.lit(name), rank=rank)
        for rank, (name, one) in enumerate(panels.items())
    )
    everything = [feature for some in features.values() for feature in some]
    areas = replace(next(iter(panels.values())), features=everything)
    scale = areas.scale
    return Figure(
        _small_charts(t, areas.metric, scale.colours, len(scale.marks()), areas.aspect, across),
        {"facts": facts.with_columns(chosen=False)},
        _credited(t, areas.caption),
        t.language,
        values=_legend(t, areas),
        shapes=_shapes(everything),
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


def _facts(areas: Choropleth, features: Sequence[Spec]) -> pl.DataFrame:
    facts = [feature["properties"] for feature in features]
    shares = [areas.scale.share(one["value"]) if one["kind"] == "value" else None for one in facts]
    return pl.DataFrame(facts, _FACTS).with_columns(
        shape=pl.Series(map(_shape_name, facts)), share=pl.Series(shares, dtype=pl.Float64)
    )


def _legend(t: Translator, areas: Choropleth) -> dict[str, object]:
    keys = areas.keys(t)
    return {_LABELS.name: areas.labels(t), _KEYS.name: keys, _KINDS.name: list(keys)}


@template
def _map_chart(
    t: Translator,
    metric: Metric,
    colours: tuple[str, ...],
    marks: int,
    clickable: bool,
    keyed: bool,
) -> Drawn:
    facts = alt.LookupData(named("facts"), "shape", [*_FACTS, "share", "chosen"])
    outlines = alt.Chart(_OUTLINES).transform_lookup("properties.shape", facts)
    areas = _painted(t, outlines, metric, colours, marks, bar=max(220, _LABEL_PIXELS * marks))
    if keyed:
        return alt.layer(areas, _key().properties(data=named("facts"))).add_params(*_LEGEND)
    areas = areas.add_params(*_LEGEND)
    pick = alt.selection_point(PICK, fields=["region"], toggle=False)
    return areas.add_params(pick) if clickable else areas


@template
def _small_charts(
    t: Translator, metric: Metric, colours: tuple[str, ...], marks: int, aspect: float, across: int
) -> Drawn:
    outlines = alt.LookupData(_OUTLINES, "properties.shape")
    bar = min(_LABEL_PIXELS * marks, across * SMALL_PIXELS - 10)
    shaped = alt.Chart().encode(shape="outline:G")
    areas = _painted(t, shaped, metric, colours, marks, bar)
    header = alt.Header(title=None, labelFontSize=13, labelPadding=2, labelColor=GREY)
    panel = alt.Facet("panel:N", sort=BY_RANK, header=header)
    one = alt.layer(areas, _key(), width=SMALL_PIXELS, height=round(SMALL_PIXELS * aspect))
    panels: alt.FacetChart = one.facet(panel, data=named("facts"), columns=across, spacing=6)
    return panels.transform_lookup("shape", outlines, as_="outline").add_params(*_LEGEND)


def _painted(
    t: Translator, areas: alt.Chart, metric: Metric, colours: tuple[str, ...], marks: int, bar: int
) -> alt.Chart:
    """Colour goes by the `share` of the scale, so that uneven steps get even room in the legend."""
    shade = alt.Color("share:Q", scale=gradient(colours, _even(len(colours)))).legend(
        title=t(metric.unit),
        orient="bottom",
        values=_even(marks),
        labelExpr=f"{_LABELS.name}[round(datum.value * {marks - 1})]",
        labelFontSize=11,
        labelOverlap=bar < _LABEL_PIXELS * marks,
        gradientLength=bar,
        gradientThickness=10,
        titleLimit=400,
    )
    blank = alt.value(alt.ExprRef(f"datum.kind == 'empty' ? '{NO_VALUE}' : null"))
    line = f"datum.kind == 'hatch' ? datum.colour : datum.chosen ? '{VERMILION}' : '{GREY}'"
    painted: alt.Chart = areas.mark_geoshape(invalid="show").encode(
        tooltip(tip("name", t("column.region_name")), tip("words", t(metric.label))),
        color=alt.when("datum.share == null").then(blank).otherwise(shade),
        stroke=alt.value(alt.ExprRef(line)),
        strokeWidth=alt.when("datum.chosen").then(alt.value(2)).otherwise(alt.value(0.6)),
    )
    return painted.project("identity", reflectY=True)


def _key() -> alt.Chart:
    """A layer that draws nothing, for its legend of hatched and empty areas."""
    legend = alt.Legend(
        title=None,
        orient="top",
        direction="vertical",
        values=_KINDS,
        labelExpr=f"{_KEYS.name}[datum.value]",
        labelLimit=400,
    )
    kinds = ["hatch", "empty"]
    nothing = alt.Chart().transform_filter("false")
    key: alt.Chart = nothing.mark_point(stroke=GREY, strokeWidth=1, size=190, opacity=1).encode(
        alt.Shape("kind:N", legend=legend).scale(domain=kinds, range=[_HATCHED_SQUARE, _SQUARE]),
        alt.Fill("kind:N", legend=legend).scale(domain=kinds, range=["transparent", NO_VALUE]),
    )
    return key


def _even(count: int) -> list[float]:
    return [step / (count - 1) for step in range(count)]
