"""The plain tables, ready to be filled in. Their counts are empty, so no example is ever stored."""

import datetime as dt
from itertools import product

import polars as pl

from ...base.i18n import Translator
from ...base.table_files import table_file
from ...domain.ages import FIVE_YEAR_BANDS

TEMPLATES = ("weekly-deaths", "daily-deaths", "population", "temperatures")
_YEAR = 2024


def template(name: str, t: Translator) -> pl.DataFrame:
    """One of `TEMPLATES`, with its header and labels in the reader's language."""
    new_year = dt.date(_YEAR, 1, 1)  # a Monday
    # Eurostat's codes for the ages, since a spreadsheet would turn 5-9 into a date.
    groups = list(
        product((t("template.men"), t("template.women")), [b.code for b in FIVE_YEAR_BANDS])
    )
    rows: list[tuple[object, ...]]
    if name == "weekly-deaths":
        header = ["sex", "age", "year", "week", "deaths"]
        rows = [(*group, _YEAR, week) for week in (1, 2) for group in groups]
    elif name in ("daily-deaths", "temperatures"):
        header = ["date", "deaths" if name == "daily-deaths" else "temperature"]
        rows = [(new_year + dt.timedelta(day),) for day in range(14)]
    else:
        header = ["sex", "age", "date", "population"]
        rows = [(*group, dt.date(year, 1, 1)) for year in (_YEAR, _YEAR + 1) for group in groups]
    titles = [t(f"template.{column}") for column in ("region", *header)]
    return pl.DataFrame([(t("template.place"), *row, None) for row in rows], titles, orient="row")


def template_file(name: str, ending: str, t: Translator) -> bytes:
    kind = "csv-es" if (ending, t.language) == ("csv", "es") else ending
    how = "template.how_temperatures" if name == "temperatures" else "template.how"
    return table_file(template(name, t), kind, [t(how)])
