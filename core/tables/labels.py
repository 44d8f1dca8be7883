"""Columns that name a row's region, period, baseline or status in the reader's language."""

from collections.abc import Iterable, Mapping

import polars as pl

from ..base.i18n import Text, Translator
from ..domain.baselines import BASELINES
from ..domain.columns import as_text, weeks_in_column
from ..domain.quality import statuses
from ..domain.spans import Span
from ..indicators.period_rows import by_period
from ..present.periods import span_name


def with_names(t: Translator, names: Mapping[str, Text], rows: pl.DataFrame) -> pl.DataFrame:
    """Add `region_name` after `region`, from the `names` of the regions by their codes."""
    worded = {code: t(name) for code, name in names.items()}
    column = rows["region"].cast(pl.String).replace(worded).alias("region_name")
    return rows.clone().insert_column(rows.get_column_index("region") + 1, column)


def status_label(t: Translator, rows: pl.DataFrame) -> pl.Expr:
    """Each row's status in words."""
    return unsettled_label(t, rows).fill_null(t("status.final"))


def unsettled_label(t: Translator, rows: pl.DataFrame) -> pl.Expr:
    """Each row's marks in words, or null if it has none. An outlook is never called final."""
    marks = (["partial"] if by_period(rows) else []) + statuses(rows)
    if not marks:
        return pl.lit(None, pl.String)
    words = pl.concat_str(_mark_labels(t, marks), separator=", ", ignore_nulls=True)
    return pl.when(pl.any_horizontal(marks)).then(words)


def modelled_label(t: Translator, rows: pl.DataFrame) -> pl.Expr:
    """The status of deaths from heat and cold, which always begins by saying they are modelled."""
    marks = (["partial"] if "partial" in rows.columns else []) + statuses(rows)
    words = [pl.lit(t("heat.modelled")), *_mark_labels(t, marks)]
    return pl.concat_str(words, separator=", ", ignore_nulls=True)


def baseline_name(t: Translator) -> pl.Expr:
    return pl.col("baseline").replace({name: t(one.label) for name, one in BASELINES.items()})


def baseline_label(t: Translator, rows: pl.DataFrame) -> pl.Expr:
    """Each row's baseline with its reference years, or null in a table that has none."""
    if "reference" not in rows.columns or "baseline" not in rows.columns:
        return pl.lit(None, pl.String)
    return pl.format("{}, {}", baseline_name(t), as_text(rows["reference"]))


def week_labels(t: Translator, column: pl.Series) -> pl.Series:
    """A `WEEK` column in the reader's language."""
    return pl.Series(column.name, [t(week.label) for week in weeks_in_column(column)], pl.String)


def period_names(t: Translator, per: str, rows: pl.DataFrame) -> pl.Series:
    """Each row's month, quarter or year by name, or its dates if it is not a whole one."""
    each = rows.select("start", "end", "partial")
    names = {
        row: span_name(t, "dates" if row[2] else per, Span(*row[:2]))
        for row in each.unique().rows()
    }
    return pl.Series("when", [names[row] for row in each.rows()], pl.String)


def _mark_labels(t: Translator, marks: Iterable[str]) -> list[pl.Expr]:
    return [pl.when(name).then(pl.lit(t(f"status.{name}"))) for name in marks]
