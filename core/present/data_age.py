"""How old the data are, in words, so that nobody takes old figures for current ones."""

import datetime as dt

from ..base.i18n import Text, Translator
from ..domain.weeks import Week
from ..findings.data_age import DataAge
from .basis import totals_only_note

_UNITS = (("days", 1, 21), ("weeks", 7, 730), ("years", 365, float("inf")))
"""Each unit of an age, its length in days, and the age in days from which the next takes over."""


def ago(t: Translator, week: Week) -> str:
    """How long ago a week ended."""
    age = max((dt.date.today() - week.sunday).days, 0)
    unit, count = next((unit, age // days) for unit, days, most in _UNITS if age < most)
    return t(f"summary.{unit}_ago", count=count)


def freshness_sentences(t: Translator, age: DataAge, *, timeless: bool = False) -> str:
    """How old the selection's last week is, and from when its weeks can still change."""
    last = age.last
    reach = "summary.reach_undated" if timeless else "summary.reach"
    sentences = [t(reach, week=last, day=last.sunday, ago=ago(t, last))]
    sentences += [t(f"summary.{mark}_from", week=week) for mark, week in age.unsettled_from.items()]
    if age.ages_end:
        sentences.append(t(totals_only_note(age.ages_end)))
    return " ".join(sentences)


def stale_warning(t: Translator, age: DataAge, why_stale: Text | None) -> str:
    """That the data are old, and why. It is empty if they are recent."""
    if not age.is_stale:
        return ""
    sentences = [t("stale.age", day=age.last.sunday, ago=ago(t, age.last))]
    if age.selection_ends:
        sentences.append(t(totals_only_note(age.selection_ends)))
    if why_stale:
        sentences.append(t(why_stale))
    return " ".join(sentences)
