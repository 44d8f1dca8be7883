"""A page's answer in one sentence that can be quoted: who, when, the figure, and how sure it is."""

from typing import Any

import polars as pl

from ..base.i18n import Translator, catalogue
from ..baselines import total_excess
from ..domain.ages import format_ages
from ..domain.baselines import BASELINES, Method
from ..domain.periods import format_numbers
from ..domain.quality import MARKS
from ..domain.selection import Selection
from ..domain.spans import Span
from ..domain.weeks import Week
from ..indicators import Metric, metric
from ..query.resolution import resolve
from ..store import Store
from .doubts import with_doubts

Row = dict[str, Any]
_MARKS = ("partial", *MARKS)
_LEVEL = 0.95  # of every interval but a baseline's, which declares its own


def people(t: Translator, store: Store, selection: Selection, place: str = "") -> str:
    """`Madrid, women, ages 65+`. Both sexes and all ages go without saying."""
    parts = [place or t(resolve(store, selection).name)]
    if selection.sex != "T":
        parts.append(t(f"sex.{selection.sex}_of"))
    if ages := format_ages(selection.ages):
        parts.append(t("selection.ages", ages=ages.replace(",", ", ")))
    return ", ".join(parts)


def indicator_answer(
    t: Translator,
    store: Store,
    selection: Selection,
    indicator: Metric,
    rows: pl.DataFrame,
    *,
    age: int = 0,
    place: str = "",
) -> str:
    """The latest figure of an indicator's named rows or, of several regions, the two extremes."""
    rows = with_doubts(_latest(rows, "value"), indicator).sort("value", "region")
    if rows.is_empty():
        return t("answer.none", who=people(t, store, selection, place))
    low, high = rows.row(0, named=True), rows.row(-1, named=True)
    if rows.height == 1:
        who = people(t, store, selection, high["region_name"])
        figure = _figure(t, indicator, high, age)
        return _sentence(t, who, _when(t, high), figure, _value_notes(t, indicator, high))
    who = people(t, store, selection, place)
    resolved = resolve(store, selection)
    if rows.height < len(resolved.regions) + len(resolved.left_out):
        who = t("answer.some_known", who=who, count=rows.height)
    if indicator.neutral is not None and "lower" in rows.columns:
        return _beyond_chance(t, who, indicator, rows)
    return t(
        "answer.extremes",
        who=who,
        when=_when(t, high),
        high=high["region_name"],
        figure=_figure(t, indicator, high, age),
        high_notes="; ".join(_value_notes(t, indicator, high)),
        low=low["region_name"],
        value=t.number(low["value"], indicator.format),
        low_notes="; ".join(_value_notes(t, indicator, low)),
    )


def year_answer(
    t: Translator, store: Store, selection: Selection, weeks: pl.DataFrame, method: Method
) -> str:
    """The excess over a year's `weeks`, or over those since its last gap."""
    who = people(t, store, selection)
    known = weeks.with_columns(run=pl.col("excess").is_null().rle_id()).drop_nulls("excess")
    known = known.filter(pl.col("run") == pl.max("run"))
    if known.is_empty():
        return t("answer.none", who=who)
    first, last = (Week(*known.select("year", "week").row(end)) for end in (0, -1))
    total = total_excess(store, selection, first, last, method)
    return excess_answer(t, who, total, t("excess.period", first=first, last=last))


def excess_answer(
    t: Translator, who: str, totals: pl.DataFrame, when: str = "", measure: str = "deaths"
) -> str:
    """The latest of some totals of excess. Without `when`, it is named by its own dates."""
    totals = _latest(totals, "excess")
    if totals.is_empty():
        return t("answer.none", who=who)
    row, spec = totals.row(0, named=True), metric(measure).format
    share = "" if row["excess_share"] is None else f" ({t.number(row['excess_share'], '+p1')})"
    figure = t(
        f"answer.excess.{measure}",
        observed=t.number(row["observed"], spec),
        expected=t.number(row["expected"], spec),
        share=share,
        excess=t.number(row["excess"], f"+{spec}"),
    )
    if row.get("partial") or not when:
        when = _own_days(t, row)
    notes = [*_interval(t, row, f"+{spec}", "excess_"), _status(t, row)]
    return _sentence(t, who, when, figure, notes)


def baselines_answer(t: Translator, who: str, totals: pl.DataFrame, when: str) -> str:
    """How far apart the baselines put one period's excess."""
    known = totals.drop_nulls("excess")
    if known.height < 2:
        return excess_answer(t, who, known, when)
    figure = t("answer.baselines", low=known["excess"].min(), high=known["excess"].max())
    row = known.row(0, named=True)
    when = _own_days(t, row) if row.get("partial") else when
    return _sentence(t, who, when, figure, [_joint_status(t, known)])


