"""The charts of the front page and the bulletin."""

from dataclasses import replace
from typing import Literal

import altair as alt
import polars as pl

from ..alerts import for_download
from ..base.i18n import Translator, say
from ..domain.baselines import DEFAULT_METHOD
from ..domain.columns import references_used
from ..domain.weeks import Week, is_between, is_week
from ..findings.admissions import AdmissionsBeside, admissions_beside
from ..findings.basis import basis_of
from ..findings.outlook import outlook_rows, week_outlook
from ..findings.situations import with_situations
from ..findings.week_figures import CHART_WEEKS, WeekFigures
from ..indicators import Metric
from ..present.baselines import baseline_settings
from ..present.captions import Caption, caption_for
from ..present.outlook import outlook_meaning
from ..query.resolution import resolve
from ..tables.admissions import stored_caption
from ..tables.labels import status_label, with_names
from ..tables.results import counts_with_outlook
from . import maps
from .admissions import admissions_chart
from .axes import BY_RANK, week_label
from .colours import DIVERGING, GREEN, Scale
from .excess import Looks, observed_and_expected
from .figure import Drawn, Figure, named, template
from .heat_map import heat_map
from .tooltips import baseline_columns, baseline_tips, tip, tooltip

Shown = tuple[Figure, pl.DataFrame]
"""A figure and the table behind it."""

Z_SCALE = Scale(-6, 6, DIVERGING)
MANY_REGIONS = 30
"""Above which the heat map is so tall that its weeks are named at the top."""
MOST_REGIONS = 52
"""That the heat map draws. Its table has them all."""
_LABELLED = alt.param(name="labelled_weeks")


def z_metric() -> Metric:
    name = say("overview.z_unit")
    return Metric("z", name, name, say("overview.z_meaning"), "+n1", neutral=0)


def two_years(t: Translator, figures: WeekFigures) -> Shown:
    rows, ahead = figures.graded(), week_outlook(figures)
    basis = basis_of(figures.store, figures.selection, rows)
    settings = baseline_settings(t, DEFAULT_METHOD, references_used(rows))
    words = caption_for(t, basis, t("overview.two_years"), _until(t, figures), settings)
    notes = t("overview.band"), outlook_meaning(t, ahead), words.source
    words = replace(words, source=" ".join(filter(None, notes)))
    rows = for_download(rows)
    beside = admissions_beside(figures)
    until = _end_of_axis(figures, beside) if beside else None
    looks = Looks(graded=True, outlook=outlook_rows(ahead), shared_until=until)
    figure = observed_and_expected(t, rows, words, looks)
    table = counts_with_outlook(rows, outlook_rows(ahead))
    return figure, with_names(t, basis.resolved.names, table)


def admissions(t: Translator, figures: WeekFigures) -> Shown | None:
    """Hospital admissions on the time axis of `two_years`, if there are any to show beside it."""
    if (beside := admissions_beside(figures)) is None:
        return None
    words = stored_caption(t, figures.store, t("admissions.chart"))
    first = figures.week.plus(1 - CHART_WEEKS)
    ends = (
        max(first, Week(resolve(figures.store, figures.selection).first.year, 1)),
        _end_of_axis(figures, beside),
    )
    rows = beside.rows.filter(is_between(*ends)).with_columns(
        simulated=pl.lit(figures.store.simulated)
    )
    return admissions_chart(t, rows, words, ends), rows


def _end_of_axis(figures: WeekFigures, beside: AdmissionsBeside) -> Week:
    """The last week of the deaths, their outlook or the admissions, whichever goes furthest."""
    ahead = outlook_rows(week_outlook(figures))
    of_outlook = [Week(ahead["year"][-1], ahead["week"][-1])] if ahead.height else []
    return max(figures.week, beside.last, *of_outlook)


