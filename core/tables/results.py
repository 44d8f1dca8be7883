"""Particular results, arranged for a page's table, a chart or the bulletin."""

from collections.abc import Sequence

import polars as pl

from ..base.i18n import Translator
from ..domain.columns import weeks_in_column
from ..domain.selection import SEXES
from ..domain.weeks import Week
from .labels import baseline_name, modelled_label, week_labels

_OUTLOOK_COLUMNS = {
    "value": "outlook",
    "lower": "outlook_lower",
    "upper": "outlook_upper",
    "temperature_used": "outlook_temperature",
    "admissions_used": "outlook_admissions",
}


def heat_columns(t: Translator, rows: pl.DataFrame, shown: Sequence[str]) -> pl.DataFrame:
    """Some columns of a table of heat and cold, and its status."""
    return rows.select(*shown, status=modelled_label(t, rows))


def episodes_in_words(t: Translator, rows: pl.DataFrame, last: Week) -> pl.DataFrame:
    """Named episodes with their codes spelled out. Only one that is over has an end.

    `last` is the last week that was searched.
    """
    states = [
        t("alerts.ongoing_as_of", week=as_of)
        if state == "ongoing" and as_of != last
        else t(f"alerts.{state}")
        for state, as_of in zip(rows["state"], weeks_in_column(rows["as_of"]), strict=True)
    ]
    return rows.with_columns(
        pl.col("ages").replace("all", t("filter.all_ages")),
        *(week_labels(t, rows[name]) for name in ("start", "peak")),
        end=pl.when(state="over").then(week_labels(t, rows["end"])),
        ongoing=pl.Series(states, dtype=pl.String),
    ).drop("region", "baseline", "state", "as_of")


def by_sex_in_words(t: Translator, rows: pl.DataFrame) -> pl.DataFrame:
    """The rows of `by_sex` with their sexes and parts spelled out."""
    return rows.with_columns(
        pl.col("sex").replace({sex: t(f"sex.{sex}") for sex in SEXES}),
        pl.col("part").replace({part: t(f"excess.part.{part}") for part in rows["part"]}),
    )


def named_by_baseline(t: Translator, rows: pl.DataFrame) -> pl.DataFrame:
    """Rows for a ranking of the baselines, which takes their names from `region_name`."""
    return rows.with_columns(region_name=baseline_name(t))


def backtest_ranking(t: Translator, scores: pl.DataFrame) -> pl.DataFrame:
    """A backtest's rows for a ranking, with the weekly error as a share in `value`."""
    return named_by_baseline(t, scores).with_columns(value=pl.col("weekly_error") / 100)


def counts_with_outlook(counts: pl.DataFrame, rows: pl.DataFrame) -> pl.DataFrame:
    """The outlook's weeks after the counted ones, with its figures in last columns of their own."""
    if rows.is_empty():
        return counts
    rows = rows.drop("horizon", "last_reported", "temperature_source").rename(_OUTLOOK_COLUMNS)
    return pl.concat([counts, rows], how="diagonal_relaxed")


def coefficients_in_words(
    t: Translator, coefficients: pl.DataFrame, order: Sequence[str]
) -> pl.DataFrame:
    """These countries' rows of K in this order, with K written as `1.152e-08`."""
    rows = pl.DataFrame({"country": order}).join(
        coefficients, "country", maintain_order="left_right"
    )
    parts = (f"{k:.3e}".partition("e") for k in rows["k"])
    written = [f"{t.number(float(digits), 'n3')}e{power}" for digits, _, power in parts]
    return rows.with_columns(k=pl.when(k=0).then(pl.lit("0")).otherwise(pl.Series(written)))


def left_out_first(countries: pl.DataFrame) -> pl.DataFrame:
    """The epidemic model's list of countries, beginning with those that it leaves out."""
    return countries.sort(pl.col("left_out").is_null(), maintain_order=True)
