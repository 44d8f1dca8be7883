"""What Vega draws for a figure."""

import re

import vl_convert as vlc

from core.base.i18n import Translator
from core.charts.export import standalone
from core.present.captions import Caption
from tests.charts.validation import check_names

T = Translator()
CAPTION = Caption("Title", "Selection", "Source", simulated=False)


def marks(figure, kind, role="mark"):
    """The items of each mark of this kind that has any. Their `y` grows downwards."""
    check_names(figure.vega_lite() | {"datasets": figure.shapes}, figure.data)

    def within(mark):
        if (mark["marktype"], mark["role"]) == (kind, role) and mark["items"]:
            yield mark["items"]
        for item in mark["items"]:
            for inner in item.get("items", []):
                yield from within(inner)

    scene = vlc.vegalite_to_scenegraph(standalone(figure, 800, 400, titled=False))
    return list(within(scene["scenegraph"]))


def side_labels(figure):
    """The labels of the vertical axis, from the top."""
    labels = [item for axis in marks(figure, "text", "axis-label") for item in axis]
    at_the_side = [item for item in labels if item["baseline"] == "middle"]
    return [item["text"] for item in sorted(at_the_side, key=lambda item: item["y"])]


def tooltip(figure):
    """Each line's title, and the field that it shows."""
    views = figure.spec.get("layer", [figure.spec])
    shown = next(view["encoding"]["tooltip"] for view in views if "tooltip" in view["encoding"])
    return dict(re.findall(r'\{"(.*?)": \(.*?\)\.(\w+) ==', shown["value"]["expr"]))
