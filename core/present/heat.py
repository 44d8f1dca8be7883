"""Deaths from heat and cold in words, and what must be said with them."""

from dataclasses import replace
from typing import NamedTuple

from ..base.i18n import Text, Translator, say
from ..domain.baselines import DEFAULT_METHOD
from ..domain.columns import ReferencesUsed, Row, format_reference
from ..domain.periods import format_numbers
from ..domain.spans import Span
from ..domain.weeks import Week
from ..findings.heat import HeatCaveats, HeatInEpisode
from ..indicators import Metric
from ..temperature.seasons import Season
from .answers import marks_in_words
from .captions import Caption
from .temperatures import filled_notes, model_credits

SIDES = {"summer": "heat", "winter": "cold"}
"""The column that each season is read for."""


class SeasonAnswer(NamedTuple):
    headline: str
    detail: str


def season_years(season: Season) -> str:
    """`2022`, or `2021-22` for one that runs into the next year."""
    last = season.weeks[-1].year
    return str(last) if last == season.year else f"{season.year}-{last % 100:02}"


def days_in_words(t: Translator, days: Span) -> str:
    return t("heat.days", first=days.start, last=days.end)


def modelled_status(t: Translator, row: Row) -> str:
    """The status of an estimate, which is never called final."""
    return ", ".join(filter(None, [t("heat.modelled"), marks_in_words(t, row)]))


def season_answer(t: Translator, season: Season, row: Row, place: str) -> SeasonAnswer:
    """A season's deaths from heat or from cold, from its row of `season_deaths`."""
    side = SIDES[season.name]
    extent, last = "so_far" if row["partial"] else "whole", Week(row["year"], row["week"]).sunday
    when = t(f"heat.{extent}.{season.name}", years=season_years(season), last=t.day(last))
    words = {"place": place, "cause": t(f"heat.cause.{side}"), "when": when}
    if row[side] is None:
        return SeasonAnswer(t("heat.answer.gap", **words), "")
    if row[f"{side}_lower"] == row[f"{side}_upper"] == 0:
        kind, parts = "none", []
    else:
        kind = "clear" if row[f"{side}_lower"] > 0 else "unclear"
        parts = _shares(t, row, side) if kind == "clear" else []
    if row["excess"] is not None:
        parts.append(t("heat.answer.excess", **_with_limits(row, "excess")))
    if side == "cold":
        parts.append(t("heat.answer.influenza"))
    headline = t(f"heat.answer.{kind}", count=round(row[side]), **words, **_with_limits(row, side))
    return SeasonAnswer(headline, " ".join(parts))


def baseline_notes(t: Translator, reference: ReferencesUsed) -> list[str]:
    """What the all-cause excess is measured against, with the years if all rows have the same."""
    if not reference.distinct:
        return []
    against = t(DEFAULT_METHOD.baseline.label)
    if len(reference.distinct) == 1:
        against = f"{against}, {format_reference(reference.distinct[0])}"
    return [t("heat.answer.baseline", against=against)]


def heat_notes(caveats: HeatCaveats) -> list[Text]:
    """That the figures are a model's, which comes first, and whatever weakens some of them."""
    notes = [say("temperature.note.modelled", years=format_numbers(caveats.fit_years))]
    notes += model_credits(caveats.temperature_sources)
    if caveats.has_unpooled_curve:
        notes.append(say("temperature.note.unpooled"))
    if caveats.with_borrowed_curve:
        notes.append(say("temperature.note.borrowed", regions=caveats.with_borrowed_curve))
    if caveats.without_curve:
        notes.append(say("temperature.note.no_curve", regions=caveats.without_curve))
    notes += [say(f"temperature.note.{weakness}") for weakness in caveats.weaknesses]
    notes += filled_notes(caveats.filled_days)
    if caveats.has_gaps:
        notes.append(say("temperature.note.gaps"))
    if caveats.in_pandemic:
        notes.append(say("temperature.note.pandemic"))
    return notes


def with_heat_notes(t: Translator, caption: Caption, caveats: HeatCaveats) -> Caption:
    return replace(caption, source=" ".join([*map(t, heat_notes(caveats)), caption.source]))


def heat_in_episode_line(t: Translator, found: HeatInEpisode) -> str:
    """How much of an episode's excess the heat explains."""
    first, last, excess, heat, filled_days = found
    kind = "little" if heat.lower <= 0 else "all" if heat.deaths >= excess else "part"
    figures = heat._asdict() | {"excess": excess, "first": first, "last": last}
    sentences = [say(f"temperature.episode.{kind}", share=heat.deaths / excess, **figures)]
    sentences += filled_notes(filled_days)
    if heat.later_weeks_missing:
        sentences.append(say("temperature.episode.early"))
    return " ".join(map(t, sentences))


def curve_sentence(t: Translator, row: Row) -> str:
    """Where the risk is least, and where the extremes begin, from any row of a curve."""
    return f"{t('heat.curve.least', **row)} {t('heat.curve.extremes', **row)}"


def rate_metric(side: str) -> Metric:
    """Deaths from heat or from cold per 100,000, as the maps take an indicator."""
    label, unit, meaning = say(f"heat.map.{side}"), say("heat.map.unit"), say("heat.map.crude")
    return Metric(f"{side}-rate", label, unit, meaning, "n1")


def _shares(t: Translator, row: Row, side: str) -> list[str]:
    """The estimate's share of all deaths, and how much of it came in extreme weeks."""
    extreme, cause = _with_limits(row, f"extreme_{side}"), t(f"heat.cause.{side}")
    kind = "no_extreme" if extreme["lower"] == extreme["upper"] == 0 else "extreme"
    parts = [t(f"heat.answer.{kind}", cause=cause, **extreme)]
    if row["deaths"]:  # the estimate also draws on the three weeks that follow
        parts.insert(0, t("heat.answer.share", share=row[side] / row["deaths"], all=row["deaths"]))
    return parts


def _with_limits(row: Row, name: str) -> dict[str, float]:
    return {"deaths": row[name], "lower": row[f"{name}_lower"], "upper": row[f"{name}_upper"]}
