"""The front page."""

from core.metrics import Options, metric
from core.selection import ALL_TIME
from pages.widgets import filters
from pages.widgets.frame import frame
from pages.widgets.indicators import series_chart

with frame("overview") as page:
    with filters.row():
        selection = filters.selection(page, compare=False)
    series_chart(page, metric("deaths"), selection, ALL_TIME, Options())
