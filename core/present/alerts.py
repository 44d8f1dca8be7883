"""Episodes in words, together with the series that could not be judged."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..alerts.watch import YEARS_PER_FALSE_EPISODE, Episode, Watch, WatchedSeries
from ..base.i18n import Text, Translator
from ..domain.baselines import DEFAULT_METHOD
from ..domain.weeks import Week
from ..findings.basis import Basis
from .captions import Caption, caption_for

EPISODE_FORMATS = dict.fromkeys(("observed", "expected"), "n") | {
    "peak_z": "n1",
    "excess_share": "+p0",
}
EPISODE_FORMATS |= dict.fromkeys(("excess", "excess_lower", "excess_upper"), "+n")
_MOST_NAMED = 6
"""How many ongoing episodes one sentence names. It counts the rest."""


def ongoing_sentence(t: Translator, watch: Watch) -> str:
    """Which episodes are going on. An all-clear speaks only of the series that were judged."""
    unjudged = len(watch.unjudged)
    judged = len(watch.series) - unjudged
    if names := [_ongoing_name(t, episode, watch.weeks[-1]) for episode in watch.ongoing]:
        count = len(names)
        if count > _MOST_NAMED:
            names[_MOST_NAMED - 1 :] = [t("alerts.more", count=count - _MOST_NAMED + 1)]
        finding = t("alerts.some_ongoing", count=count, names="; ".join(names))
    elif not judged:
        return t("alerts.end_unknown")
    else:
        finding = t("alerts.none_in_judged" if unjudged else "alerts.none_ongoing", count=judged)
    return f"{finding} {t('alerts.unjudged', count=unjudged)}" if unjudged else finding


def blind_spots(t: Translator, watched: Sequence[WatchedSeries], last: Week) -> list[str]:
    """Name every series whose `last` week is unknown or incomplete, with a line for each reason."""
    by_reason: dict[Text, list[WatchedSeries]] = defaultdict(list)
    whole_places = {one.place for one in watched if one.why_unjudged and not one.ages}
    for one in watched:
        if one.why_unjudged and not (one.ages and one.place in whole_places):
            by_reason[one.why_unjudged].append(one)
    lines = [
        t("alerts.not_judged", names=_series_names(t, series), reason=reason)
        for reason, series in by_reason.items()
    ]
    if incomplete := [one for one in watched if one.incomplete]:
        lines.append(t("alerts.filling", names=_series_names(t, incomplete), week=last))
    return lines


def by_chance(t: Translator, watch: Watch) -> str:
    """How many false episodes to expect in the weeks that were judged; nothing if none was."""
    expected, series = watch.false_episodes, sum(one.judged_weeks > 0 for one in watch.series)
    if not series:
        return ""
    words = t("alerts.about_false" if expected >= 0.1 else "alerts.hardly_false", number=expected)
    return t("alerts.by_chance", count=series, expected=words, years=YEARS_PER_FALSE_EPISODE)


def episodes_caption(t: Translator, basis: Basis, when: str) -> Caption:
    return caption_for(t, basis, t("alerts.episodes"), when, t(DEFAULT_METHOD.baseline.label))


def with_blind_spots(t: Translator, caption: Caption, watch: Watch) -> Caption:
    """The caption for a file, which must itself say what its episodes leave out."""
    lines = blind_spots(t, watch.series, watch.weeks[-1])
    return replace(caption, warnings=(*caption.warnings, *lines))


def _ongoing_name(t: Translator, episode: Episode, last: Week) -> str:
    """The place, with the episode's ages, and its last judged week if that is not the `last`."""
    details = [episode.ages] if episode.ages else []
    if episode.as_of != last:
        details.append(t("alerts.as_of", week=episode.as_of))
    return f"{t(episode.place)} ({', '.join(details)})" if details else t(episode.place)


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
