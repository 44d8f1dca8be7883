"""One week in words, for the front page and the bulletin: its verdict, cards and early signal."""

from dataclasses import dataclass, field

from ..base.errors import NoData
from ..base.i18n import MISSING, Translator
from ..domain.baselines import DEFAULT_METHOD
from ..domain.weeks import Week
from ..findings.basis import USUAL_OPEN_AGE
from ..findings.early_signal import EarlySignal, OtherAges
from ..findings.week_summary import IndicatorFigure, KeyFigures, WeekStanding, YearExcess
from ..indicators import Options, metric
from .answers import marks_in_words, people
from .baselines import baseline_settings
from .basis import basis_warnings
from .indicators import indicator_title


@dataclass(frozen=True)
class Verdict:
    grade: str | None
    headline: str
    sentence: str
    basis: str = ""
    """The expected range, and the baseline."""
    caution: str = ""
    """That the count may still rise."""
    warnings: tuple[str, ...] = ()
    """Weaknesses of the population that the expected deaths rest on."""
    in_episode: bool = False
    """Whether an episode is open, which a week within the range does not rule out."""

    @property
    def detail(self) -> str:
        return " ".join(filter(None, (self.sentence, self.basis, self.caution)))


@dataclass(frozen=True)
class Card:
    name: str
    label: str
    value: str = MISSING
    note: str = ""
    """The comparison or the interval; or, with no value, the reason."""
    status: str = ""
    trend: list[float | None] = field(default_factory=list)


def verdict(t: Translator, standing: WeekStanding) -> Verdict:
    """Whether the week's deaths are above, within or below the expected range, and by how much."""
    week, deaths, grading = standing.week, standing.deaths, standing.grading
    place = people(t, standing.resolved)
    when = t(
        "summary.when",
        week=week.week,
        year=week.year,
        first=t.day(week.monday),
        last=t.day(week.sunday),
    )
    if isinstance(grading, NoData):
        headline = t("summary.deaths_only", place=place, deaths=deaths, when=when)
        return Verdict(None, headline, t(grading.text))
    row, since = grading.row, grading.episode_since
    gap = round(deaths) - round(row["expected"])  # so that the sentence's own figures add up
    side = "same" if gap == 0 else "more" if gap > 0 else "fewer"
    share = abs(row["excess"]) / row["expected"] if row["expected"] else None
    sentence = t(f"summary.{side}", deaths=deaths, gap=abs(gap), share=share, when=when, **row)
    if since and row["grade"] not in ("above", "far-above"):
        sentence = f"{sentence} {t('summary.still_open', week=since)}"
    baseline = t("basis.baseline", settings=baseline_settings(t, DEFAULT_METHOD, grading.reference))
    may_rise = row["recent"] and (gap < 0 or row["provisional"] or row["estimated"])
    return Verdict(
        row["grade"],
        _headline(t, row["grade"], place, standing),
        sentence,
        f"{t('summary.range', **row)} {baseline}",
        t("summary.may_rise") if may_rise else "",
        tuple(map(t, basis_warnings(grading.basis))),
        in_episode=since is not None,
    )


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


def _headline(t: Translator, grade: str, place: str, standing: WeekStanding) -> str:
    """The headline of an old week names that week, so that it cannot pass for news."""
    words = t(f"summary.headline.{grade}", place=place)
    if not standing.is_old:
        return words
    key = "stale.incomplete" if grade == "incomplete" else "stale.headline"
    return t(key, text=words, place=place, week=standing.week.week, year=standing.week.year)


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
