"""What a map says in words: one region's figure, and how far to trust the colours."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from ..alerts.situation import Situation
from ..base.i18n import Text, Translator
from ..domain.columns import Row
from ..domain.weeks import Week
from ..indicators import Metric
from .answers import marks_in_words
from .region_situations import situation_label


def region_sentence(t: Translator, row: Row, metric: Metric) -> str:
    """A region's value and interval, the deaths behind an excess, and how sure they are."""
    verdict = situation_label(t, row) if "situation" in row else ""
    if row["value"] is None:
        return f"{row['region_name']}: {verdict or t('map.no_value')}."
    words = f"{row['region_name']}: {t.number(row['value'], metric.format)}"
    if verdict:
        words += f" ({verdict})"
    elif row.get("lower") is not None:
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


def map_notes(t: Translator, columns: Collection[str], metric: Metric) -> list[str]:
    """How to read the map of a table that has these columns."""
    notes = [t(metric.meaning), t("maps.steady")]
    if "situation" in columns:
        notes.append(t("situation.range_is"))
    elif metric.neutral is not None and "lower" not in columns:
        notes.append(t("maps.no_interval"))
    return notes


def newer_note(t: Translator, newer: Sequence[Situation]) -> str:
    """Which regions have later weeks than the map, and whether they have an episode open."""
    by_week: dict[Week, list[Text]] = defaultdict(list)
    for one in newer:
        by_week[one.week].append(one.series.place)
    names = [
        t("situation.newer.until", places=places, day=week.sunday)
        for week, places in by_week.items()
    ]
    opened = [one.series.place for one in newer if one.episode]
    untold = [one.series.place for one in newer if not (one.episode or one.is_told_by_count)]
    sentences = [t("situation.newer.names", names="; ".join(names))]
    if opened:
        sentences.append(t("situation.newer.open", names=opened))
    if untold:
        sentences.append(t("situation.newer.untold", names=untold))
    if not opened and not untold:
        sentences.append(t("situation.newer.none"))
    return " ".join(sentences)
