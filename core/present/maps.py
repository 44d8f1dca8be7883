"""What a map says in words: one region's figure, and how far to trust the colours."""

from collections.abc import Collection, Sequence

from ..base.i18n import Text, Translator, say
from ..domain.baselines import DEFAULT_METHOD, Method
from ..domain.columns import Row
from ..indicators import Metric, Options
from .answers import marks_in_words


def region_sentence(t: Translator, row: Row, metric: Metric) -> str:
    """A region's value and interval, the deaths behind an excess, and how sure they are."""
    if row["value"] is None:
        return f"{row['region_name']}: {t('map.no_value')}."
    words = f"{row['region_name']}: {t.number(row['value'], metric.format)}"
    if row.get("lower") is not None:
        ends = {end: t.number(row[end], metric.format) for end in ("lower", "upper")}
        words += f" ({t('map.interval', **ends)})"
    parts = [words]
    if "expected" in row:
        deaths, expected = row["observed" if "observed" in row else "deaths"], row["expected"]
        parts.append(t("maps.behind", deaths=deaths, expected=expected, excess=deaths - expected))
    if marks := marks_in_words(t, row):
        parts.append(marks.capitalize())
    if row["doubt"]:
        parts.append(t(f"map.doubt.{row['doubt']}").capitalize())
    return ". ".join(parts) + "."


def map_notes(
    t: Translator, columns: Collection[str], metric: Metric, method: Method | Options
) -> list[str]:
    """How to read the map of a table that has these columns."""
    notes = [t(metric.meaning), t("maps.steady")]
    if metric.neutral is not None and "lower" not in columns:
        notes.append(t("maps.no_interval"))
    if method == DEFAULT_METHOD and "start" not in columns:
        notes.append(t("maps.front_page"))
    return notes


def incomplete_warning(regions: Sequence[str]) -> Text | None:
    """That the deficits of these regions are probably counts that are still filling up."""
    return say("maps.incomplete", count=len(regions), name=regions[0]) if regions else None
