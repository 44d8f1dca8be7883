"""An outlook in words and beside counts, always marked as being no count."""

import datetime as dt
from typing import NamedTuple

import polars as pl

from ..base.i18n import Text, Translator, say
from ..domain.weeks import Week, week_number
from ..outlook.table import NoOutlook
from .captions import status_label
from .stored_temperatures import credits
from .week_figures import WeekFigures

_OWN_COLUMNS = {
    "value": "outlook",
    "lower": "outlook_lower",
    "upper": "outlook_upper",
    "temperature_used": "outlook_temperature",
}


class WeekOutlook(NamedTuple):
    rows: pl.DataFrame
    """Empty if there is no outlook."""
    line: str = ""
    """The figure for today's week, or why there is none."""
    meaning: str = ""


def week_outlook(t: Translator, figures: WeekFigures) -> WeekOutlook:
    """The outlook of the front page and the bulletin. An earlier week has none, and no words."""
    try:
        rows = figures.outlook()
    except NoOutlook as error:
        reasons = {"too_old": t("outlook.too_old"), "up_to_date": ""}
        return WeekOutlook(pl.DataFrame(), reasons.get(error.cause, t(error.text)))
    if rows is None:
        return WeekOutlook(pl.DataFrame())
    until_today = rows.filter(week_number() <= Week.of(dt.date.today()).number)
    row = rows.row(max(until_today.height - 1, 0), named=True)
    week, used = Week(row["year"], row["week"]), say(f"outlook.used.{row['temperature_used']}")
    line = t("outlook.line", **row | {"week": week, "used": used})
    return WeekOutlook(rows, line, " ".join(map(t, notes(rows))))


def notes(rows: pl.DataFrame) -> list[Text]:
    """What an outlook is, and which temperatures it used."""
    lasts = rows["last_reported"].unique()
    last = Week(**lasts[0]) if len(lasts) == 1 else say("outlook.each_last")
    kinds = rows["temperature_used"].unique(maintain_order=True)
    used = [say(f"outlook.used.{kind}") for kind in kinds]
    return [say("outlook.meaning", last=last), say("outlook.made", used=used), *credits(rows)]


def marks(t: Translator, rows: pl.DataFrame) -> pl.Expr:
    """The status of what each row rests on, in words. It is null where a count's would be final."""
    return status_label(t, rows).replace(t("status.final"), None)


def beside_counts(counts: pl.DataFrame, rows: pl.DataFrame) -> pl.DataFrame:
    """The outlook's weeks after the counted ones, with its figures in last columns of their own."""
    if rows.is_empty():
        return counts
    rows = rows.drop("horizon", "last_reported", "temperature_source").rename(_OWN_COLUMNS)
    return pl.concat([counts, rows], how="diagonal_relaxed")
