"""What goes into a bulletin. It comes from the same functions as the front page and the alerts."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import polars as pl

from ..alerts.watch import watch, weeks_ending
from ..base.errors import NoData
from ..base.i18n import Translator
from ..charts import overview, series
from ..charts.overview import Shown
from ..domain.quality import STATUS_COLUMNS
from ..domain.selection import Selection
from ..findings.admissions import admissions_beside
from ..findings.ages import ages_basis
from ..findings.basis import basis_of
from ..findings.data_age import data_age
from ..findings.early_signal import EarlySignal, OtherAges, early_signal
from ..findings.heat import heat_in_episodes
from ..findings.key_figures import key_figures
from ..findings.outlook import WeekOutlook, week_outlook
from ..findings.week_figures import WeekFigures
from ..indicators import Options, metric
from ..outlook.table import NoOutlook
from ..present.admissions import admissions_sentence
from ..present.ages import age_table_caption, ages_answer
from ..present.alerts import blind_spots, by_chance, ongoing_sentence
from ..present.answers import people
from ..present.basis import basis_warnings
from ..present.captions import Caption, caption_for
from ..present.data_age import freshness_sentences, stale_warning
from ..present.episodes import Item, changes
from ..present.heat import heat_in_episode_line
from ..present.indicators import indicator_title
from ..present.outlook import outlook_line, outlook_meaning
from ..present.situation import Verdict, verdict
from ..present.week import Card, cards, early_signal_line
from ..query.resolution import resolve
from ..tables.ages import total_row
from ..tables.labels import with_names

ALERT_WEEKS = 13


class RecentAlerts(NamedTuple):
    episodes: pl.DataFrame | None
    """None if nothing could be judged."""
    lines: list[str]
    """What is going on, what could not be judged, and how many episodes to put down to chance."""


class AgesWords(NamedTuple):
    """What goes with the table by age and sex."""

    answer: str
    caption: Caption


@dataclass(frozen=True)
class Bulletin:
    t: Translator
    figures: WeekFigures
    made: dt.date | None
    """None in a bulletin that has nothing that depends on the day."""
    caption: Caption
    verdict: Verdict
    warnings: list[str]
    """Weaknesses of the population that the expected deaths rest on."""
    changes: dict[str, list[Item]]
    cards: list[Card]
    freshness: str
    stale: str
    """The warning that the data are old, if they are."""
    charts: dict[str, Shown]
    tables: dict[str, pl.DataFrame]
    left_out: list[str]
    """Why any chart or table could not be made."""
    signal: EarlySignal | OtherAges | None
    outlook: WeekOutlook | NoOutlook | None
    heat: list[str]
    """How much of each recent episode in hot weeks the heat explains."""
    alert_lines: list[str]
    ages: AgesWords | None
    admissions_line: str

    @property
    def signal_line(self) -> str:
        return early_signal_line(self.t, self.signal) if self.signal else ""

    @property
    def outlook_line(self) -> str:
        return outlook_line(self.t, self.outlook)

    @property
    def outlook_meaning(self) -> str:
        return outlook_meaning(self.t, self.outlook)


def bulletin(t: Translator, figures: WeekFigures) -> Bulletin:
    """The report of a week. If the week has no deaths, the error says why."""
    store, selection = figures.store, figures.selection
    deaths, age, situation = figures.deaths(), data_age(store, selection), figures.situation()
    who = people(t, resolve(store, selection))
    heat = heat_in_episodes(store, selection, figures.week.plus(1 - ALERT_WEEKS), figures.week)
    alerts = _recent_alerts(t, figures)
    left_out: list[str] = []

    def those_possible(**builders: Callable[[], Any]) -> dict[str, Any]:
        made = {}
        for name, build in builders.items():
            try:
                made[name] = build()
            except NoData as error:
                left_out.append(t(error.text))
        return {name: part for name, part in made.items() if part is not None}

    def named(whose: Selection, rows: pl.DataFrame) -> pl.DataFrame:
        return with_names(t, resolve(store, whose).names, rows)

    charts = those_possible(
        weeks=lambda: overview.two_years(t, figures),
        admissions=lambda: overview.admissions(t, figures),
        map=lambda: overview.z_map(t, figures),
        heat_map=lambda: overview.z_heat_map(t, figures),
        rate=lambda: _series(t, figures, "standardised-rate", figures.standardised_rate()),
        life=lambda: _series(t, figures, "life-expectancy", figures.life_expectancy()),
    )
    tables = those_possible(
        year=lambda: named(selection, figures.year_so_far()),
        alerts=lambda: alerts.episodes,
        regions=lambda: named(figures.everywhere, figures.regional_table()),
        ages=lambda: named(figures.everyone, figures.by_age()),
    )
    shown = [deaths, *(rows for name, (_, rows) in charts.items() if name != "admissions")]
    marks = pl.concat([rows.select(STATUS_COLUMNS) for rows in shown])
    basis = basis_of(store, selection, marks)
    basis = replace(basis, credit=figures.credit()._replace(statuses=basis.credit.statuses))
    basis = replace(basis, stored_on=None) if figures.timeless else basis
    name = t("bulletin.title", week=figures.week)
    return Bulletin(
        t,
        figures,
        None if figures.timeless else dt.date.today(),
        caption_for(t, basis, name),
        verdict(t, who, situation, is_current=figures.is_current),
        [t(warning) for warning in basis_warnings(figures.basis())],
        changes(t, who, situation),
        cards(t, key_figures(figures)),
        freshness_sentences(t, age, timeless=figures.timeless),
        "" if figures.timeless else stale_warning(t, age, figures.why_stale),
        charts,
        tables,
        list(dict.fromkeys(left_out)),
        early_signal(figures),
        week_outlook(figures),
        [heat_in_episode_line(t, episode) for episode in heat],
        alerts.lines,
        _ages_words(t, figures, tables["ages"]) if "ages" in tables else None,
        admissions_sentence(t, beside) if (beside := admissions_beside(figures)) else "",
    )


def _ages_words(t: Translator, figures: WeekFigures, rows: pl.DataFrame) -> AgesWords:
    total, basis = total_row(rows), ages_basis(figures.store, figures.everyone, rows)
    caption = age_table_caption(t, basis, total)
    return AgesWords(ages_answer(t, caption.place, total), caption)


def _recent_alerts(t: Translator, figures: WeekFigures) -> RecentAlerts:
    store, selection = figures.store, figures.selection
    try:
        found = watch(store, selection, weeks_ending(figures.week, ALERT_WEEKS))
    except NoData as error:
        return RecentAlerts(None, [t(error.text)])
    summary = f"{ongoing_sentence(t, found)} {by_chance(t, found)}"
    episodes = with_names(t, found.names, found.episodes)
    return RecentAlerts(episodes, [summary, *blind_spots(t, found.series, figures.week)])


def _series(t: Translator, figures: WeekFigures, name: str, rows: pl.DataFrame) -> Shown:
    store, selection, declared = figures.store, figures.selection, metric(name)
    of_life = "age" in declared.needs
    heading = indicator_title(t, declared, Options(age=figures.life_age if of_life else 0))
    basis = basis_of(store, selection, rows)
    rows = with_names(t, basis.resolved.names, rows)
    described = caption_for(t, basis, heading, with_ages=not of_life)
    return series.continuous(t, rows, declared, described), rows
