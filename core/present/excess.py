"""An excess in words: a page's answer, and the cautions on its reference years."""

import datetime as dt
from collections.abc import Iterable, Sequence
from statistics import multimode

from ..base.i18n import Text, Translator, say
from ..baselines.reference import ReferenceFaults
from ..domain.baselines import BASELINES, Method
from ..domain.columns import ReferencesUsed, Row, format_reference
from ..domain.periods import format_numbers
from ..findings.excess import RunTotal
from ..indicators import metric
from .answers import answer_sentence, days_of_row, interval_notes, status_in_words
from .baselines import baseline_settings
from .captions import Caption
from .edition import edition


def excess_answer(
    t: Translator, who: str, total: Row | None, when: str = "", measure: str = "deaths"
) -> str:
    """A total of excess. Without `when`, or if it is partial, it is named by its own dates."""
    if total is None:
        return t("answer.none", who=who)
    spec, share = metric(measure).format, total["excess_share"]
    figure = t(
        f"answer.excess.{measure}",
        observed=t.number(total["observed"], spec),
        expected=t.number(total["expected"], spec),
        share="" if share is None else f" ({t.number(share, '+p1')})",
        excess=t.number(total["excess"], f"+{spec}"),
    )
    if total.get("partial") or not when:
        when = days_of_row(t, total)
    notes = [*interval_notes(t, total, f"+{spec}", "excess_"), status_in_words(t, total)]
    return answer_sentence(t, who, when, figure, notes)


def run_answer(t: Translator, who: str, run: RunTotal | None) -> str:
    """The excess over a run of weeks."""
    if run is None:
        return t("answer.none", who=who)
    return excess_answer(t, who, run.total, t("excess.period", first=run.first, last=run.last))


def baselines_answer(t: Translator, who: str, totals: Sequence[Row], when: str) -> str:
    """How far apart the baselines put one period's excess."""
    known = [total for total in totals if total["excess"] is not None]
    if len(known) < 2:
        return excess_answer(t, who, known[0] if known else None, when)
    excesses = [total["excess"] for total in known]
    figure = t("answer.baselines", low=min(excesses), high=max(excesses))
    when = days_of_row(t, known[0]) if known[0].get("partial") else when
    return answer_sentence(t, who, when, figure, [status_in_words(t, *known)])


def backtest_answer(t: Translator, who: str, scores: Sequence[Row]) -> str:
    """Which baseline predicted best. A backtest lists that one first."""
    best = scores[0]
    name, error = BASELINES[best["baseline"]].label, best["weekly_error"] / 100
    figure = t("answer.backtest", baseline=name, error=error)
    years = format_numbers(best["years"]).replace(",", ", ")
    return answer_sentence(t, who, years, figure, [status_in_words(t, *scores)])


def references_of_baselines(t: Translator, totals: Sequence[Row]) -> str:
    """The reference years that most of the baselines have, and then those of the others."""
    years = {total["baseline"]: format_reference(total["reference"]) for total in totals}
    usual = min(multimode(years.values()))
    others = (f"{t(BASELINES[name].label)}, {own}" for name, own in years.items() if own != usual)
    return "; ".join([t("caption.against", years=usual), *others])


def reference_cautions(faults: ReferenceFaults) -> list[Text]:
    """Reference years that fall in the pandemic, that the data lack, or that have gaps."""
    return [
        say(f"excess.caution.{fault}", years=format_numbers(years))
        for fault, years in faults._asdict().items()
        if years
    ]


def own_files_caption(
    t: Translator,
    names: list[str],
    last_day: dt.date,
    years: Iterable[int],
    reference: ReferencesUsed,
) -> Caption:
    """The Vienna method for these years, on a user's files whose deaths end on `last_day`."""
    return Caption(
        t("excess.title_deaths"),
        f"{format_numbers(years)} · {baseline_settings(t, Method('vienna'), reference)}",
        t("caption.source", sources=names),
        simulated=False,
        edition=edition(t, last_day),
    )
