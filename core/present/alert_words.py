"""Episodes for reading."""

from collections.abc import Sequence

import polars as pl

from ..alerts.false_alarms import YEARS_PER_FALSE_EPISODE, false_alarms
from ..base.i18n import Translator
from ..baselines import DEFAULT_METHOD, weekly_excess
from ..domain.quality import STATUS_COLUMNS, statuses
from ..domain.selection import Selection
from ..domain.weeks import Week
from ..query.resolution import resolve
from ..store import Store
from .captions import Caption, caption_for

FORMATS = dict.fromkeys(("observed", "expected"), "n") | {"peak_z": "n1", "excess_share": "+p0"}
FORMATS |= dict.fromkeys(("excess", "excess_lower", "excess_upper"), "+n")


def named(t: Translator, store: Store, selection: Selection, rows: pl.DataFrame) -> pl.DataFrame:
    """Add `region_name`, for the selection's sum and for its regions alike."""
    resolved = resolve(store, selection)
    names = {region.code: region.name for region in resolved.regions} | resolved.names
    name = rows["region"].replace({code: t(text) for code, text in names.items()})
    return rows.clone().insert_column(1, name.alias("region_name"))


def in_words(t: Translator, rows: pl.DataFrame) -> pl.DataFrame:
    """Named episodes with their codes spelled out."""
    state = {True: t("alerts.ongoing"), False: t("alerts.over")}
    return rows.with_columns(
        pl.col("ages").replace("all", t("filter.all_ages")),
        pl.col("start", "end", "peak").str.replace("-W", t("chart.week_mark")),
        pl.col("ongoing").replace_strict(state, return_dtype=pl.String),
    ).drop("region", "baseline")


def standing(t: Translator, rows: pl.DataFrame) -> str:
    """One sentence on which of the named episodes are still going on."""
    ongoing = rows.filter("ongoing").select("region_name", "ages").rows()
    if not ongoing:
        return t("alerts.none_ongoing")
    names = [name if ages == "all" else f"{name} ({ages})" for name, ages in ongoing]
    listed = names if len(names) <= 6 else [*names[:5], t("alerts.more", count=len(names) - 5)]
    return t("alerts.some_ongoing", count=len(names), names=listed)


def by_chance(t: Translator, store: Store, selection: Selection, weeks: Sequence[Week]) -> str:
    """How many false episodes to expect in the weeks that were searched."""
    series, expected = false_alarms(store, selection, weeks)
    words = t("alerts.about_false" if expected >= 0.1 else "alerts.hardly_false", number=expected)
    return t("alerts.by_chance", count=series, expected=words, years=YEARS_PER_FALSE_EPISODE)


def last_baseline(store: Store, selection: Selection, last: Week) -> pl.DataFrame:
    """The last year's weeks up to `last`, which say what the latest grades rest on."""
    return weekly_excess(store, selection, last.year).filter(pl.col("week") <= last.week)


def describe(
    t: Translator, store: Store, selection: Selection, rows: pl.DataFrame, last: Week, when: str
) -> Caption:
    """The caption of some episodes, with the population behind the last year's baseline."""
    weeks = last_baseline(store, selection, last)
    basis = weeks.drop(STATUS_COLUMNS).with_columns(
        pl.lit(True).alias(name) for name in statuses(rows)
    )
    baseline = t(DEFAULT_METHOD.baseline.label)
    return caption_for(t, store, selection, t("alerts.episodes"), basis, when, baseline)
