"""An indicator's series on a page."""

from dataclasses import replace

from core.charts import maps, series
from core.domain.baselines import DEFAULT_METHOD, Method
from core.domain.columns import Rows
from core.domain.periods import Period
from core.domain.selection import Selection
from core.domain.spans import Dates
from core.findings.ageing import ageing_of, with_modelled
from core.findings.headlines import extent_of, latest_values
from core.findings.situations import latest_with_situations
from core.indicators import Metric, Options, indicator
from core.indicators.modelled import MODELLED
from core.indicators.over_periods import period_indicator
from core.indicators.period_rows import iso_years
from core.present.baselines import ageing_warning
from core.present.captions import Caption
from core.present.indicators import indicator_answer, indicator_settings, indicator_title
from core.present.periods import extent_name

from . import filters, modelled_excess, show
from .answer import answer
from .baseline_panel import Panel
from .grid import Columns
from .page import Page

Settings = Options | Method

_FORMATS = {"cmr": "p3", "reference_cmr": "p3", "previous_cmr": "p3", "percent_over": "+n1"}
_FORMATS |= {"modelled_excess": "+n"}


def named_rows(
    page: Page, metric: Metric, selection: Selection, period: Period | Dates, options: Options
) -> Rows:
    if isinstance(period, Dates):
        rows = period_indicator(page.store, metric.name, selection, period, options)
    else:
        rows = indicator(page.store, metric.name, selection, period, options)
    rows = with_modelled(page.store, selection, rows)
    return page.named(selection, rows)


def describe(
    page: Page,
    metric: Metric,
    selection: Selection,
    options: Options,
    rows: Rows,
    when: str = "",
) -> Caption:
    t, valued = page.t, rows.drop_nulls("value")
    when = when or extent_name(t, extent_of(valued))
    details = when, indicator_settings(t, metric, options, iso_years(valued))
    name, with_ages = indicator_title(t, metric, options), "age" not in metric.needs
    caption = page.caption(selection, name, valued, *details, with_ages=with_ages)
    return caption.with_warning(t, ageing_warning(ageing_of(page.store, selection, valued)))


def chosen_settings(page: Page, metric: Metric, selection: Selection) -> Settings:
    """The controls of an indicator's options, or of a modelled excess's baseline."""
    if metric.name in MODELLED:
        return modelled_excess.chosen_method(Panel(page, selection), page.dataset.last.year)
    return filters.options(page, metric, selection)


def described_rows(
    page: Page, metric: Metric, selection: Selection, period: Period | Dates, chosen: Settings
) -> tuple[Rows, Caption]:
    if isinstance(chosen, Method):
        rows, caption = modelled_excess.series_rows(Panel(page, selection), metric, chosen, period)
    else:
        rows = named_rows(page, metric, selection, period, chosen)
        caption = describe(page, metric, selection, chosen, rows)
    return rows, caption.per(page.t, period.per) if isinstance(period, Dates) else caption


def age_of(chosen: Settings) -> int:
    return chosen.age if isinstance(chosen, Options) else 0


def columns(page: Page, metric: Metric) -> Columns:
    formats = dict.fromkeys(("value", "lower", "upper"), metric.format)
    return Columns(_FORMATS | formats, {"value": page.t(metric.label)})


def answer_with_latest(
    page: Page, selection: Selection, metric: Metric, rows: Rows, *, age: int = 0, place: str = ""
) -> None:
    """Answer the page with the latest figure among an indicator's named rows."""
    resolved, latest = page.resolved(selection), latest_values(rows, metric)
    answer(indicator_answer(page.t, resolved, metric, latest, age=age, place=place))


def series_chart(
    page: Page,
    metric: Metric,
    selection: Selection,
    period: Period | Dates,
    options: Settings,
    *,
    by_year: bool = False,
    key: str = "series",
    height: int = 400,
    answered: bool = False,
) -> None:
    """Lines over time; for a single period, one bar or point a region.

    The page's first chart is `answered`: its latest figure comes before it, in a sentence.
    """
    t = page.t
    rows, words = described_rows(page, metric, selection, period, options)
    if answered:
        is_graded = options == DEFAULT_METHOD and isinstance(period, Period)
        quoted = latest_with_situations(page.store, selection, rows) if is_graded else rows
        answer_with_latest(page, selection, metric, quoted, age=age_of(options))
    per: str | None = "week"
    if isinstance(period, Dates):
        per, metric = period.per, metric.over_periods
    if per is None:
        figure, notes = maps.ranking(t, rows, metric, words), [t(metric.meaning)]
    else:
        build = series.by_year if by_year else series.continuous
        figure = build(t, rows, metric, words, panels_across=1 if page.on_phone else 3, per=per)
        figure = replace(figure, height=height)
        notes = [t(metric.meaning), *series.reading_notes(t, figure, per)]
        if series.has_breaks(figure) and metric.lacking:
            notes.append(t(metric.lacking))
    if absent := _without_values(page, selection, rows):
        notes.append(t("chart.absent", names=absent))
    show.chart(page, figure, rows, key, columns(page, metric), " ".join(notes))


def _without_values(page: Page, selection: Selection, rows: Rows) -> list[str]:
    if not selection.by_region:
        return []
    shown = set(rows.drop_nulls("value")["region"].unique())
    regions = page.dataset.regions
    return [page.t(regions[c].name) for c in selection.regions or regions if c not in shown]
