"""Saying that figures are old, so that nobody takes them for current."""

import datetime as dt

from ..base.i18n import Text, Translator
from ..domain.weeks import Week
from .totals_only import why_earlier
from .week_figures import WeekFigures, last_week

# INE's estimates are about four weeks behind when they appear, and age until the next ones do.
STALE_AFTER = dt.timedelta(weeks=8)
_AGES = (("days", 1, 21), ("weeks", 7, 730), ("years", 365, float("inf")))


def is_old(week: Week) -> bool:
    return dt.date.today() - week.sunday > STALE_AFTER


def ago(t: Translator, week: Week) -> str:
    """How long ago a week ended."""
    age = max((dt.date.today() - week.sunday).days, 0)
    unit, count = next((unit, age // days) for unit, days, most in _AGES if age < most)
    return t(f"summary.{unit}_ago", count=count)


def warning(t: Translator, figures: WeekFigures) -> str:
    """How old the selection's last week is and why, or nothing if it is recent."""
    store, selection = figures.store, figures.selection
    last = last_week(store, selection)
    if store.simulated or not is_old(last):
        return ""
    reasons: list[Text | None] = [why_earlier(store, selection), figures.why_stale]
    age = t("stale.age", day=last.sunday, ago=ago(t, last))
    return " ".join([age, *(t(reason) for reason in reasons if reason)])


def headline(t: Translator, grade: str, place: str, week: Week) -> str:
    """An old week's names the week."""
    words = t(f"summary.headline.{grade}", place=place)
    if not is_old(week):
        return words
    key = "stale.incomplete" if grade == "incomplete" else "stale.headline"
    return t(key, text=words, place=place, week=week.week, year=week.year)