def z_map(t: Translator, figures: WeekFigures) -> Shown | None:
    """Spain, Europe or the world: the least that shows the selection. None without outlines."""
    rows, words = _scores(t, figures, t("overview.map"), t(figures.week.label))
    chosen = resolve(figures.store, figures.selection).regions
    outline = maps.outlines_for(figures.selection.dataset, (one.code for one in chosen))
    if outline is None:
        return None
    rows = for_download(rows.filter(is_week(figures.week)))
    rows = with_situations(figures.store, figures.everywhere, rows, figures.week)
    areas = maps.choropleth(t, rows, z_metric(), words, outline, Z_SCALE)
    return maps.full_map(t, areas, *figures.chosen_regions, clickable=True), rows.drop("value")


def z_heat_map(t: Translator, figures: WeekFigures) -> Shown:
    """Regions by week, those highest in the last week first, with a frame around the chosen."""
    rows, words = _scores(t, figures, t("overview.heat_map"), _until(t, figures))
    rows = rows.filter(pl.col("z").is_not_null().any().over("region"))
    everywhere = resolve(figures.store, figures.everywhere)
    unjudged = [name for code, name in everywhere.names.items() if code not in rows["region"]]
    if unjudged := unjudged + [region.name for region, _ in everywhere.left_out]:
        title = t("overview.some_judged", title=words.title, count=len(unjudged))
        words = replace(words, title=title).with_warning(
            t, say("overview.left_out", names=unjudged)
        )
    order = rows.filter(is_week(figures.week)).sort("value", descending=True, nulls_last=True)
    grades = {grade: t(f"grade.{grade}") for grade in rows["grade"].drop_nulls().unique()}
    is_chosen = pl.col("region").is_in(figures.chosen_regions)
    ranks = order.select("region", chosen=is_chosen).with_row_index("rank")
    ranks = ranks.filter((pl.col("rank") < MOST_REGIONS) | is_chosen)
    if order.height > ranks.height:
        title = t("overview.highest", title=words.title, shown=ranks.height, count=order.height)
        words = replace(words, title=title)
    cells = (
        rows.drop_nulls("z")
        .join(ranks, on="region")
        .select(
            "region_name",
            "rank",
            "chosen",
            "value",
            "observed",
            "expected",
            pl.col("grade").replace(grades),
            *baseline_columns(t, rows),
            when=week_label(t),
            status=status_label(t, rows),
        )
    )
    values = {_LABELLED.name: cells["when"].unique().sort(descending=True)[::8].to_list()}
    chart = _z_chart(t, "top" if order.height > MANY_REGIONS else "bottom")
    figure = Figure(chart, {"cells": cells}, words, t.language, 73 + 13 * ranks.height, values)
    return figure, for_download(rows.drop("value"))


@template
def _z_chart(t: Translator, weeks_at: Literal["top", "bottom"]) -> Drawn:
    tips = tooltip(
        tip("region_name", t("column.region_name")),
        tip("when", t("column.week")),
        tip("observed", t("column.deaths"), "n"),
        tip("expected", t("column.expected"), "n"),
        tip("grade", t("column.grade")),
        *baseline_tips(t),
        tip("status", t("column.status")),
    )
    weeks = alt.X("when:O").axis(labelAngle=0, values=_LABELLED, orient=weeks_at)
    cells = heat_map(weeks, "region_name", Z_SCALE, t("overview.z_unit"), "+d")
    frame = alt.Chart(named("cells")).transform_filter("datum.chosen")
    frame = frame.transform_aggregate(groupby=["region_name", "rank"])
    frame = frame.mark_rect(fill=None, stroke=GREEN, strokeWidth=2)
    outline = frame.encode(alt.Y("region_name:O", title=None, sort=BY_RANK))
    return alt.layer(cells.encode(tips), outline).add_params(_LABELLED)


def _scores(
    t: Translator, figures: WeekFigures, title: str, when: str
) -> tuple[pl.DataFrame, Caption]:
    """The regions' alarm score as `value`, but for weeks too incomplete to be coloured as low."""
    rows = figures.regions().with_columns(value=pl.when(pl.col("grade") != "incomplete").then("z"))
    basis = basis_of(figures.store, figures.everywhere, rows)
    settings = baseline_settings(t, DEFAULT_METHOD, references_used(rows))
    return with_names(t, basis.resolved.names, rows), caption_for(t, basis, title, when, settings)


def _until(t: Translator, figures: WeekFigures) -> str:
    return t("overview.until", week=figures.week)
