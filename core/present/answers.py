"""The parts of a page's answer, one sentence that can be quoted.

It says who, when, the figure, and how sure that is. Each feature's module has its own answers.
"""

from ..base.i18n import Translator
from ..domain.ages import format_ages
from ..domain.baselines import BASELINES
from ..domain.columns import Row
from ..domain.quality import MARKS
from ..domain.spans import Span
from ..query.resolution import ResolvedSelection

_USUAL_COVERAGE = 0.95
"""That of every interval but a baseline's, which declares its own."""


def answer_sentence(t: Translator, who: str, when: str, figure: str, notes: list[str]) -> str:
    return t("answer.sentence", who=who, when=when, figure=figure, notes="; ".join(notes))


def people(t: Translator, resolved: ResolvedSelection, place: str = "") -> str:
    """`Madrid, women, ages 65+`. Both sexes and all ages go without saying."""
    selection, parts = resolved.selection, [place or t(resolved.name)]
    if selection.sex != "T":
        parts.append(t(f"sex.{selection.sex}_of"))
    if ages := format_ages(selection.ages):
        parts.append(t("selection.ages", ages=ages.replace(",", ", ")))
    return ", ".join(parts)


def days_of_row(t: Translator, row: Row) -> str:
    """The dates of a period's row."""
    return t(Span(row["start"], row["end"]).label)


def interval_notes(t: Translator, row: Row, spec: str, prefix: str = "") -> list[str]:
    """The interval in the row's columns `PREFIXlower` and `PREFIXupper`, if it has one."""
    if row.get(f"{prefix}lower") is None:
        return []
    baseline = BASELINES.get(row.get("baseline", ""))
    ends = {end: t.number(row[prefix + end], spec) for end in ("lower", "upper")}
    # Vienna's limits are Poisson's, which most years fall outside.
    key = "answer.narrow_interval" if row.get("baseline") == "vienna" else "answer.interval"
    return [t(key, level=baseline.level if baseline else _USUAL_COVERAGE, **ends)]


def marks_in_words(t: Translator, *rows: Row) -> str:
    """The marks that any of the rows has, such as `partial, provisional`. It may be empty."""
    marks = (name for name in ("partial", *MARKS) if any(row.get(name) for row in rows))
    return ", ".join(t(f"status.{name}") for name in marks)


def status_in_words(t: Translator, *rows: Row) -> str:
    """The rows' marks, or that they are final."""
    return marks_in_words(t, *rows) or t("status.final")


def with_marks(t: Translator, text: str, *rows: Row) -> str:
    """The text, followed in brackets by the rows' marks if they have any."""
    marks = marks_in_words(t, *rows)
    return t("situation.marked", text=text, marks=marks) if marks else text


def about(t: Translator, deaths: float) -> str:
    """`about 17,100`: a modelled number of deaths, without the digits that mean nothing."""
    return t("situation.about", number=rounded(deaths))


def rounded(amount: float) -> float:
    """To thousands from 100,000, to hundreds from 1,000, and to tens from 100."""
    size = abs(amount)
    return round(
        amount, -3 if size >= 100_000 else -2 if size >= 1000 else -1 if size >= 100 else 0
    )
