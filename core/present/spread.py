"""The epidemic model in words: its caption, its forecast, its equation and its record."""

import re
from collections.abc import Mapping

from ..base.i18n import Text, Translator, say
from ..domain.periods import format_numbers
from ..domain.source_names import source_name
from ..findings.spread import CountryForecast, Equation, Record
from ..spread.backtest import Backtest
from ..spread.fitting import Fit
from ..spread.reports import Reports, epidemic_name
from .captions import Caption
from .edition import edition

_TERMS_A_LINE = 3


def spread_caption(t: Translator, reports: Reports, title: str, *details: str) -> Caption:
    return Caption(
        t("caption.simulated", title=title) if reports.simulated else title,
        " · ".join((t(epidemic_name(reports.epidemic)), *details)),
        t("caption.source", sources=[source_name(reports.source)]),
        reports.simulated,
        edition=edition(t, reports.last),
    )


def fitted_days(fit: Fit) -> Text:
    return say("spread.fitted", first=fit.reports.date(fit.days[0]), last=fit.as_of)


def forecast_sentence(t: Translator, reports: Reports, forecast: CountryForecast) -> str:
    """How many more a country is forecast to report, and its total by then."""
    notes = [t("answer.no_interval"), *([t("status.simulated")] if reports.simulated else [])]
    return t(
        "answer.forecast",
        who=forecast.name,
        added=forecast.added,
        measure=say(f"spread.of.{reports.measure}"),
        first=forecast.first,
        last=forecast.last,
        total=forecast.total,
        notes="; ".join(notes),
    )


def backtest_origins(test: Backtest) -> Text:
    dates = test.origins
    return say("spread.origins", count=len(dates), first=dates[0], last=dates[-1])


def equation_in_latex(
    t: Translator, equation: Equation, *, terms_a_line: int = _TERMS_A_LINE
) -> str:
    """A country's row of the model, with its own term first."""
    terms = [f"{_coefficient(t, k)}\\,{_count(code)}" for code, k in equation.coefficients.items()]
    terms[0] = terms[0].removeprefix("+")
    lines = (" ".join(terms[at : at + terms_a_line]) for at in range(0, len(terms), terms_a_line))
    own, people = _count(equation.country), _number(t, equation.population, "n")
    return (
        rf"\begin{{aligned}} \frac{{d{own}}}{{dt}} ={{}} & ({people} - {own}) \\ & \times \bigl("
        + r" \\ & \quad ".join(lines)
        + r"\bigr) \end{aligned}"
    )


def forecast_cautions(doubts: Mapping[str, Mapping[str, Text]]) -> list[Text]:
    """A sentence for each of the `forecast_doubts`. Several countries go by their codes."""
    return [
        say(
            f"spread.caution.{doubt}", who=", ".join(names) if len(names) > 1 else [*names.values()]
        )
        for doubt, names in doubts.items()
    ]


def left_out_notes(fit: Fit) -> list[Text]:
    """One sentence a reason, naming the countries that it keeps out of the model."""
    by_reason: dict[Text, list[str]] = {}
    for code, reason in fit.left_out.items():
        by_reason.setdefault(reason, []).append(f"{fit.reports.names[code]} ({code})")
    return [say("spread.left_out", reason=why, names=names) for why, names in by_reason.items()]


def record_sentence(record: Record) -> Text:
    """At which horizons the model lost to the naive forecast, and the errors at the longest."""
    horizons, lost, longest = record
    outcome = "never" if not lost else "always" if len(lost) == horizons else "some"
    return say(
        "spread.verdict.sentence",
        outcome=say(f"spread.verdict.{outcome}", days=format_numbers(lost).replace(",", ", ")),
        ahead=say("spread.days", count=longest["horizon"]),
        model=longest["model_error"],
        naive=longest["naive_error"],
        closer=longest["model_closer"],
    )


def _coefficient(t: Translator, value: float) -> str:
    if not value:
        return "+0"
    digits, _, power = f"{abs(value):.3e}".partition("e")
    sign = "-" if value < 0 else "+"
    return rf"{sign}{_number(t, float(digits), 'n3')} \cdot 10^{{{int(power)}}}"


def _number(t: Translator, value: float, spec: str) -> str:
    return t.number(value, spec).replace(",", "{,}")


def _count(code: str) -> str:
    """`N` with a country's code. A user's own code is spelt out so that LaTeX runs none of it."""
    inert = re.sub(r"[^A-Za-z0-9 ]", lambda sign: rf"{{\char{ord(sign[0])}}}", code)
    return rf"N_{{\text{{{inert}}}}}"
