"""Situations as the table of the command `situation`, of `core.api` and of a snapshot."""

from collections.abc import Iterable

import polars as pl

from ..alerts.situation import Situation
from ..base.i18n import Translator
from ..domain.baselines import DEFAULT_METHOD
from ..domain.columns import REFERENCE_YEARS, WEEK
from ..domain.quality import STATUS_COLUMNS

_OF_THE_WEEK = {
    "observed": "observed",
    "expected": "expected",
    "alarm_lower": "lower",
    "alarm_upper": "upper",
    "alarm_z": "z",
}
_OF_THE_EPISODE = {
    "episode_excess": "excess",
    "episode_excess_lower": "excess_lower",
    "episode_excess_upper": "excess_upper",
}
_SCHEMA = pl.Schema(
    {"region": pl.String(), "year": pl.Int16(), "week": pl.Int16()}
    | {"situation": pl.String(), "change": pl.String(), "since": WEEK}
    | dict.fromkeys((*_OF_THE_WEEK, *_OF_THE_EPISODE), pl.Float64())
    | dict.fromkeys(("open_ages", "open_regions", "unjudged", "reason", "baseline"), pl.String())
    | {"reference": REFERENCE_YEARS}
    | dict.fromkeys(STATUS_COLUMNS, pl.Boolean())
)


def situation_table(
    t: Translator, situations: Iterable[Situation], *, simulated: bool
) -> pl.DataFrame:
    """One row a situation. Its status is that of the week and of its open episode together."""
    return pl.DataFrame([_row(t, one) | {"simulated": simulated} for one in situations], _SCHEMA)


def _row(t: Translator, situation: Situation) -> dict[str, object]:
    week, episode = situation.graded or {}, situation.episode.row if situation.episode else {}
    opened, reason = situation.open_parts, situation.series.why_unjudged
    return {
        "region": situation.series.region,
        **situation.week._asdict(),
        "situation": situation.kind,
        "change": situation.change,
        "since": situation.since and situation.since._asdict(),
        **{name: week.get(column) for name, column in _OF_THE_WEEK.items()},
        **{name: episode.get(column) for name, column in _OF_THE_EPISODE.items()},
        "open_ages": _codes(part for part in opened if part.series.ages),
        "open_regions": _codes(part for part in opened if not part.series.ages),
        "unjudged": _codes(situation.unjudged_parts),
        "reason": reason and t(reason),
        "baseline": DEFAULT_METHOD.name,
        "reference": week.get("reference"),
        **{name: bool(week.get(name) or episode.get(name)) for name in STATUS_COLUMNS},
    }


def _codes(parts: Iterable[Situation]) -> str | None:
    return "; ".join(part.series.ages or part.series.region for part in parts) or None
