"""Life expectancy week by week, and the life table of any week."""

from core.about import about, with_names
from core.life_table import life_table
from core.metrics import latest_week, metric
from pages.widgets import controls, filters, show
from pages.widgets.frame import frame
from pages.widgets.indicators import series_chart

FORMATS = {"exposure": "n", "mx": "n5", "qx": "n5", "lx": "n", "dx": "n", "Lx": "n", "Tx": "n"}
FORMATS |= dict.fromkeys(("ex", "lower", "upper"), "n2")

with frame("life_expectancy") as page:
    t, store, life = page.t, page.store, metric("life-expectancy")
    with filters.row():
        selection = filters.selection(page, ages=False)
        options = filters.options(page, life, selection)
    views = {name: t(f"life.{name}") for name in ("series", "table")}
    with filters.row():
        shown = controls.buttons(t("life.view"), "life", views)
        if shown == "series":
            period = filters.period(page)
        else:
            latest = latest_week(store, life.name, selection, options)
            week = controls.week(t, t("column.week"), page.dataset.first, page.dataset.last, latest)

    if shown == "series":
        series_chart(page, life, selection, period, options)
    else:
        rows = with_names(t, store, selection, life_table(store, selection, week, options.exposure))
        words = about(t, store, selection, t("life.table"), rows, t("life.window", week=week))
        hidden = ("region", "year", "week", *(() if selection.by_region else ("region_name",)))
        show.table(page, rows, words, "life-table", formats=FORMATS, hidden=hidden)
