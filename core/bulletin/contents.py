"""What goes into a bulletin. It comes from the same functions as the front page and the alerts."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import polars as pl

from ..alerts.watch import watch, weeks_ending
from ..base.errors import NoData
from ..base.i18n import Translator
from ..charts import overview, series
from ..charts.overview import Shown
from ..domain.quality import STATUS_COLUMNS
from ..indicators import Options, metric
from ..present import alert_words, staleness
from ..present.captions import Caption, caption_for, with_names
from ..present.early_signal import Signal, early_signal
from ..present.heat_words import heat_in_episodes
from ..present.indicator_words import title
from ..present.outlook_words import WeekOutlook, week_outlook
from ..present.week_figures import WeekFigures
from ..present.week_text import Card, Verdict, cards, freshness, verdict
from ..query.provenance import POPULATION_COLUMNS

ALERT_WEEKS = 13


class RecentAlerts(NamedTuple):
    episodes: pl.DataFrame | None
    """None if nothing could be judged."""
    lines: list[str]
    """What is going on, what could not be judged, and how many episodes to put down to chance."""


@dataclass(frozen=True)
class Bulletin:
    t: Translator
    figures: WeekFigures
    made: dt.date
    caption: Caption
    verdict: Verdict
    cards: list[Card]
    freshness: str
    stale: str
    """The warning that the data are old, if they are."""
    charts: dict[str, Shown]
    tables: dict[str, pl.DataFrame]
    left_out: list[str]
    """Why any chart or table could not be made."""
    signal: Signal | None
    outlook: WeekOutlook
    heat: list[str]
    """How much of each recent episode in hot weeks the heat explains."""
    alert_lines: list[str]


def bulletin(t: Translator, figures: WeekFigures) -> Bulletin:
    store, selection, today = figures.store, figures.selection, dt.date.today()
    headline = verdict(t, figures)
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

    charts = those_possible(
        weeks=lambda: overview.two_years(t, figures),
        map=lambda: overview.z_map(t, figures),
        heat_map=lambda: overview.z_heat_map(t, figures),
        rate=lambda: _series(t, figures, "standardised-rate", figures.standardised_rate()),
        life=lambda: _series(t, figures, "life-expectancy", figures.life_expectancy()),
    )
    tables = those_possible(
        year=lambda: with_names(t, store, selection, figures.year_so_far()),
        alerts=lambda: alerts.episodes,
        regions=lambda: with_names(t, store, figures.everywhere, figures.regional_table()),
    )
    shown = [figures.deaths(), *(rows for _, rows in charts.values())]
    marks = pl.concat([rows.select(STATUS_COLUMNS) for rows in shown])
    marks = marks.join(figures.basis().select(POPULATION_COLUMNS).tail(1), how="cross")
    name = t("bulletin.title", week=figures.week)
    return Bulletin(
        t,
        figures,
        today,
        caption_for(t, store, selection, name, marks),
        headline,
        cards(t, figures),
        freshness(t, figures),
        staleness.warning(t, figures),
        charts,
        tables,
        list(dict.fromkeys(left_out)),
        early_signal(t, figures),
        week_outlook(t, figures),
        heat_in_episodes(t, store, selection, figures.week.plus(1 - ALERT_WEEKS), figures.week),
        alerts.lines,
    )


def _recent_alerts(t: Translator, figures: WeekFigures) -> RecentAlerts:
    store, selection = figures.store, figures.selection
    try:
        found = watch(store, selection, weeks_ending(figures.week, ALERT_WEEKS))
    except NoData as error:
        return RecentAlerts(None, [t(error.text)])
    summary = (
        f"{alert_words.standing(t, store, selection, found)} {alert_words.by_chance(t, found)}"
    )
    episodes = alert_words.named(t, store, selection, found.episodes)
    return RecentAlerts(episodes, [summary, *alert_words.blind_spots(t, found)])


def _series(t: Translator, figures: WeekFigures, name: str, rows: pl.DataFrame) -> Shown:
    store, selection, declared = figures.store, figures.selection, metric(name)
    of_life = "age" in declared.needs
    heading = title(t, declared, Options(age=figures.life_age if of_life else 0))
    rows = with_names(t, store, selection, rows)
    described = caption_for(t, store, selection, heading, rows, with_ages=not of_life)
    return series.continuous(t, rows, declared, described), rows
