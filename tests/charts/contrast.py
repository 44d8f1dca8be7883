"""Contrast as WCAG 2.1 defines it, and the grounds of the two themes."""

import re
import tomllib

from core.base.settings import ROOT
from core.charts.colours import rgb

TEXT_CONTRAST, MARK_CONTRAST = 4.5, 3
_THEME = tomllib.loads((ROOT / ".streamlit/config.toml").read_text("utf-8"))["theme"]
BACKGROUNDS = {name: _THEME[name]["backgroundColor"] for name in ("light", "dark")}


def contrast(colour, background):
    """Of `#rrggbb` or `rgba(r, g, b, a)`, on an opaque `#rrggbb`."""
    ground = rgb(background)
    *ink, alpha = (
        [*rgb(colour), 1] if colour[0] == "#" else map(float, re.findall(r"[\d.]+", colour))
    )
    seen = [alpha * over + (1 - alpha) * under for over, under in zip(ink, ground, strict=True)]
    darker, lighter = sorted(map(_luminance, (seen, ground)))
    return (lighter + 0.05) / (darker + 0.05)


def _luminance(channels):
    red, green, blue = (
        share / 12.92 if share <= 0.04045 else ((share + 0.055) / 1.055) ** 2.4
        for share in (channel / 255 for channel in channels)
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
