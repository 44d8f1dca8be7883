"""One week's key figures and early signal in words, for the front page and the bulletin."""

from dataclasses import dataclass, field

from ..base.errors import NoData
from ..base.i18n import MISSING, Translator
from ..domain.baselines import DEFAULT_METHOD
from ..domain.weeks import Week
from ..findings.basis import USUAL_OPEN_AGE
from ..findings.early_signal import EarlySignal, OtherAges
from ..findings.key_figures import IndicatorFigure, KeyFigures, YearExcess
from ..indicators import Options, metric
from .answers import marks_in_words
from .baselines import baseline_settings
from .indicators import indicator_title


@dataclass(frozen=True)
class Card:
    name: str
    label: str
    value: str = MISSING
    note: str = ""
    """The comparison or the interval; or, with no value, the reason."""
    status: str = ""
    trend: list[float | None] = field(default_factory=list)


def cards(t: Translator, figures: KeyFigures) -> list[Card]:
    """A card for each key figure. One that is missing gives the reason."""
    made = []
    for name, figure in figures.by_name.items():
        label = t(f"summary.card.{name}", year=figures.week.year)
        if isinstance(figure, NoData):
            made.append(Card(name, label, note=t(figure.text)))
        elif isinstance(figure, YearExcess):
            made.append(_excess_card(t, name, label, figure))
        else:
            made.append(_indicator_card(t, name, label, figure, figures.week))
    return made


def early_signal_line(t: Translator, signal: EarlySignal | OtherAges) -> str:
    if isinstance(signal, OtherAges):
        return t("early_signal.other_ages", week=signal.week, bands=list(map(str, signal.bands)))
    finding = t(f"early_signal.{signal.finding}", deaths=signal.deaths, expected=signal.expected)
    return t("early_signal.line", week=signal.week, day=signal.week.sunday, finding=finding)


def _indicator_card(
    t: Translator, name: str, label: str, figure: IndicatorFigure, week_on_show: Week
) -> Card:
    row, before, declared = figure.row, figure.year_before, metric(name)
    is_life_expectancy = "age" in declared.needs
    if is_life_expectancy:
        label = indicator_title(t, declared, Options(age=figure.age))
    note = t("summary.no_year_before")
    if before is not None and is_life_expectancy:
        note = t("summary.years_on_last_year", change=row["value"] - before)
    elif before:
        note = t("summary.on_last_year", change=row["value"] / before - 1)
    if row.get("open_age") and row["open_age"] < USUAL_OPEN_AGE:
        note = f"{note} · {t('basis.ages_to', age=row['open_age'])}"
    if (week := Week(row["year"], row["week"])) != week_on_show:
        note = t("totals_only.card", week=week, text=note)
    value = t.number(row["value"], declared.format)
    return Card(name, label, value, note, marks_in_words(t, row), figure.trend)


def _excess_card(t: Translator, name: str, label: str, figure: YearExcess) -> Card:
    row, settings = figure.row, baseline_settings(t, DEFAULT_METHOD, figure.reference)
    value, note = t.number(row["excess"], "+n"), f"{t('summary.interval', **row)} · {settings}"
    return Card(name, label, value, note, marks_in_words(t, row), figure.trend)
