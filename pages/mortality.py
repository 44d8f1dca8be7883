"""Any indicator, by week, month, quarter or year, or over one period."""

import pages.hosting.packages  # noqa: F401
from pages.widgets import controls, filters
from pages.widgets.bar import Bar
from pages.widgets.frame import frame
from pages.widgets.indicators import chosen_settings, series_chart

with frame("mortality") as page:
    t, bar = page.t, Bar(page)
    with bar.always():
        metric = filters.indicator(page)
    with bar.main():
        selection = filters.selection(page, compare=False)
    with bar.more():
        selection = filters.side_by_side(page, selection)
        options = chosen_settings(page, metric, selection)
        per, period = filters.when(page, selection)
        layout = "series"
        if per in ("week", "month", "quarter"):
            layouts = {"years": t("mortality.by_year"), "series": t("mortality.continuous")}
            layout = controls.buttons(t("mortality.layout"), "layout", layouts)
    series_chart(page, metric, selection, period, options, by_year=layout == "years", answered=True)
