"""Life expectancy against the expected: one place over time and by age, or every region's map."""

from dataclasses import replace
from functools import partial

import streamlit as st

from core.base.errors import NoData
from core.by_age.life_gap import gap_by_age, life_gaps
from core.charts import actuarial, maps
from core.charts.ages import GAP_SCALE, life_against_expected
from core.charts.lines import has_dashes
from core.domain.baselines import DEFAULT_METHOD
from core.domain.columns import Rows, references_used
from core.domain.periods import ALL_TIME, Period
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.findings.ages import weeks_without_life_expectancy
from core.findings.headlines import extent_of
from core.indicators import Options, latest_week, metric
from core.present.baselines import baseline_settings
from core.present.captions import Caption
from core.present.indicators import indicator_title
from core.present.life_gap import (
    gap_answer,
    gap_metric,
    lacking_lines,
    regions_answer,
    years_lost_sentence,
)
from core.present.periods import extent_name
from core.tables.ages import gaps_for_map
from pages.widgets import controls, show, view
from pages.widgets.answer import answer
from pages.widgets.grid import Columns
from pages.widgets.halves import halves
from pages.widgets.indicators import series_chart
from pages.widgets.interactive_map import interactive_map
from pages.widgets.page import Page, plain
from pages.widgets.places import Places
from pages.widgets.progress import with_progress

_COLUMNS = Columns(
    dict.fromkeys(("value", "expected"), "n2")
    | dict.fromkeys(("gap", "gap_lower", "gap_upper"), "+n2")
    | dict.fromkeys(("rate_before", "rate_after"), "n5")
    | {"contribution": "+n3", "years_lost": "+n"}
)


def place_view(page: Page, selection: Selection, week: Week, options: Options) -> None:
    """Where the week has no gap, the reason is followed by the life expectancy alone."""
    t, store, age = page.t, page.store, options.age
    try:
        with st.spinner(t("life_gap.working")):
            row = life_gaps(store, selection, Period.of_week(week), age).rows.row(0, named=True)
    except NoData as reason:
        if latest_week(store, "life-expectancy", selection, options):
            st.info(plain(t(reason.text)), icon=":material/info:")
        series_chart(page, metric("life-expectancy"), selection, ALL_TIME, options, answered=True)
        return
    answer(gap_answer(t, page.people(selection), row))
    if later := weeks_without_life_expectancy(store, selection, week, options):
        st.caption(plain(t("life_gap.later", week=later.last, reason=later.reason.text)))
    _series(page, selection, options)
    label, hint = t("life_gap.year_before"), t("life_gap.year_before_help")
    controls.shortcut(label, hint, life="difference", versus=None, other_week=None)

    by_age = gap_by_age(store, selection, week, age)
    caption = _caption(page, selection, t("life_gap.by_age"), by_age, t("life.window", week=week))
    show.heading(caption)
    st.markdown(plain(years_lost_sentence(t, row, by_age.to_dicts())))
    figure = actuarial.contributions(t, by_age, caption)
    show.draw(figure, "gap-by-age")
    show.footer(page, figure, by_age, "gap-by-age", _COLUMNS, t("life.arriaga"))


def map_view(page: Page, selection: Selection, week: Week, options: Options) -> None:
    t, data, gap = page.t, page.dataset, gap_metric()
    everywhere, places = (
        replace(selection, regions=None, by_region=True),
        Places(page, {"week": str(week)}),
    )
    above = st.container()
    places.other_level(t("life_gap.other_level"))  # first, so that a refusal leaves a way back
    with above:
        track = partial(with_progress, t("life_gap.working"))
        rows, lacking = life_gaps(page.store, everywhere, Period.of_week(week), options.age, track)
        rows = page.named(everywhere, rows)
        answer(regions_answer(t, page.people(everywhere), rows.to_dicts()))
        caption = _caption(
            page, everywhere, t(gap.label), rows, _title(page, options), t("life.window", week=week)
        )
        show.heading(caption)
    shown, notes = gaps_for_map(rows), " ".join(map(t, [gap.meaning, *lacking_lines(lacking)]))
    left, right = halves()
    if outline := maps.outlines_for(data.name, data.regions):
        with left:
            areas = maps.choropleth(t, shown, gap, caption, outline, GAP_SCALE)
            interactive_map(page, areas, "", _open_region)
            show.footer(page, maps.full_map(t, areas), rows, "gap-map", _COLUMNS)
            places.how_to_get_provinces()
    with right if outline else left:
        figure = maps.ranking(t, shown, gap, caption, scale=GAP_SCALE)
        show.draw(figure, "gap-ranking")
        show.footer(page, figure, rows, "gap-ranking", _COLUMNS, notes)


def _open_region(region: str | None) -> None:
    if region:
        view.change(region=region, life="gap")


def _series(page: Page, selection: Selection, options: Options) -> None:
    t = page.t
    with st.spinner(t("life_gap.working")):
        rows = page.named(selection, life_gaps(page.store, selection, ALL_TIME, options.age).rows)
    known, title = rows.drop_nulls("gap"), t("life_gap.series", name=_title(page, options))
    caption = _caption(page, selection, title, known, extent_name(t, extent_of(known)))
    figure = life_against_expected(t, rows, caption)
    dashes = [t("chart.dashes")] if has_dashes(figure.data["rows"], "value") else []
    note = " ".join([t("life_gap.meaning"), t("life_gap.band"), *dashes])
    columns = replace(_COLUMNS, labels={"value": t("life_gap.observed")})
    show.chart(page, figure, rows, "gap", columns, note)


def _title(page: Page, options: Options) -> str:
    return indicator_title(page.t, metric("life-expectancy"), options)


def _caption(page: Page, selection: Selection, title: str, rows: Rows, *details: str) -> Caption:
    settings = baseline_settings(page.t, DEFAULT_METHOD, references_used(rows))
    return page.caption(selection, title, rows, *details, settings, with_ages=False)
