"""A summer's deaths from heat, or a winter's from cold, in words."""

from typing import Any, NamedTuple

import polars as pl

from ..base.i18n import Translator, say
from ..domain.baselines import DEFAULT_METHOD
from ..domain.columns import weeks_in_column
from ..domain.quality import statuses
from ..domain.weeks import Week
from ..indicators import Metric
from ..temperature.seasons import Season
from .captions import baseline_label

SIDES = {"summer": "heat", "winter": "cold"}
"""The column that each season is read for."""


class Answer(NamedTuple):
    headline: str
    detail: str


def season_years(season: Season) -> str:
    """`2022`, or `2021-22` for one that runs into the next year."""
    last = season.weeks[-1].year
    return str(last) if last == season.year else f"{season.year}-{last % 100:02}"


def days(t: Translator, rows: pl.DataFrame) -> str:
    """From the first day to the last of rows by week, or of sums from a `first_week`."""
    weeks = [Week(*week) for week in rows.select("year", "week").rows()]
    weeks += weeks_in_column(rows["first_week"]) if "first_week" in rows.columns else []
    return t("heat.days", first=min(weeks).monday, last=max(weeks).sunday)


def answer(t: Translator, season: Season, total: pl.DataFrame, place: str) -> Answer:
    """From the season's one row of `season_deaths`."""
    row, side = total.row(0, named=True), SIDES[season.name]
    extent, last = "so_far" if row["partial"] else "whole", Week(row["year"], row["week"]).sunday
    when = t(f"heat.{extent}.{season.name}", years=season_years(season), last=t.day(last))
    words = {"place": place, "cause": t(f"heat.cause.{side}"), "when": when}
    if row[side] is None:
        return Answer(t("heat.answer.gap", **words), "")
    if row[f"{side}_lower"] == row[f"{side}_upper"] == 0:
        kind, parts = "none", []
    else:
        kind = "clear" if row[f"{side}_lower"] > 0 else "unclear"
        parts = _shares(t, row, side) if kind == "clear" else []
    if row["excess"] is not None:
        parts.append(t("heat.answer.excess", **_figures(row, "excess")))
    if side == "cold":
        parts.append(t("heat.answer.influenza"))
    headline = t(f"heat.answer.{kind}", count=round(row[side]), **words, **_figures(row, side))
    return Answer(headline, " ".join(parts))


def baseline_notes(t: Translator, rows: pl.DataFrame) -> list[str]:
    """What the rows' excess is measured against, with the years if they all have the same."""
    labels = rows.select(baseline_label(t, rows)).to_series().drop_nulls().unique()
    if labels.is_empty():
        return []
    against = labels.item() if len(labels) == 1 else t(DEFAULT_METHOD.baseline.label)
    return [t("heat.answer.baseline", against=against)]


def curve_sentence(t: Translator, curve: pl.DataFrame) -> str:
    """Where the risk is least, and where cold, heat and their extremes begin."""
    row = curve.row(0, named=True)
    return f"{t('heat.curve.least', **row)} {t('heat.curve.extremes', **row)}"


def modelled_status(t: Translator, rows: pl.DataFrame) -> pl.Expr:
    """Each row's status in words. An estimate is never called final."""
    marks = ["partial"] * ("partial" in rows.columns) + statuses(rows)
    present = (pl.when(name).then(pl.lit(t(f"status.{name}"))) for name in marks)
    return pl.concat_str(pl.lit(t("heat.modelled")), *present, separator=", ", ignore_nulls=True)


def rate_metric(side: str) -> Metric:
    """Deaths from heat or from cold per 100,000, as the maps take an indicator."""
    label, unit, meaning = say(f"heat.map.{side}"), say("heat.map.unit"), say("heat.map.crude")
    return Metric(f"{side}-rate", label, unit, meaning, "n1")


def _shares(t: Translator, row: dict[str, Any], side: str) -> list[str]:
    extreme, cause = _figures(row, f"extreme_{side}"), t(f"heat.cause.{side}")
    kind = "no_extreme" if extreme["lower"] == extreme["upper"] == 0 else "extreme"
    parts = [t(f"heat.answer.{kind}", cause=cause, **extreme)]
    if row["deaths"]:  # the estimate also draws on the three weeks that follow
        parts.insert(0, t("heat.answer.share", share=row[side] / row["deaths"], all=row["deaths"]))
    return parts


def _figures(row: dict[str, Any], name: str) -> dict[str, float]:
    return {"deaths": row[name], "lower": row[f"{name}_lower"], "upper": row[f"{name}_upper"]}
