"""How many people heat and cold killed in a summer or a winter, by a model's estimate."""

import pages.hosting.packages  # noqa: F401
from core.temperature.fitting import NoTemperatures
from pages.views.temperature import choices, regions, views
from pages.views.temperature.missing import how_to_get_temperatures
from pages.views.temperature.panels import Panels
from pages.widgets.frame import frame
from pages.widgets.halves import halves

with frame("temperature") as page:
    try:
        choice = choices.chosen(page)
    except NoTemperatures as error:
        how_to_get_temperatures(page, error)
    else:
        panels = Panels(page)
        views.answer(choice, panels)
        seasons, weeks = halves()
        views.cautions(page)
        curve, rates = halves()
        for column, draw in (
            (seasons, views.seasons),
            (weeks, views.weeks),
            (curve, views.curve),
            (rates, regions.rates),
        ):
            with column, page.explaining():
                draw(choice, panels)
