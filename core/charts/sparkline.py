"""The line on a card."""

from urllib.parse import quote

from .colours import BLUE


def sparkline(values: list[float | None]) -> str:
    """A small line as an image URL. A Vega chart for each card would slow every redraw."""
    known = [value for value in values if value is not None]
    low, high = min(known, default=0), max(known, default=0)
    path, pen = "", "M"
    for index, value in enumerate(values):
        if value is not None:
            x, y = (
                200 * index / max(len(values) - 1, 1),
                28 - 26 * (value - low) / (high - low or 1),
            )
            path += f"{pen}{x:.1f} {y:.1f}"
        pen = "M" if value is None else "L"
    return "data:image/svg+xml," + quote(
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 30" preserveAspectRatio="none">'
        f'<path d="{path}" fill="none" stroke="{BLUE}" stroke-width="1.6" stroke-linejoin="round" '
        'vector-effect="non-scaling-stroke"/></svg>'
    )
