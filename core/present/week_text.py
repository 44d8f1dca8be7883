"""A `WeekFigures` in words: the verdict, the cards, and how fresh the data are."""

from collections.abc import Callable
from dataclasses import dataclass, field

import polars as pl

from ..base.errors import NoData
from ..base.i18n import MISSING, Translator
from ..domain.baselines import DEFAULT_METHOD
from ..domain.weeks import Week, is_week
from ..indicators import Options, metric, weekly_series
from ..query.resolution import resolve
from . import basis, staleness
from .answers import people
from .baseline_words import settings
from .captions import status_label
from .indicator_words import title
from .totals_only import why_earlier
from .week_figures import WeekFigures, last_week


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
    """On what the expected deaths rest on."""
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


def verdict(t: Translator, figures: WeekFigures) -> Verdict:
    """Whether the week's deaths are above, within or below the expected range, and by how much."""
    week, place = figures.week, people(t, figures.store, figures.selection)
    deaths = figures.deaths()["value"][-1]
    when = t(
        "summary.when",
        week=week.week,
        year=week.year,
        first=t.day(week.monday),
        last=t.day(week.sunday),
    )
    try:
        row = figures.graded().row(-1, named=True)
        if row["grade"] is None:
            raise NoData("summary.no_baseline")
    except NoData as error:
        return Verdict(
            None, t("summary.deaths_only", place=place, deaths=deaths, when=when), t(error.text)
        )
    gap = round(deaths) - round(row["expected"])  # so that the sentence's own figures add up
    side = "same" if gap == 0 else "more" if gap > 0 else "fewer"
    share = abs(row["excess"]) / row["expected"] if row["expected"] else None
    sentence = t(f"summary.{side}", deaths=deaths, gap=abs(gap), share=share, when=when, **row)
    since = figures.episode_since()
    if since and "above" not in row["grade"]:
        sentence = f"{sentence} {t('summary.still_open', week=since)}"
    this_week = figures.graded().tail(1)
    baseline = t("basis.baseline", settings=settings(t, DEFAULT_METHOD, this_week))
    filling = row["recent"] and (gap < 0 or row["provisional"] or row["estimated"])
    warnings = basis.warnings(figures.store, resolve(figures.store, figures.selection), this_week)
    headline = staleness.headline(t, row["grade"], place, week)
    return Verdict(
        row["grade"],
        headline,
        sentence,
        f"{t('summary.range', **row)} {baseline}",
        t("summary.may_rise") if filling else "",
        tuple(map(t, warnings)),
        in_episode=since is not None,
    )


def cards(t: Translator, figures: WeekFigures) -> list[Card]:
    week = figures.week

    def life_label() -> str:
        return title(t, metric("life-expectancy"), Options(age=figures.life_age))

    builders: dict[str, Callable[[str], Card]] = {
        "deaths": lambda name: _against_last_year(t, figures, name, figures.deaths()),
        "excess": lambda name: _year_excess(t, figures),
        "standardised-rate": lambda name: _against_last_year(
            t, figures, name, figures.standardised_rate()
        ),
        "life-expectancy": lambda name: _against_last_year(
            t, figures, name, figures.life_expectancy(), life_label()
        ),
    }
    found = []
    for name, build in builders.items():
        try:
            found.append(build(name))
        except NoData as error:
            found.append(Card(name, t(f"summary.card.{name}", year=week.year), note=t(error.text)))
    return found


def freshness(t: Translator, figures: WeekFigures) -> str:
    """How old the selection's last week is, and from when its weeks can still change."""
    store, selection = figures.store, figures.selection
    last = last_week(store, selection)
    sentences = [t("summary.reach", week=last, day=last.sunday, ago=staleness.ago(t, last))]
    deaths = weekly_series(store, "deaths", selection, Options())
    for status in ("provisional", "estimated"):
        marked = deaths.filter(status).select("year", "week")
        if marked.height:
            sentences.append(t(f"summary.{status}_from", week=Week(*marked.row(0))))
    if reason := why_earlier(store, selection, by_age=True):
        sentences.append(t(reason))
    return " ".join(sentences)


def _against_last_year(
    t: Translator, figures: WeekFigures, name: str, rows: pl.DataFrame, label: str = ""
) -> Card:
    spec, value = metric(name).format, rows["value"][-1]
    week = Week(rows["year"][-1], rows["week"][-1])
    before = rows.filter(is_week(week.year_before)).drop_nulls("value")["value"]
    note = t("summary.no_year_before")
    if before.len() and name == "life-expectancy":
        note = t("summary.years_on_last_year", change=value - before[0])
    elif before.len() and before[0]:
        note = t("summary.on_last_year", change=value / before[0] - 1)
    if (
        open_age := rows.row(-1, named=True).get("open_age") or basis.USUAL_OPEN_AGE
    ) < basis.USUAL_OPEN_AGE:
        note = f"{note} · {t('basis.ages_to', age=open_age)}"
    if week != figures.week:
        note = t("totals_only.card", week=week, text=note)
    label = label or t(f"summary.card.{name}")
    return Card(name, label, t.number(value, spec), note, _status(t, rows), rows["value"].to_list())


def _year_excess(t: Translator, figures: WeekFigures) -> Card:
    rows = figures.year_so_far()
    total = rows.row(-1, named=True)
    label = t("summary.card.excess", year=figures.week.year)
    value = t.number(total["excess"], "+n")
    note = f"{t('summary.interval', **total)} · {settings(t, DEFAULT_METHOD, rows)}"
    return Card("excess", label, value, note, _status(t, rows), rows["excess"].to_list())


def _status(t: Translator, rows: pl.DataFrame) -> str:
    last = rows.tail(1)
    words: str = last.select(status_label(t, last)).item()
    return "" if words == t("status.final") else words