def backtest_answer(t: Translator, who: str, scores: pl.DataFrame) -> str:
    best = scores.sort("weekly_error", nulls_last=True).row(0, named=True)
    name, error = BASELINES[best["baseline"]].label, best["weekly_error"] / 100
    figure = t("answer.backtest", baseline=name, error=error)
    return _sentence(
        t, who, format_numbers(best["years"]).replace(",", ", "), figure, [_joint_status(t, scores)]
    )


def episodes_answer(
    t: Translator, who: str, episodes: pl.DataFrame, when: str, *, has_gaps: bool = False
) -> str:
    """How many named episodes there were, and the one with most excess deaths.

    `has_gaps` says that some weeks or series could not be judged.
    """
    if episodes.is_empty():
        return t(
            "answer.no_episodes_judged" if has_gaps else "answer.no_episodes", who=who, when=when
        )
    row = episodes.sort("excess", "start").row(-1, named=True)
    ages = [t("selection.ages", ages=row["ages"])] * (row["ages"] != "all")
    return t(
        "answer.episodes",
        who=who,
        when=when,
        count=episodes.height,
        where=", ".join([row["region_name"], *ages]),
        first=Week(**row["start"]),
        excess=row["excess"],
        notes="; ".join([*_interval(t, row, "+n", "excess_"), _status(t, row)]),
    )


def with_status(t: Translator, sentence: str, rows: pl.DataFrame) -> str:
    """A finished sentence, with the status of the rows behind it."""
    return f"{sentence.removesuffix('.')} ({_joint_status(t, rows)})."


def _latest(rows: pl.DataFrame, column: str) -> pl.DataFrame:
    """The rows of the last period that has the most regions; a whole one, if there is any."""
    rows = rows.drop_nulls(column)
    time = ["start"] if "start" in rows.columns else ["year", "week"]
    whole = [~pl.col("partial").any().over(time)] if "partial" in rows.columns else []
    last = rows.sort(*whole, pl.len().over(time), *time).tail(1)
    return rows.join(last, on=time, how="semi")


def _beyond_chance(t: Translator, who: str, indicator: Metric, rows: pl.DataFrame) -> str:
    """The highest excess is most often a small region's chance, so this counts the clear ones."""
    above = rows.filter(pl.col("lower") > indicator.neutral)
    below = rows.filter(pl.col("upper") < indicator.neutral)
    key = "answer.beyond" if above.height or below.height else "answer.within"
    figure = t(key, count=above.height, of=rows.height, below=below.height)
    when = _when(t, rows.row(-1, named=True))
    sentence = _sentence(t, who, when, figure, [_joint_status(t, rows)])
    if above.is_empty():
        return sentence
    row = above.row(-1, named=True)
    value, (interval,) = (
        t.number(row["value"], indicator.format),
        _interval(t, row, indicator.format),
    )
    return f"{sentence} {t('answer.most', name=row['region_name'], value=value, interval=interval)}"


def _sentence(t: Translator, who: str, when: str, figure: str, notes: list[str]) -> str:
    return t("answer.sentence", who=who, when=when, figure=figure, notes="; ".join(notes))


def _figure(t: Translator, indicator: Metric, row: Row, age: int) -> str:
    """An indicator without a phrase of its own is named by its label."""
    key = f"answer.of.{indicator.name}"
    return t(
        key if key in catalogue() else "answer.of.any",
        count=row["value"],
        value=t.number(row["value"], indicator.format),
        label=indicator.label,
        at=t("filter.at_age" if age else "filter.at_birth", age=age).lower(),
    )


def _when(t: Translator, row: Row) -> str:
    """A period's figure has a week where it is that week's, as a life expectancy is."""
    return t(Week(row["year"], row["week"]).label) if "week" in row else _own_days(t, row)


def _own_days(t: Translator, row: Row) -> str:
    return t(Span(row["start"], row["end"]).label)


def _value_notes(t: Translator, indicator: Metric, row: Row) -> list[str]:
    doubted = row["doubt"] and not row.get("unreliable")  # which the status says
    doubts = [t(f"map.doubt.{row['doubt']}")] if doubted else []
    return [*_interval(t, row, indicator.format), _status(t, row), *doubts]


def _interval(t: Translator, row: Row, spec: str, prefix: str = "") -> list[str]:
    if row.get(f"{prefix}lower") is None:
        return []
    level = BASELINES[row["baseline"]].level if row.get("baseline") in BASELINES else _LEVEL
    ends = {end: t.number(row[prefix + end], spec) for end in ("lower", "upper")}
    # Vienna's limits are Poisson's, which most years fall outside.
    key = "answer.narrow_interval" if row.get("baseline") == "vienna" else "answer.interval"
    return [t(key, level=level, **ends)]


def _status(t: Translator, row: Row) -> str:
    marks = [t(f"status.{name}") for name in _MARKS if row.get(name)]
    return ", ".join(marks) or t("status.final")


def _joint_status(t: Translator, rows: pl.DataFrame) -> str:
    return _status(t, {name: rows[name].any() for name in _MARKS if name in rows.columns})
