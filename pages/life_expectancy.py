"""Life expectancy week by week, its life table, why it differs, and how the regions rank."""

from core.indicators import latest_week, metric
from pages.widgets import controls, filters, life
from pages.widgets.frame import frame
from pages.widgets.indicators import series_chart

VIEWS_OF_A_WEEK = {
    "table": life.table_view,
    "difference": life.difference_view,
    "ranking": life.ranking_view,
}

with frame("life_expectancy") as page:
    t, data, expectancy = page.t, page.dataset, metric("life-expectancy")
    with filters.row():
        selection = filters.selection(page, ages=False)
        options = filters.options(page, expectancy, selection)
    with filters.row():
        views = {name: t(f"life.{name}") for name in ("series", *VIEWS_OF_A_WEEK)}
        shown = controls.buttons(t("life.view"), "life", views)
        if shown == "series":
            period = filters.period(page)
        else:
            latest = latest_week(page.store, expectancy.name, selection, options)
            week = controls.week(t, t("column.week"), data.first, data.last, latest)

    if shown == "series":
        series_chart(page, expectancy, selection, period, options)
    else:
        VIEWS_OF_A_WEEK[shown](page, selection, week, options)
