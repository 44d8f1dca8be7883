"""The situation of a place in words: a headline, and the sentences that follow it.

They say whether anything is unusual, since when and by how much, at what ages and where, and what
changed since the week before.
"""

import datetime as dt
from dataclasses import dataclass

from ..alerts.situation import Situation
from ..base.i18n import Translator
from ..domain.baselines import DEFAULT_METHOD
from ..domain.columns import ReferencesUsed, Row
from .answers import about, with_marks
from .baselines import baseline_settings
from .episodes import shown_change, where_parts
from .periods import day_name, week_name


@dataclass(frozen=True)
class Verdict:
    situation: Situation
    headline: str
    size: str
    """The first sentence: since when and by how much, or why that is not known."""
    details: str
    """What changed since the week before, and at what ages and where episodes are open."""
    figures: str
    """The week's count and its expected range, and the baseline."""
    caution: str
    """The interval of an open episode's excess, and that the count may still rise if it may."""

    @property
    def sentences(self) -> str:
        return f"{self.size} {self.details}".strip()


@dataclass(frozen=True)
class _Telling:
    """A situation, told as the present or as the past."""

    t: Translator
    situation: Situation
    is_current: bool

    def tensed(self, key: str) -> str:
        return key if self.is_current else f"{key}_then"

    def day(self, day: dt.date) -> str:
        """A day of another year than the week's has its own. The headline has that of the week."""
        return day_name(self.t, day, with_year=day.year != self.situation.week.sunday.year)

    @property
    def week(self) -> str:
        return week_name(self.t, self.situation.week, with_year=False)


def verdict(t: Translator, who: str, situation: Situation, *, is_current: bool) -> Verdict:
    """Unless the week `is_current`, the headline names it, so that it cannot pass for news."""
    telling, row = _Telling(t, situation, is_current), situation.graded
    figures = [t("situation.range", count=row["observed"], **row)] if row else []
    episode = situation.episode if row else None  # else the sentences do not give its excess
    cautions = [t("situation.interval", **episode.row)] if episode else []
    if row and _may_rise(row):
        cautions.append(t("situation.may_rise"))
    if row:
        settings = baseline_settings(t, DEFAULT_METHOD, ReferencesUsed([row["reference"]]))
        figures.append(t("basis.baseline", settings=settings))
    return Verdict(
        situation,
        _headline(telling, who),
        _size(telling),
        " ".join(filter(None, [_news(telling), _where(telling), _stopped(telling)])),
        " ".join(figures),
        " ".join(cautions),
    )


def _headline(telling: _Telling, who: str) -> str:
    t, situation = telling.t, telling.situation
    if situation.graded is None:
        key = "unknown"
    elif situation.episode:
        key = telling.tensed("open" if situation.change == "easing" else "rising")
    elif situation.kind == "incomplete":
        key = telling.tensed("incomplete")
    elif situation.kind == "normal" and not situation.is_all_clear:
        key = "within_overall"
    else:
        key = situation.graded["grade"]
    words = t(f"situation.headline.{key}", place=who)
    if telling.is_current:
        return words
    return t("situation.dated", text=words, week=week_name(t, situation.week))


def _size(telling: _Telling) -> str:
    """Since when and by how much: the open episode's excess, or else the week's own count."""
    t, situation = telling.t, telling.situation
    row, episode = situation.graded, situation.episode
    if row is None:
        reason = t(situation.series.why_unjudged or "")
        if episode is None:
            return reason
        first, last = telling.day(episode.start.monday), telling.day(episode.as_of.sunday)
        return f"{reason} {t('situation.size.stopped', first=first, last=last)}."
    if episode:
        key = "so_far" if telling.is_current else "by_then"
        words = t(
            f"situation.size.{key if episode.end == situation.week else 'between'}",
            first=telling.day(episode.start.monday),
            last=telling.day(episode.end.sunday),
            about=about(t, episode.row["excess"]),
        )
        return f"{with_marks(t, words, episode.row, row)}."
    key = {"high": "more", "low": "fewer", "normal": "within"}.get(situation.kind, "incomplete")
    gap = abs(round(row["observed"]) - round(row["expected"]))  # so that the figures add up
    words = t(
        f"situation.size.{key}",
        when=telling.week,
        about=about(t, gap),
        count=row["observed"],
        **row,
    )
    return f"{with_marks(t, words, row)}."


def _where(telling: _Telling) -> str:
    """Which age groups and regions have an episode open, and which could not be judged."""
    t, situation = telling.t, telling.situation
    judged = [part for part in situation.parts if part.kind != "unknown"]
    opened, unjudged = [part for part in judged if part.episode], situation.unjudged_parts
    if opened:
        key = telling.tensed("situation.where.open")
        words = t(key, where=where_parts(t, opened), count=len(opened))
    elif judged:
        kinds = {"ages" if part.series.ages else "regions" for part in judged}
        part = t(f"situation.where.{kinds.pop() if len(kinds) == 1 else 'both'}")
        words = t(telling.tensed("situation.where.none"), part=part)
        words = t("situation.where.of_judged", text=words) if unjudged else words
    elif unjudged and situation.kind != "unknown":
        return f"{t('situation.where.unjudged', where=where_parts(t, unjudged))}."
    else:
        return ""
    if unjudged:
        words = t("situation.where.but_unjudged", text=words, where=where_parts(t, unjudged))
    return f"{words}."


def _stopped(telling: _Telling) -> str:
    """Which of the parts that could not be judged had an episode open when their data stopped."""
    t, stopped = telling.t, [part for part in telling.situation.unjudged_parts if part.episode]
    if not stopped:
        return ""
    return t("situation.where.stopped", where=where_parts(t, stopped), count=len(stopped))


def _news(telling: _Telling) -> str:
    """What became of the place's own episode, and where else one appeared or ended."""
    t, situation = telling.t, telling.situation
    clauses, before = [], situation.episode_before
    if situation.kind != "unknown" and (change := shown_change(situation)):
        first = telling.day(before.start.monday) if before else ""
        clauses.append(t(f"situation.news.{change}", first=first))
    for change in ("new", "ended"):
        if parts := [part for part in situation.parts if part.change == change]:
            key, where = f"situation.news.{change}_parts", where_parts(t, parts)
            clauses.append(t(key, where=where, count=len(parts)))
    if not clauses and not situation.is_told_by_count:
        return ""
    # Otherwise the headline or the first sentence has named the week.
    is_unnamed = telling.is_current and situation.kind in ("episode", "unknown")
    when = telling.week if is_unnamed else t("situation.news.that_week")
    news = "; ".join(clauses) or t("situation.news.none")
    return t("situation.news.sentence", when=when, clauses=news)


def _may_rise(row: Row) -> bool:
    """Whether the count is provisional, or so recent and low that it is probably still filling."""
    is_low = round(row["observed"]) < round(row["expected"])
    return bool(row["provisional"] or (row["recent"] and (is_low or row["estimated"])))
