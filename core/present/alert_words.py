"""Episodes for reading."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import polars as pl

from ..alerts.watch import YEARS_PER_FALSE_EPISODE, Watch, WatchedSeries
from ..base.i18n import Text, Translator
from ..baselines.comparison import compare_allowing_gaps
from ..baselines.loading import baseline_provenance
from ..baselines.tables import weekly_table
from ..domain.baselines import DEFAULT_METHOD
from ..domain.quality import STATUS_COLUMNS, statuses
from ..domain.selection import Selection
from ..domain.weeks import Week
from ..query.resolution import resolve
from ..store import Store
from .captions import Caption, caption_for, week_labels

FORMATS = dict.fromkeys(("observed", "expected"), "n") | {"peak_z": "n1", "excess_share": "+p0"}
FORMATS |= dict.fromkeys(("excess", "excess_lower", "excess_upper"), "+n")
_MOST_NAMED = 6


def named(t: Translator, store: Store, selection: Selection, rows: pl.DataFrame) -> pl.DataFrame:
    """Add `region_name`, for the selection's sum and for its regions alike."""
    resolved = resolve(store, selection)
    names = {region.code: region.name for region in resolved.regions} | resolved.names
    name = rows["region"].replace({code: t(text) for code, text in names.items()})
    return rows.clone().insert_column(1, name.alias("region_name"))


def in_words(t: Translator, rows: pl.DataFrame, last: Week) -> pl.DataFrame:
    """Named episodes with their codes spelled out. `last` is the last week that was searched."""
    states = [
        t("alerts.ongoing_as_of", week=Week(**as_of))
        if state == "ongoing" and Week(**as_of) != last
        else t(f"alerts.{state}")
        for state, as_of in rows.select("state", "as_of").rows()
    ]
    return rows.with_columns(
        pl.col("ages").replace("all", t("filter.all_ages")),
        *(week_labels(t, rows[name]) for name in ("start", "end", "peak")),
        ongoing=pl.Series(states, dtype=pl.String),
    ).drop("region", "baseline", "state", "as_of")


def standing(t: Translator, store: Store, selection: Selection, watch: Watch) -> str:
    """Which episodes are going on. An all-clear speaks only of the series that were judged."""
    ongoing = named(t, store, selection, watch.episodes.filter("ongoing"))
    unjudged = len(watch.unjudged)
    judged = len(watch.series) - unjudged
    if names := [_ongoing_name(t, row, watch.weeks[-1]) for row in ongoing.to_dicts()]:
        count = len(names)
        if count > _MOST_NAMED:
            names[_MOST_NAMED - 1 :] = [t("alerts.more", count=count - _MOST_NAMED + 1)]
        finding = t("alerts.some_ongoing", count=count, names="; ".join(names))
    elif not judged:
        return t("alerts.end_unknown")
    else:
        finding = t("alerts.none_in_judged" if unjudged else "alerts.none_ongoing", count=judged)
    return f"{finding} {t('alerts.unjudged', count=unjudged)}" if unjudged else finding


def blind_spots(t: Translator, watch: Watch) -> list[str]:
    """Name every series whose last week is unknown or incomplete, with a line for each reason."""
    by_reason: dict[Text, list[WatchedSeries]] = defaultdict(list)
    whole_places = {one.place for one in watch.unjudged if not one.ages}
    for one in watch.series:
        if one.why_unjudged and not (one.ages and one.place in whole_places):
            by_reason[one.why_unjudged].append(one)
    lines = [
        t("alerts.not_judged", names=_series_names(t, series), reason=reason)
        for reason, series in by_reason.items()
    ]
    if incomplete := [one for one in watch.series if one.incomplete]:
        lines.append(t("alerts.filling", names=_series_names(t, incomplete), week=watch.weeks[-1]))
    return lines


def by_chance(t: Translator, watch: Watch) -> str:
    """How many false episodes to expect in the weeks that were judged; nothing if none was."""
    expected, series = watch.false_episodes, sum(one.judged_weeks > 0 for one in watch.series)
    if not series:
        return ""
    words = t("alerts.about_false" if expected >= 0.1 else "alerts.hardly_false", number=expected)
    return t("alerts.by_chance", count=series, expected=words, years=YEARS_PER_FALSE_EPISODE)


def last_baseline(store: Store, selection: Selection, last: Week) -> pl.DataFrame:
    """The last year's weeks up to `last`, which say what the latest grades rest on.

    They have no expected deaths where only some of the selection's parts could be judged.
    """
    weeks = compare_allowing_gaps(store, selection, [last.year], DEFAULT_METHOD)[: last.week]
    return weekly_table(
        weeks, DEFAULT_METHOD, baseline_provenance(store, selection, DEFAULT_METHOD)
    )


def describe(t: Translator, store: Store, selection: Selection, watch: Watch, when: str) -> Caption:
    """The caption of the episodes, with the population behind the last year's baseline."""
    weeks = last_baseline(store, selection, watch.weeks[-1])
    basis = weeks.drop(STATUS_COLUMNS).with_columns(
        pl.lit(True).alias(name) for name in statuses(watch.episodes)
    )
    baseline = t(DEFAULT_METHOD.baseline.label)
    return caption_for(t, store, selection, t("alerts.episodes"), basis, when, baseline)


def with_blind_spots(t: Translator, caption: Caption, watch: Watch) -> Caption:
    """The caption for a file, which must itself say what its episodes leave out."""
    return replace(caption, warnings=(*caption.warnings, *blind_spots(t, watch)))


def _ongoing_name(t: Translator, episode: dict[str, Any], last: Week) -> str:
    details = [episode["ages"]] if episode["ages"] != "all" else []
    if (as_of := Week(**episode["as_of"])) != last:
        details.append(t("alerts.as_of", week=as_of))
    return (
        f"{episode['region_name']} ({', '.join(details)})"
        if details
        else str(episode["region_name"])
    )


def _series_names(t: Translator, series: Iterable[WatchedSeries]) -> str:
    """Each place once, as in `Albania; Greece; France and Italy at ages 75-84 and 85+`."""
    ages_of: dict[str, list[str]] = defaultdict(list)
    for one in series:
        ages_of[t(one.place)].append(one.ages)
    whole = [place for place, ages in ages_of.items() if "" in ages]
    places_at: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for place, ages in ages_of.items():
        if place not in whole:
            places_at[tuple(ages)].append(place)
    by_age = (
        t("alerts.at_ages", places=places, ages=list(ages)) for ages, places in places_at.items()
    )
    return "; ".join([*whole, *by_age])
