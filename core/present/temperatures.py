"""Whose temperatures a figure rests on, and which of them are estimates."""

import datetime as dt
from collections.abc import Iterable, Sequence

from ..base.i18n import Text, Translator, catalogue, say
from ..domain.source_names import source_name
from ..domain.temperature_areas import some_days


def temperature_credit(t: Translator, sources: Iterable[str]) -> str:
    """The sources, and the licence of those that have one."""
    names = sorted(set(sources))
    return " ".join(
        [t("caption.source", sources=list(map(source_name, names))), *map(t, _licences(names))]
    )


def model_credits(sources: Sequence[str]) -> list[Text]:
    """Whose temperatures a model has read, with their licences. It is empty if it has read none."""
    line = say("temperature_data.credit", sources=list(map(source_name, sources)))
    return [line, *_licences(sources)] if sources else []


def filled_notes(days: Sequence[dt.date]) -> list[Text]:
    """A sentence if a figure rests on any days whose temperature is an estimate."""
    if not days:
        return []
    return [say("temperature_data.rests_on_filled", count=len(days), days=some_days(days))]


def _licences(sources: Iterable[str]) -> list[Text]:
    keys = (f"temperature_data.licence.{name}" for name in sources)
    return [say(key) for key in keys if key in catalogue()]
