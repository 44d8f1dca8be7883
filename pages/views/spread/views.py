"""The views of the epidemic spread page."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from core.base.i18n import catalogue, say
from core.charts import spread as charts
from core.charts.figure import Figure
from core.charts.maps import PICK, map_figure
from core.domain.columns import Rows
from core.findings.spread import country_forecast, equation_of, forecast_doubts, record_of
from core.present.captions import Caption
from core.present.spread import (
    backtest_origins,
    equation_in_latex,
    fitted_days,
    forecast_cautions,
    forecast_sentence,
    record_sentence,
    spread_caption,
)
from core.spread import tables
from core.spread.backtest import Backtest, backtest
from core.tables.results import coefficients_in_words, left_out_first
from pages.widgets import controls, downloads, show, view
from pages.widgets.answer import answer
from pages.widgets.grid import Columns, grid
from pages.widgets.page import Page, plain

from .choices import Choice

_RECENT_DAYS = 60


def record(page: Page, choice: Choice) -> None:
    """How the model has fared against the naive forecast, on these data with these settings."""
    st.info(
        plain(page.t(record_sentence(record_of(_backtest(choice).errors())))),
        icon=":material/balance:",
    )


def forecast_answer(page: Page, choice: Choice) -> None:
    if choice.country not in choice.fit.left_out:
        forecast = country_forecast(choice.fit, choice.days, choice.country)
        answer(forecast_sentence(page.t, choice.fit.reports, forecast))


def _forecast(page: Page, choice: Choice) -> None:
    with st.container(), page.explaining():
        _course(page, choice)
    _maps(page, choice)
    if choice.country not in choice.fit.left_out:
        _equation(page, choice)


def _course(page: Page, choice: Choice) -> None:
    t, fit = page.t, choice.fit
    rows = tables.course(fit, choice.days, choice.country)
    if doubts := forecast_cautions(forecast_doubts(fit, choice.days, choice.country)):
        st.warning(plain(" ".join(map(t, doubts))), icon=":material/warning:")
    otherwise = t("spread.choose.whole_help", count=_RECENT_DAYS)
    with choice.bar.more():
        whole = controls.toggle(t("spread.choose.whole"), "whole", help=otherwise)
    if not whole:
        rows = rows.tail(_RECENT_DAYS + choice.days)
    for column, figure in zip(st.columns(2, gap="medium"), ("cumulative", "new"), strict=True):
        unit = t(f"spread.{figure}.{fit.reports.measure}")
        caption = _about(page, choice, t("spread.title.course", unit=unit), _name(page, choice))
        with column:
            chart = charts.course(t, rows, figure, unit, caption)
            show.chart(page, chart, rows, figure, _columns(page, rows))


def _maps(page: Page, choice: Choice) -> None:
    t, fit = page.t, choice.fit
    figures = {name: t(f"spread.choose.{name}") for name in ("cumulative", "new")}
    figure = controls.buttons(t("spread.choose.figure"), "figure", figures)
    unit = say(f"spread.{figure}.{fit.reports.measure}")
    days = {"reported": 0, "forecast": choice.days}
    maps = {kind: tables.on_the_day(t, fit, ahead) for kind, ahead in days.items()}
    scale = charts.count_scale(*(rows[figure] for rows in maps.values()))
    for column, (kind, rows) in zip(st.columns(2, gap="medium"), maps.items(), strict=True):
        title = t(f"spread.title.{kind}", unit=unit, date=rows["date"][0])
        caption = (
            _about(page, choice, title) if days[kind] else spread_caption(t, fit.reports, title)
        )
        areas = charts.world(t, rows, figure, unit, scale, caption)
        with column:
            show.heading(caption)
            clickable = map_figure(t, areas, height=330, chosen=choice.country)
            show.draw(clickable, kind, on_select=partial(_pick, kind), selection_mode=PICK)
            note = t("spread.note.map")
            if days[kind] and fit.left_out:
                note = t("spread.note.left_out", count=len(fit.left_out))
            show.footer(page, map_figure(t, areas), rows, kind, _columns(page, rows), note)


def _pick(key: str) -> None:
    for area in st.session_state[key].selection.get(PICK) or []:
        if area.get("region"):
            view.change(country=area["region"])


def _equation(page: Page, choice: Choice) -> None:
    t = page.t
    latex = equation_in_latex(
        t, equation_of(choice.fit, choice.country), terms_a_line=1 if page.on_phone else 4
    )
    show.heading(_about(page, choice, t("spread.title.equation"), _name(page, choice)))
    st.latex(latex)
    st.caption(t("spread.note.equation"))


def _errors(page: Page, choice: Choice) -> None:
    t, test = page.t, _backtest(choice)
    scopes = {"all": t("spread.choose.all_countries"), "one": plain(_name(page, choice))}
    with choice.bar.more():
        one = controls.buttons(t("spread.choose.scope"), "scored", scopes) == "one"
    rows = test.errors(*([choice.country] if one else []))
    who = _name(page, choice) if one else scopes["all"]
    measure = t(f"spread.of.{test.reports.measure}")
    title, window = t("spread.title.errors", measure=measure), choice.setup.window
    days = t("spread.choose.last_days", count=window) if window else t("spread.choose.all_days")
    caption = spread_caption(t, test.reports, title, who, t("spread.fitted_to", days=days.lower()))
    figure = charts.errors(t, rows, t("spread.mean_error", measure=measure), caption)
    shares = dict.fromkeys(("model_relative", "naive_relative", "model_closer"), "p")
    note = f"{t(backtest_origins(test))} {t(record_sentence(record_of(rows))) if one else ''}"
    _with_table(page, figure, lambda: rows, "errors", f"{note} {t('spread.note.errors')}")
    grid(t, rows, "errors", Columns(shares, _columns(page, rows).labels))


def _rates(page: Page, choice: Choice) -> None:
    t, order = page.t, _order(page, choice)
    rows = tables.coefficients(choice.fit)
    title = t("spread.title.rates", measure=t(f"spread.of.{choice.fit.reports.measure}"))
    figure = charts.rates(t, rows, order, _about(page, choice, title))
    _with_table(page, figure, lambda: rows, "rates", t("spread.note.rates"))
    rows = coefficients_in_words(t, rows, order)
    grid(t, rows, "rates", _columns(page, rows))


def _borders(page: Page, choice: Choice) -> None:
    t, fit, order = page.t, choice.fit, _order(page, choice)
    origin = t("spread.borders.file" if choice.setup.borders else "spread.borders.outlines")
    caption = spread_caption(t, fit.reports, t("spread.title.borders"), origin)
    figure = charts.borders(t, tables.coefficients(fit), order, caption)
    _with_table(page, figure, lambda: tables.adjacency(fit), "borders", t("spread.note.borders"))


def _countries(page: Page, choice: Choice) -> None:
    t, fit = page.t, choice.fit
    rows = tables.country_list(t, fit)
    tally = t("spread.tally", inside=len(fit.countries), outside=len(fit.left_out))
    caption = spread_caption(t, fit.reports, t("spread.view.countries"), t.date(fit.as_of), tally)
    rows = left_out_first(rows)
    show.table(page, rows, caption, "countries", _columns(page, rows))


VIEWS: dict[str, Callable[[Page, Choice], None]] = {
    "forecast": _forecast,
    "errors": _errors,
    "rates": _rates,
    "borders": _borders,
    "countries": _countries,
}


def _backtest(choice: Choice) -> Backtest:
    return backtest(choice.fit.reports, choice.setup.window, choice.setup.borders)


def _order(page: Page, choice: Choice) -> list[str]:
    """The countries of a matrix: all of them, or those near the chosen one."""
    t, fit = page.t, choice.fit
    if choice.country in fit.left_out:
        name, reason = _name(page, choice), fit.left_out[choice.country]
        st.caption(plain(t("spread.is_left_out", name=name, reason=reason)))
        return tables.around(fit, fit.countries[0])
    scopes = {
        "near": plain(t("spread.choose.near", name=_name(page, choice))),
        "all": t("spread.choose.all_countries"),
    }
    with choice.bar.more():
        near = controls.buttons(t("spread.choose.scope"), "matrix", scopes) == "near"
    return tables.around(fit, choice.country, borders=2 if near else None)


def _with_table(page: Page, figure: Figure, rows: Callable[[], Rows], key: str, note: str) -> None:
    """A chart with its downloads, whose table is too wide to show or is shown anyway."""
    show.heading(figure.caption)
    show.draw(figure, key)
    show.source(figure.caption, note)
    downloads.menu(page.t, key, figure, rows)


def _about(page: Page, choice: Choice, title: str, *details: str) -> Caption:
    days = page.t(fitted_days(choice.fit))
    if view.current().get("borders") == "outlines":  # its control is folded
        details += (page.t("spread.borders.outlines"),)
    return spread_caption(page.t, choice.fit.reports, title, *details, days)


def _name(page: Page, choice: Choice) -> str:
    return page.t(choice.fit.reports.names[choice.country])


def _columns(page: Page, rows: Rows) -> Columns:
    keys = {name: f"spread.column.{name}" for name in rows.columns}
    return Columns(labels={name: page.t(key) for name, key in keys.items() if key in catalogue()})
