"""Figures as files, each with its title, selection and source on it."""

import html
import json
import textwrap
from functools import cache

import altair as alt

from ..base.optional import require
from .converter import convert
from .figure import POINTING, Figure, Spec

IMAGE_FORMATS = {
    "png": "image/png",
    "jpeg": "image/jpeg",
    "svg": "image/svg+xml",
    "pdf": "application/pdf",
    "html": "text/html",
}
SIZES = {
    "screen": (1200, 700),
    "slide": (1920, 1080),
    "square": (1080, 1080),
    "print": (2480, 1600),
}
PIXELS = range(300, 6001)

# Larger images are this layout magnified, so that text keeps its proportion.
_LAYOUT_WIDTH = 1000
_GLOBALS = "window.vegaEmbed = vegaEmbed;"
_INK, _FAINT = "#1F2933", "#59636E"


def standalone(figure: Figure, width: int, height: int, *, titled: bool = True) -> Spec:
    """Vega-Lite with the data inside, on white, in about this size."""
    spec = figure.vega_lite()
    frames = {name: json.loads(rows.write_json()) for name, rows in figure.data.items()}
    spec["datasets"] = {**frames, **figure.shapes}
    spec["config"] = _paper(padding=16 if titled else 4).to_dict() | spec["config"]
    if figure.has_panels:  # as many across as give the whole about the shape asked for
        panels = figure.data[spec["data"]["name"]][spec["facet"]["field"]].n_unique()
        spec["columns"] = max(1, min(panels, round((0.7 * panels * width / height) ** 0.5)))
    else:
        fit = alt.AutoSizeParams(type="fit", contains="padding")
        spec.update(width=width, height=height, autosize=fit.to_dict())
    if titled:
        spec["title"] = _title(figure, width).to_dict()
    return spec


def image_file(figure: Figure, kind: str, width: int, height: int) -> bytes:
    """The figure in one of `IMAGE_FORMATS`, exactly this many pixels in size."""
    require("images")
    zoom = max(1.0, min(width / _LAYOUT_WIDTH, height / 500))
    if kind == "html":
        return _page(figure, width, height)
    svg = _fitted(_svg(figure, round(width / zoom), round(height / zoom)), width, height)
    if kind == "svg":
        return svg.encode()
    return convert(f"svg_to_{kind}", svg, **({"quality": 92} if kind == "jpeg" else {}))


def drawing(figure: Figure, width: int, height: int) -> str:
    """The bare chart as SVG, for a document that has its own headings."""
    return _svg(figure, width, height, titled=False)


def _svg(figure: Figure, width: int, height: int, *, titled: bool = True) -> str:
    """Without the invisible marks that carry tooltips, which would be most of the drawing."""
    spec = standalone(figure, width, height, titled=titled)
    for param in spec["params"]:
        if param["name"] == POINTING.name:
            param["value"] = False
    text = json.dumps(spec)
    del spec  # several times the size of its text
    return convert("vegalite_to_svg", text, allowed_base_urls=[]).decode()


def _paper(padding: int) -> alt.Config:
    axis = alt.AxisConfig(
        labelColor=_FAINT,
        titleColor=_FAINT,
        labelFontSize=12,
        titleFontSize=12,
        titleFontWeight="normal",
        gridColor="#E6E9ED",
        domain=False,
        ticks=False,
        labelPadding=6,
    )
    return alt.Config(
        font="Liberation Sans, Arial, sans-serif",
        background="white",
        padding=padding,
        view=alt.ViewConfig(stroke=None),
        axis=axis,
        legend=alt.LegendConfig(labelColor=_FAINT, titleColor=_FAINT, labelFontSize=12),
    )


def _title(figure: Figure, width: int) -> alt.Title:
    title, *notes = figure.caption.lines
    return alt.Title(
        textwrap.wrap(title, width // 11),
        subtitle=[line for note in notes for line in textwrap.wrap(note, width // 7)],
        anchor="start",
        frame="bounds",
        color=_INK,
        fontSize=18,
        subtitleColor=_FAINT,
        subtitleFontSize=12,
        subtitleLineHeight=17,
        offset=14,
    )


def _fitted(svg: str, width: int, height: int) -> str:
    """Scale a drawing into a white frame. Panels and long labels make Vega overshoot its size."""
    start, _, drawing = svg.partition(">")
    box = start.partition("viewBox=")[2].split('"')[1]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}"><rect width="100%" height="100%" fill="white"/>'
        f'<svg width="{width}" height="{height}" viewBox="{box}">{drawing}</svg>'
    )


def _page(figure: Figure, width: int, height: int) -> bytes:
    # Escaped, so that no name in the data can end the script.
    spec = json.dumps(standalone(figure, width, height)).replace("<", "\\u003c")
    return (
        f'<!doctype html><html lang="{figure.language}"><meta charset="utf-8">'
        f"<title>{html.escape(figure.caption.title)}</title>"
        f'<script>{_scripts()}</script><div id="chart"></div>'
        f'<script>vegaEmbed("#chart", {spec}, {{actions: false, renderer: "svg"}})</script></html>'
    ).encode()


@cache
def _scripts() -> str:
    return convert("javascript_bundle", _GLOBALS).decode()
