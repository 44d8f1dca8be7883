"""The views of one week's life table: in full, against another, and ranked by region."""

from dataclasses import replace

import streamlit as st

from core.charts import actuarial, maps
from core.domain.periods import Period
from core.domain.selection import SEXES, Selection
from core.domain.weeks import Week
from core.indicators import Options, metric
from core.indicators.decomposition import Side, difference
from core.indicators.life_table import life_table
from core.present.indicators import (
    difference_answer,
    indicator_settings,
    indicator_title,
)
from pages.widgets import controls, downloads, filters, indicators, show
from pages.widgets.answer import answer
from pages.widgets.grid import Columns, grid
from pages.widgets.page import Page

_COLUMNS = Columns(
    dict.fromkeys(("exposure", "lx", "dx", "Lx", "Tx"), "n")
    | dict.fromkeys(("mx", "qx", "rate_before", "rate_after"), "n5")
    | dict.fromkeys(("ex", "lower", "upper"), "n2")
    | {"contribution": "+n3"}
)


def table_view(page: Page, selection: Selection, week: Week, options: Options) -> None:
    t, store = page.t, page.store
    rows = page.named(selection, life_table(store, selection, week, options.exposure))
    details = t("life.window", week=week), indicator_settings(t, metric("life-expectancy"), options)
    words = page.caption(selection, t("life.table"), rows, *details, with_ages=False)
    life, one_week = metric("life-expectancy"), Period.of_week(week)
    values = indicators.named_rows(page, life, selection, one_week, options)
    indicators.answer_with_latest(page, selection, life, values, age=options.age)
    hidden = ("region", "year", "week", *(() if selection.by_region else ("region_name",)))
    show.table(page, rows, words, "life-table", _COLUMNS, hidden)


def ranking_view(page: Page, selection: Selection, week: Week, options: Options) -> None:
    t, life = page.t, metric("life-expectancy")
    everywhere = replace(selection, regions=None, by_region=True)
    rows = indicators.named_rows(page, life, everywhere, Period.of_week(week), options)
    words = indicators.describe(page, life, everywhere, options, rows, t("life.window", week=week))
    indicators.answer_with_latest(page, everywhere, life, rows, age=options.age)
    figure = maps.ranking(t, rows, life, words)
    show.chart(page, figure, rows, "ranking", indicators.columns(page, life), t("life.overlap"))


def difference_view(page: Page, selection: Selection, week: Week, options: Options) -> None:
    t, store = page.t, page.store
    this = Side(replace(selection, by_region=False), week)
    above = st.container()
    with filters.row():  # under the chart, but drawn first: a refusal must leave a way out
        this, other = _sides(page, this)
    found = difference(store, other, this, options)
    subject = indicator_title(t, metric("life-expectancy"), options)
    name = t("life.difference_of", name=subject)
    versus = t(week.label), t("life.against", other=found.other_name)
    words = page.caption(this.selection, name, found.rows, *versus, with_ages=False)
    figure = actuarial.contributions(t, found.rows, words)
    with above:
        answer(difference_answer(t, subject, found))
        show.heading(words)
        show.draw(figure, "difference")
    show.source(words, t("life.arriaga"))
    downloads.menu(t, "difference", figure, lambda: found.rows)
    grid(t, found.rows.drop("age"), "difference", _COLUMNS)


def _sides(page: Page, this: Side) -> tuple[Side, Side]:
    """What is compared, and the other week, region or sex that it is compared with."""
    t, data = page.t, page.dataset
    kinds = {kind: t(f"life.versus.{kind}") for kind in ("week", "region", "sex")}
    kind = controls.buttons(t("life.compare_with"), "versus", kinds)
    if kind == "week":
        default = max(this.week.year_before, data.first)
        week = controls.week(t, t("life.other_week"), data.first, data.last, default, "other_week")
        return this, this._replace(week=week)
    if kind == "region":
        names = {code: t(region.name) for code, region in data.regions.items()}
        code = controls.select(t("life.other_region"), "other_region", names, width=260)
        return this, this._replace(selection=replace(this.selection, regions=(code,)))
    men, women = (this._replace(selection=replace(this.selection, sex=sex)) for sex in SEXES[1:])
    return (men, women) if this.selection.sex == "M" else (women, men)
