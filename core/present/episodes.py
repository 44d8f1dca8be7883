"""Episodes one by one in words: those open in a week by what changed, and past ones as events."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..alerts.events import Event
from ..alerts.situation import Situation
from ..alerts.watch import Episode
from ..base.i18n import Translator
from ..domain.ages import parse_ages
from ..domain.weeks import Week
from .answers import about, interval_notes, marks_in_words, with_marks
from .periods import day_name

_MOST_NAMED = 7
"""How many regions one sentence names. It counts the rest."""
_CHANGES = ("new", "continuing", "easing", "untold", "ended")


class Item(NamedTuple):
    """One line of a list, which begins with its `subject` in bold."""

    subject: str
    text: str


def shown_change(situation: Situation) -> str | None:
    """The situation's `change`, but `untold` where no sound count shows that an episode eased."""
    if situation.change == "easing" and not situation.is_told_by_count:
        return "untold"
    return situation.change


def changes(t: Translator, who: str, situation: Situation) -> dict[str, list[Item]]:
    """The episodes that are open or have just ended, under a heading for each kind of change.

    Each list has the place itself, then its age groups, and then its regions, the worst first.
    Its heading says if any of its figures can still change.
    """
    by_age = [part for part in situation.parts if part.series.ages and part.change]
    by_region = [part for part in situation.parts if not part.series.ages and part.change]
    by_region.sort(key=lambda part: -_changed_episode(part).row["excess"])
    subjects = [
        (who, situation),
        *((t("situation.age_group", ages=part.series.ages), part) for part in by_age),
        *((t(part.series.place), part) for part in by_region),
    ]
    listed = {}
    for change in _CHANGES:
        if own := [
            (name, _changed_episode(one)) for name, one in subjects if shown_change(one) == change
        ]:
            heading, rows = t(f"situation.change.{change}"), [episode.row for _, episode in own]
            items = [Item(name, _size(t, episode, situation.week)) for name, episode in own]
            listed[with_marks(t, heading, *rows)] = items
    return listed


def event_item(t: Translator, event: Event, own_ages: str) -> Item:
    """An event's place and dates, its excess, and where else it was felt.

    `own_ages` are the selection's, which every episode has and none needs to repeat.
    """
    first = event.leading[0]
    ages = [t("selection.ages", ages=first.ages)] if first.ages else []
    subject = ", ".join([t(first.place), *ages, t.join(_dates(t, one) for one in event.leading)])
    sizes = []
    for episode in event.leading:
        notes = [*interval_notes(t, episode.row, "+n", "excess_"), marks_in_words(t, episode.row)]
        size = t("events.size", about=about(t, episode.row["excess"]))
        sizes.append(t("situation.marked", text=size, marks="; ".join(filter(None, notes))))
    sentences = [f"{t.join(sizes)}."]
    if event.others:
        where = _where_episodes(t, event.others, own_ages)
        sentences.append(t("events.also", where=where, count=len(event.others)))
    still_open = [episode for episode in event.others if episode.row["ongoing"]]
    if still_open and not event.leading[-1].row["ongoing"]:
        sentences.append(t("events.still_open", where=_where_episodes(t, still_open, own_ages)))
    return Item(subject, " ".join(sentences))


def where_parts(t: Translator, parts: Iterable[Situation]) -> str:
    """`at ages 75-84 and 85+, and in Aragon and Murcia`, with the worst regions first."""
    worst_first = sorted(parts, key=lambda one: -one.episode.row["excess"] if one.episode else 0)
    series = [part.series for part in worst_first]
    ages = [one.ages for one in series if one.ages]
    return _where(t, ages, [t(one.place) for one in series if not one.ages])


def _where_episodes(t: Translator, episodes: Iterable[Episode], own_ages: str) -> str:
    worst_first = sorted(episodes, key=lambda episode: -episode.row["excess"])
    ages = [one.ages for one in worst_first if one.ages != own_ages]
    return _where(t, ages, [t(one.place) for one in worst_first if one.ages == own_ages])


def _where(t: Translator, ages: Sequence[str], places: Sequence[str]) -> str:
    names = list(dict.fromkeys(places))
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [t("situation.where.more", count=len(names) - _MOST_NAMED + 1)]
    at_ages = t("situation.at_ages", ages=sorted(set(ages), key=parse_ages)) if ages else ""
    in_places = t("situation.in_places", places=names) if names else ""
    if at_ages and in_places:
        return t("situation.ages_and_places", ages=at_ages, places=in_places)
    return at_ages or in_places


def _changed_episode(situation: Situation) -> Episode:
    """The episode that a situation's `change` speaks of."""
    episode = situation.episode or situation.episode_before
    assert episode, "only a situation with a change has one"
    return episode


def _size(t: Translator, episode: Episode, week: Week) -> str:
    """An episode's excess and its dates, which end with its last raised week."""
    first, last = episode.start.monday, episode.end.sunday
    return t(
        "situation.change.since" if episode.end == week else "situation.change.between",
        about=about(t, episode.row["excess"]),
        first=day_name(t, first, with_year=first.year != week.sunday.year),
        last=day_name(t, last, with_year=last.year != week.sunday.year),
    )


def _dates(t: Translator, episode: Episode) -> str:
    """An open episode has no last day."""
    first, last, state = episode.start.monday, episode.end.sunday, episode.row["state"]
    return t(
        {"ongoing": "events.since", "over": "events.between", "unknown": "events.unknown"}[state],
        first=day_name(t, first, with_year=state == "ongoing" or first.year != last.year),
        last=day_name(t, last),
    )
