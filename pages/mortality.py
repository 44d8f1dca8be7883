"""Any indicator, week by week."""

from pages.widgets import controls, filters
from pages.widgets.frame import frame
from pages.widgets.indicators import series_chart

with frame("mortality") as page:
    t = page.t
    with filters.row():
        selection = filters.selection(page)
    with filters.row():
        metric = filters.indicator(page)
        period = filters.period(page)
        layouts = {"years": t("mortality.by_year"), "series": t("mortality.continuous")}
        layout = controls.buttons(t("mortality.layout"), "layout", layouts)
        options = filters.options(page, metric, selection)
    series_chart(page, metric, selection, period, options, by_year=layout == "years")
