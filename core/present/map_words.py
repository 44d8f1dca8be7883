"""What a map says in words: one region's figure, and how far to trust the colours."""

import polars as pl

from ..alerts.grades import FILLING_WEEKS
from ..base.i18n import Text, Translator, say
from ..domain.baselines import DEFAULT_METHOD, Method
from ..domain.weeks import Week
from ..indicators import Metric, Options
from .captions import status_label


def region_sentence(t: Translator, rows: pl.DataFrame, metric: Metric, region: str) -> str:
    """The region's value and interval, and the deaths behind an excess. Empty if it has no row."""
    own = rows.with_columns(status=status_label(t, rows)).filter(region=region)
    if own.is_empty():
        return ""
    row = own.row(0, named=True)
    if row["value"] is None:
        return f"{row['region_name']}: {t('map.no_value')}."
    words = f"{row['region_name']}: {t.number(row['value'], metric.format)}"
    if row.get("lower") is not None:
        ends = {end: t.number(row[end], metric.format) for end in ("lower", "upper")}
        words += f" ({t('map.interval', **ends)})"
    parts = [words]
    if "expected" in row:
        deaths, expected = row.get("observed", row.get("deaths")), row["expected"]
        parts.append(t("maps.behind", deaths=deaths, expected=expected, excess=deaths - expected))
    if row["status"] != t("status.final"):
        parts.append(row["status"].capitalize())
    if row["doubt"]:
        parts.append(t(f"map.doubt.{row['doubt']}").capitalize())
    return ". ".join(parts) + "."


def reading_notes(
    t: Translator, rows: pl.DataFrame, metric: Metric, method: Method | Options
) -> list[str]:
    notes = [t(metric.meaning), t("maps.steady")]
    if metric.neutral is not None and "lower" not in rows.columns:
        notes.append(t("maps.no_interval"))
    if method == DEFAULT_METHOD and "start" not in rows.columns:
        notes.append(t("maps.front_page"))
    return notes


def incomplete_warning(rows: pl.DataFrame, first: Week, latest: Week) -> Text | None:
    """For a deficit in a period that lies wholly in the weeks that are still filling up."""
    if first <= latest.plus(-FILLING_WEEKS) or not {"expected", "upper"} <= set(rows.columns):
        return None
    low = rows.filter(pl.col("upper") < 0)["region_name"].to_list()
    return say("maps.incomplete", count=len(low), name=low[0]) if low else None
