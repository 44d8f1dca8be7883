"""What is said about a fit: its description, its equation, its cautions and its record."""

import datetime as dt
import re
from collections.abc import Sequence

import numpy as np
import polars as pl

from ..base.i18n import Text, Translator, say
from ..domain.periods import format_numbers
from ..spread.backtest import Backtest
from ..spread.fitting import Fit
from ..spread.reports import Reports, epidemic_name
from .captions import Caption, source_name
from .edition import edition

_TERMS_A_LINE = 3


def describe(t: Translator, reports: Reports, title: str, *details: str) -> Caption:
    return Caption(
        t("caption.simulated", title=title) if reports.simulated else title,
        " · ".join((t(epidemic_name(reports.epidemic)), *details)),
        t("caption.source", sources=[source_name(t, reports.source)]),
        reports.simulated,
        edition=edition(t, reports.last),
    )


def fitted_days(fit: Fit) -> Text:
    return say("spread.fitted", first=fit.reports.date(fit.days[0]), last=fit.as_of)


def forecast(t: Translator, fit: Fit, days: int, country: str) -> str:
    """How many more a country is forecast to report, and its total by then."""
    i, reports = fit.index(country), fit.reports
    total = fit.forecast(days)[-1][i]
    notes = [t("answer.no_interval"), *[t("status.simulated")] * reports.simulated]
    return t(
        "answer.forecast",
        who=reports.names[country],
        added=total - fit.start[i],
        measure=say(f"spread.of.{reports.measure}"),
        first=fit.as_of + dt.timedelta(days=1),
        last=fit.as_of + dt.timedelta(days=days),
        total=total,
        notes="; ".join(notes),
    )


def origins(test: Backtest) -> Text:
    dates = test.origins
    return say("spread.origins", count=len(dates), first=dates[0], last=dates[-1])


def readable(t: Translator, coefficients: pl.DataFrame, order: Sequence[str]) -> pl.DataFrame:
    """These countries' rows of K in this order, with K written as `1.152e-08`."""
    rows = pl.DataFrame({"country": order}).join(
        coefficients, "country", maintain_order="left_right"
    )
    parts = (f"{k:.3e}".partition("e") for k in rows["k"])
    written = [f"{t.number(float(digits), 'n3')}e{power}" for digits, _, power in parts]
    return rows.with_columns(k=pl.when(k=0).then(pl.lit("0")).otherwise(pl.Series(written)))


def equation(t: Translator, fit: Fit, country: str, *, terms_a_line: int = _TERMS_A_LINE) -> str:
    """A country's row of the model in LaTeX, its own term first."""
    i = fit.index(country)
    sources = sorted(np.flatnonzero(fit.linked[i]).tolist(), key=lambda j: j != i)
    terms = [f"{_coefficient(t, fit.k[i, j])}\\,{_count(fit.countries[j])}" for j in sources]
    terms[0] = terms[0].removeprefix("+")
    lines = (" ".join(terms[at : at + terms_a_line]) for at in range(0, len(terms), terms_a_line))
    own, people = _count(fit.countries[i]), _number(t, fit.population[i], "n")
    return (
        rf"\begin{{aligned}} \frac{{d{own}}}{{dt}} ={{}} & ({people} - {own}) \\ & \times \bigl("
        + r" \\ & \quad ".join(lines)
        + r"\bigr) \end{aligned}"
    )


def cautions(fit: Fit, days: int, *countries: str) -> list[Text]:
    """Why the forecast for these countries, or for any, deserves particular doubt."""
    reports, end = fit.reports, fit.forecast(days)[-1]
    doubts = {
        "runaway": (end >= fit.population) & (fit.start < fit.population),
        "flat": (end == fit.start) & (fit.naive(days)[-1] > fit.start),
        "unsettled": ~fit.settled,
        "silent": np.isnan(reports.counts[fit.days[-1], fit.columns]),
    }
    wanted = [fit.index(country) for country in countries] or range(len(fit.countries))
    found = []
    for doubt, applies in doubts.items():
        if codes := [fit.countries[i] for i in wanted if applies[i]]:
            who = reports.names[codes[0]] if len(codes) == 1 else ", ".join(codes)
            found.append(say(f"spread.caution.{doubt}", who=who))
    return found


def left_out(fit: Fit) -> list[Text]:
    """One sentence a reason, naming the countries that it keeps out of the model."""
    by_reason: dict[Text, list[str]] = {}
    for code, reason in fit.left_out.items():
        by_reason.setdefault(reason, []).append(f"{fit.reports.names[code]} ({code})")
    return [say("spread.left_out", reason=why, names=names) for why, names in by_reason.items()]


def verdict(errors: pl.DataFrame) -> Text:
    """At which horizons the model lost to the naive forecast, and the errors at the longest."""
    lost = errors.filter(pl.col("model_error") > pl.col("naive_error"))["horizon"]
    outcome = "never" if lost.is_empty() else "always" if lost.len() == errors.height else "some"
    longest = errors.row(-1, named=True)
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
