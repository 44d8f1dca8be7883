"""The change in mortality by age and sex, and life expectancy against the expected."""

import json

import altair as alt
import polars as pl

from ..base.i18n import Translator
from ..domain.ages import OPEN
from ..domain.quality import UNSETTLED
from ..domain.weeks import thursday_of
from ..indicators import metric
from ..present.captions import Caption
from ..tables.labels import status_label
from .axes import BY_RANK, date_axis, instant, neutral_rule, top_legend, value_axis, week_label
from .colours import BLUE, DIVERGING, GREEN, VERMILION, Ladder
from .figure import Drawn, Figure, named, template
from .interaction import OBSERVED
from .lines import line_layers, strokes
from .tooltips import hover_points, tip, tooltip

GAP_SCALE = Ladder((-3, -1, 0, 1, 3), DIVERGING[::-1])
_SEX_COLOURS = {"M": BLUE, "F": VERMILION, "T": OBSERVED}


def change_by_age(t: Translator, rows: pl.DataFrame, caption: Caption) -> Figure:
    """One place's changes with their intervals: of men and women, or else of both together."""
    rows = rows.drop_nulls("change")
    sexes = ("M", "F") if rows.filter(pl.col("sex") != "T").height else ("T",)
    points = rows.filter(pl.col("sex").is_in(sexes)).select(
        "deaths",
        "change",
        "change_lower",
        "change_upper",
        ages=pl.col("age").replace("all", t("ages.all")),
        sex=pl.col("sex").replace({sex: t(f"sex.{sex}") for sex in sexes}),
        rank=pl.col("age").str.extract(r"^(\d+)").cast(pl.Int32).fill_null(OPEN),
        status=status_label(t, rows),
    )
    height = 110 + 46 * points["ages"].n_unique()
    return Figure(_change_chart(t, sexes), {"rows": points}, caption, t.language, height)


@template
def _change_chart(t: Translator, sexes: tuple[str, ...]) -> Drawn:
    names = [t(f"sex.{sex}") for sex in sexes]
    x = alt.X(type="quantitative", title=None).axis(format="+~%", tickCount=5, labelOverlap=True)
    colour = alt.Color("sex:N", legend=top_legend(80)).scale(
        domain=names, range=[_SEX_COLOURS[sex] for sex in sexes]
    )
    tips = tooltip(
        tip("ages", t("column.ages")),
        tip("sex", t("column.sex")),
        tip("deaths", t("column.deaths"), "n"),
        tip("change", t("column.change"), "+p1"),
        *(tip(f"change_{end}", t(f"column.{end}"), "+p1") for end in ("lower", "upper")),
        tip("status", t("column.status")),
    )
    base = alt.Chart(named("rows")).encode(
        alt.Y("ages:N", title=None, sort=BY_RANK).scale(paddingInner=0.35),
        alt.YOffset("sex:N", sort=names),
        colour,
        tips,
    )
    return alt.layer(
        neutral_rule(named("rows")).encode(x=alt.datum(0)),
        base.mark_rule(strokeWidth=2).encode(x.field("change_lower"), x2="change_upper"),
        base.mark_circle(size=70, opacity=1).encode(x.field("change")),
    )


def life_against_expected(t: Translator, rows: pl.DataFrame, caption: Caption) -> Figure:
    """One place's weeks, from the first that has a gap to the last."""
    rows = rows.with_columns(date=instant(thursday_of()))
    known = rows.drop_nulls("gap")["date"]
    margin = pl.col("gap_upper") - pl.col("gap")
    points = rows.filter(pl.col("date").is_between(known.min(), known.max())).select(
        *("date", "value", "expected", "gap", "years_lost"),
        *strokes("value", UNSETTLED),
        lower=pl.col("expected") - margin,
        upper=pl.col("expected") + margin,
        when=week_label(t),
        status=status_label(t, rows),
    )
    return Figure(_gap_chart(t), {"rows": points}, caption, t.language, 340)


@template
def _gap_chart(t: Translator) -> Drawn:
    observed, expected = t("life_gap.observed"), t("life_gap.expected")
    base, y = (
        alt.Chart(named("rows")).encode(date_axis()),
        value_axis(t(metric("life-expectancy").unit)),
    )
    # A `datum` can have no scale or legend, so the lines share those of the hover layer.
    colour = alt.Color("line:N").scale(domain=[observed, expected], range=[OBSERVED, GREEN])
    colour = colour.legend(top_legend(100, symbolType="stroke", symbolStrokeWidth=3))
    hover = hover_points(
        base.encode(y.field("value"), colour),
        tip("when", t("column.week")),
        tip("value", observed, "n2"),
        tip("expected", expected, "n2"),
        tip("gap", t("column.gap"), "+n2"),
        tip("years_lost", t("column.years_lost"), "+n"),
        tip("status", t("column.status")),
    )
    return alt.layer(
        base.mark_area(color=GREEN, opacity=0.15).encode(y.field("lower"), y2="upper"),
        base.mark_line(strokeWidth=1.6).encode(y.field("expected"), color=alt.datum(expected)),
        *line_layers(
            base.encode(color=alt.datum(observed), strokeWidth=alt.value(2.2)), y, "value"
        ),
        hover.transform_calculate(line=json.dumps(observed)),
    )
