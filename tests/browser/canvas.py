"""Faults in what a page's charts have drawn, which axe-core cannot see."""

from pathlib import Path

from tests.charts.contrast import TEXT_CONTRAST, contrast

RECORDER = Path(__file__).with_name("canvas.js")
_CHARTS = """[...document.querySelectorAll('[data-testid="stVegaLiteChart"]')]
    .filter(chart => chart.checkVisibility())"""
_DRAWN = f"""() => {{
    const canvases = {_CHARTS}.map(chart => chart.querySelector('canvas'));
    return canvases.every(one => one?.drawn?.words.length > 1) && canvases.map(one => (
        {{...one.drawn, width: one.width, height: one.height, name: one.parentNode.ariaLabel}}
    ));
}}"""


def charts(page):
    """Each chart's `name`, size, `words` and level `lines`, once all are drawn."""
    return page.wait_for_function(_DRAWN, polling=100).json_value()


def label_offsets(chart):
    """Each label of a vertical axis, and how many pixels it lies from its line."""
    return [
        (word["text"], abs(word["middle"] - line["top"]))
        for line in chart["lines"]
        for word in chart["words"]
        if 0 < line["left"] - word["right"] < 20 and abs(word["middle"] - line["top"]) < 8
    ]


def chart_faults(page, background):
    for chart in charts(page):
        name = chart["name"]
        if not name:
            yield "a chart has no name"
        yield from (
            f"{name}: {text} is off its line" for text, by in label_offsets(chart) if by > 2
        )
        for word in chart["words"]:
            right, below = chart["width"] - word["right"], chart["height"] - word["bottom"]
            if (lost := -min(word["left"], word["top"], right, below)) > 1:
                yield f"{name}: {word['text']} is clipped by {lost:.1f} pixels"
            *fill, opacity = word["under"]  # a figure may stand on its own cell
            ground = f"#{bytes(fill).hex()}" if opacity == 255 else background
            if contrast(word["colour"], ground) < TEXT_CONTRAST:
                yield f"{name}: {word['text']} is faint in {word['colour']}"
