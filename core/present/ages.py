"""The table by age and sex in words."""

from dataclasses import replace

from ..base.i18n import Text, Translator, say
from ..domain.baselines import DEFAULT_METHOD
from ..domain.columns import ReferencesUsed, Row
from ..domain.spans import Span
from ..findings.basis import Basis
from .answers import answer_sentence, days_of_row, status_in_words
from .baselines import baseline_settings
from .captions import Caption, caption_for

_SMALLEST_CHANGE = 0.0005
"""One that is smaller would be written as 0.0%."""


def ages_answer(t: Translator, who: str, total: Row) -> str:
    """How mortality compares with that of the same dates in the other year.

    `total` is the row of both sexes and all ages.
    """
    when, year = days_of_row(t, total), total["start_against"].year
    notes = [status_in_words(t, total)]
    kind = "crude" if total["standardised_change"] is None else "standardised"
    change = total["change" if kind == "crude" else "standardised_change"]
    if total["deaths"] is None:
        return t("answer.none", who=who)
    if change is None:
        figure = t("ages.answer.deaths_only", deaths=total["deaths"], year=year)
        return answer_sentence(t, who, when, figure, notes)
    side = "same" if abs(change) < _SMALLEST_CHANGE else "higher" if change > 0 else "lower"
    figure = t(f"ages.answer.{kind}", text=t(f"ages.answer.{side}", share=abs(change), year=year))
    if side != "same" and _could_be_chance(total, change):
        notes.insert(0, t("ages.answer.chance"))
    return answer_sentence(t, who, when, figure, notes)


def age_table_caption(t: Translator, basis: Basis, total: Row) -> Caption:
    stars = [t("ages.few")] if "unreliable" in basis.credit.statuses else []
    return _caption(t, basis, total, t("ages.title"), [t("ages.units"), *stars])


def age_chart_caption(t: Translator, basis: Basis, total: Row) -> Caption:
    return _caption(t, basis, total, t("ages.chart"), [t("ages.chance")])


def why_no_change(total: Row) -> Text | None:
    """Which of the two periods has no rate, if either has none."""
    if total["rate"] is None:
        return say("ages.no_rates")
    if total["rate_against"] is None:
        return say("ages.no_against", days=Span(total["start_against"], total["end_against"]))
    return None


def _caption(t: Translator, basis: Basis, total: Row, title: str, notes: list[str]) -> Caption:
    """It names both periods, and its source line begins with the notes and the baseline."""
    against = t("ages.against_year", days=Span(total["start_against"], total["end_against"]))
    caption = caption_for(t, basis, title)
    selection = " · ".join([caption.place, days_of_row(t, total), against])
    if total["reference"]:
        settings = baseline_settings(t, DEFAULT_METHOD, ReferencesUsed([total["reference"]]))
        notes = [*notes, t("basis.baseline", settings=settings)]
    return replace(caption, selection=selection, source=" ".join([*notes, caption.source]))


def _could_be_chance(total: Row, change: float) -> bool:
    """By the limits of the crude change, which rests on the same deaths as the standardised one."""
    if total["change_upper"] is None:
        return True
    spread = (1 + total["change_upper"]) / (1 + total["change"])
    return bool(1 / spread <= 1 + change <= spread)
