"""What goes into a bulletin. It comes from the same functions as the front page and the alerts."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import polars as pl

from ..about import About, about, with_names
from ..alerts import words
from ..alerts.episodes import episodes_between
from ..charts import overview, series
from ..charts.overview import Shown
from ..errors import MonitorError
from ..i18n import Translator
from ..metrics import Options, metric
from ..metrics.words import title
from ..situation import Situation
from ..status import STATUS_COLUMNS
from ..summary import Card, Verdict, cards, freshness, verdict

ALERT_WEEKS = 13


@dataclass(frozen=True)
class Bulletin:
    t: Translator
    situation: Situation
    made: dt.date
    about: About
    verdict: Verdict
    cards: list[Card]
    freshness: str
    charts: dict[str, Shown]
    tables: dict[str, pl.DataFrame]
    left_out: list[str]
    """Why any chart or table could not be made."""


def bulletin(t: Translator, situation: Situation) -> Bulletin:
    store, selection, today = situation.store, situation.selection, dt.date.today()
    headline = verdict(t, situation)
    left_out: list[str] = []

    def those_possible(**builders: Callable[[], Any]) -> dict[str, Any]:
        made = {}
        for name, build in builders.items():
            try:
                made[name] = build()
            except MonitorError as error:
                left_out.append(t(error.text))
        return {name: part for name, part in made.items() if part is not None}

    charts = those_possible(
        weeks=lambda: overview.two_years(t, situation),
        map=lambda: overview.z_map(t, situation),
        heat_map=lambda: overview.z_heat_map(t, situation),
        rate=lambda: _series(t, situation, "standardised-rate", situation.standardised_rate()),
        life=lambda: _series(t, situation, "life-expectancy", situation.life_expectancy()),
    )
    tables = those_possible(
        year=lambda: with_names(t, store, selection, situation.year_so_far()),
        alerts=lambda: _recent_alerts(t, situation),
        regions=lambda: with_names(t, store, situation.everywhere, situation.regional_table()),
    )
    shown = [situation.deaths(), *(rows for _, rows in charts.values())]
    marks = pl.concat([rows.select(STATUS_COLUMNS) for rows in shown])
    name = t("bulletin.title", week=situation.week)
    return Bulletin(
        t,
        situation,
        today,
        about(t, store, selection, name, marks),
        headline,
        cards(t, situation),
        freshness(t, situation),
        charts,
        tables,
        list(dict.fromkeys(left_out)),
    )


def _recent_alerts(t: Translator, situation: Situation) -> pl.DataFrame:
    store, selection, week = situation.store, situation.selection, situation.week
    rows = episodes_between(store, selection, week.plus(1 - ALERT_WEEKS), week)
    return words.named(t, store, selection, rows)


def _series(t: Translator, situation: Situation, name: str, rows: pl.DataFrame) -> Shown:
    store, selection, declared = situation.store, situation.selection, metric(name)
    of_life = "age" in declared.needs
    heading = title(t, declared, Options(age=situation.life_age if of_life else 0))
    rows = with_names(t, store, selection, rows)
    described = about(t, store, selection, heading, rows, with_ages=not of_life)
    return series.continuous(t, rows, declared, described), rows
