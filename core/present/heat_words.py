"""What must be said with deaths from heat and cold."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import polars as pl

from ..alerts.episodes import episodes_of
from ..base.errors import NoData
from ..base.i18n import Text, Translator, say
from ..domain.periods import PANDEMIC, format_numbers
from ..domain.selection import Selection
from ..domain.weeks import Week
from ..query.resolution import resolve
from ..query.temperatures import stored_areas
from ..store import Store
from ..temperature.unusual_heat import unusual_heat
from .captions import Caption, caption_for
from .stored_temperatures import credits, filled_among, filled_between


def heat_caption(
    t: Translator, store: Store, selection: Selection, title: str, rows: pl.DataFrame, *details: str
) -> Caption:
    caption = caption_for(t, store, selection, title, rows, *details)
    said = " ".join(map(t, notes(store, selection, rows)))
    return replace(caption, source=f"{said} {caption.source}")


def notes(store: Store, selection: Selection, rows: pl.DataFrame) -> list[Text]:
    """That the rows are a model's, and whatever weakens some of them."""
    said = [
        say("temperature.note.modelled", years=format_numbers(rows["fit_years"][0])),
        *credits(rows),
    ]
    names = resolve(store, selection).names
    if "unpooled" in rows["curve"]:
        said.append(say("temperature.note.unpooled"))
    if borrowed := rows.filter(curve="borrowed")["region"].unique().sort().to_list():
        said.append(say("temperature.note.borrowed", regions=[names[code] for code in borrowed]))
    if lacking := [name for code, name in names.items() if code not in rows["region"]]:
        said.append(say("temperature.note.no_curve", regions=lacking))
    if "heat" in rows.columns:
        known = rows.drop_nulls("heat")
        marks = ("partial", "later_weeks_missing", "extrapolated")
        said += [
            say(f"temperature.note.{m}") for m in marks if m in known.columns and known[m].any()
        ]
        said += filled_among(store, selection, known)
        if known.height < rows.height:
            said.append(say("temperature.note.gaps"))
        if known["year"].is_in(list(PANDEMIC)).any():
            said.append(say("temperature.note.pandemic"))
    return said


def heat_in_episodes(
    t: Translator, store: Store, selection: Selection, since: Week, until: Week
) -> list[str]:
    """For each of the selection's own episodes in hot weeks, how much of it the heat explains."""
    if stored_areas(store):
        with suppress(NoData):  # no baseline, no temperatures here, or no curve
            episodes = episodes_of(store, selection, since, until).iter_rows(named=True)
            return [line for row in episodes if (line := _explained(t, store, selection, row))]
    return []


def _explained(t: Translator, store: Store, selection: Selection, episode: dict[str, Any]) -> str:
    first, last, excess = (
        Week(**episode["start"]),
        Week(**episode["end"]),
        episode["excess"],
    )
    if (heat := unusual_heat(store, selection, first, last)) is None:
        return ""
    kind = "little" if heat.lower <= 0 else "all" if heat.deaths >= excess else "part"
    figures = heat._asdict() | {"excess": excess, "first": first, "last": last}
    line = t(f"temperature.episode.{kind}", share=heat.deaths / excess, **figures)
    line = " ".join([line, *map(t, filled_between(store, selection, first, last))])
    return f"{line} {t('temperature.episode.early')}" if heat.later_weeks_missing else line
