"""The season's deaths per 100,000 in every region: a map, or a ranking where none can be drawn."""

from dataclasses import replace

import streamlit as st

from core.charts import maps
from core.charts.temperature import mapped_rates, rate_scale
from core.findings.heat import days_covered
from core.present.heat import days_in_words, rate_metric
from core.temperature.tables import total_deaths
from pages.widgets import show
from pages.widgets.interactive_map import choose_or_go_back, interactive_map
from pages.widgets.page import plain
from pages.widgets.places import Places

from .choices import Choice
from .panels import Panels, with_limits


def rates(choice: Choice, panels: Panels) -> None:
    page, t, side, data = choice.page, choice.page.t, choice.side, choice.page.dataset
    everywhere = replace(choice.selection, regions=None, by_region=True)
    totals = total_deaths(page.store, everywhere, choice.season.weeks, choice.fitted)
    if totals.height == 1:  # such as Spain among the countries
        everywhere = replace(everywhere, regions=tuple(totals["region"]))
    rows = mapped_rates(t, page.named(everywhere, totals), side)
    metric, scale = rate_metric(side), rate_scale(rows, side)
    caption = panels.caption(
        everywhere,
        t(metric.label),
        totals,
        days_in_words(t, days_covered(totals)),
        t(metric.meaning),
    )
    show.heading(caption)
    Places(page, keep={}).other_level(t("heat.map.other_level"))
    notes = []
    outline = maps.outlines_for(data.name, data.regions)
    if outline and rows.height > 1:
        picked = [region.code for region in page.resolved(choice.selection).regions]
        chosen = picked[0] if len(picked) == 1 else ""
        areas = maps.choropleth(t, rows, metric, caption, outline, scale)
        figure = maps.full_map(t, areas, chosen)
        interactive_map(page, areas, chosen, choose_or_go_back)
        notes += [t("heat.map.reading"), t("map.outlines")]
    else:
        figure = maps.ranking(t, rows, metric, caption, scale=scale)
        show.draw(figure, "regions")
    st.markdown(
        plain(t(metric.meaning if rows["population"].count() else "heat.map.no_population"))
    )
    panels.notes(everywhere, totals, *notes)
    shown = ["region_name", *with_limits(f"{side}_rate", side), "population"]
    panels.files(everywhere, figure, totals, "regions", shown)
