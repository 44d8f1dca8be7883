"""Words, numbers and dates in English and Spanish.

Phrases live in `data/locales/*.toml` as `key.en` and `key.es`. In a phrase, `{x:n}` is a whole
number, `{x:n1}` has one decimal, `{x:+n}` a sign, and `{x:p1}` shows a share as a percentage.
A key with a `_one` twin switches to it when `count` is 1.
"""

import datetime as dt
import re
import string
import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from .settings import DATA

LANGUAGES = {"en": "English", "es": "Español"}
MISSING = "–"
_NUMBER_FORMAT = re.compile(r"(\+?)([np])(\d?)")
_SOUNDS_LIKE_Y = re.compile("h?[ií](?![aeo])", re.IGNORECASE)
_SPANISH_MARKS = str.maketrans(",.", ".,")


@dataclass(frozen=True)
class Text:
    """Something said in both languages, for code that cannot know who will read it."""

    en: str
    es: str

    def __str__(self) -> str:
        return self.en


class WarningText(Text):
    """A note on something that is probably wrong. It says so itself, and a page asks first."""


@dataclass(frozen=True)
class Translator:
    """Called `t` wherever it is used: `t("key", name=value)`."""

    language: str = "en"

    def __call__(self, key: str | Text, /, **values: object) -> str:
        if isinstance(key, Text):
            return key.es if self.language == "es" else key.en
        if values.get("count") == 1 and f"{key}_one" in catalogue():
            key = f"{key}_one"
        phrase = self(catalogue()[key])
        return _Formatter(self).vformat(phrase, (), values) if "{" in phrase else phrase

    def number(self, value: float | None, spec: str = "n") -> str:
        """Format by a spec such as `n`, `n2`, `+n` or `+p1`."""
        match = _NUMBER_FORMAT.fullmatch(spec)
        if match is None:
            raise ValueError(f"not a number format: {spec}")
        if value is None or value != value:
            return MISSING
        sign, kind, decimals = match[1], match[2], int(match[3] or 0)
        scaled = value * 100 if kind == "p" else value
        if round(scaled, decimals) == 0:
            scaled, sign = 0, ""
        digits = f"{scaled:{sign},.{decimals}f}".replace("-", "−")
        if self.language == "es":
            return digits.translate(_SPANISH_MARKS) + ("\u00a0%" if kind == "p" else "")
        return digits + ("%" if kind == "p" else "")

    def date(self, day: dt.date) -> str:
        date = f"{self.day(day)} {day.year}"
        return f"{date}, {day:%H:%M} UTC" if isinstance(day, dt.datetime) else date

    def day(self, day: dt.date) -> str:
        """A date without its year."""
        return f"{day.day} {_months(self.language)[day.month]}"

    def join(self, items: Iterable[object]) -> str:
        """`a, b and c`."""
        from babel.lists import format_list

        words = [_Formatter(self).format_field(item, "") for item in items]
        if self.language != "es":
            return format_list(words, locale="en_GB")
        if words[1:] and _SOUNDS_LIKE_Y.match(words[-1]):  # "Eurostat e INE"
            return f"{', '.join(words[:-1])} e {words[-1]}"
        return format_list(words, locale="es")


def say(key: str, /, **values: object) -> Text:
    return Text(Translator("en")(key, **values), Translator("es")(key, **values))


def warning(key: str, /, **values: object) -> WarningText:
    text = say("import.warning", text=say(key, **values))
    return WarningText(text.en, text.es)


@cache
def catalogue() -> dict[str, Text]:
    phrases: dict[str, Text] = {}
    for path in sorted((DATA / "locales").glob("*.toml")):
        for key, text in _phrases(tomllib.loads(path.read_text("utf-8"))):
            if phrases.setdefault(key, text) is not text:
                raise ValueError(f"{path.name} repeats the phrase {key}")
    return phrases


@cache
def _months(language: str) -> dict[int, str]:
    from babel import Locale

    return dict(Locale(language).months["format"]["abbreviated"])


def _phrases(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Text]]:
    for name, entry in table.items():
        if isinstance(next(iter(entry.values())), str):
            yield prefix + name, Text(**entry)
        else:
            yield from _phrases(entry, f"{prefix}{name}.")


class _Formatter(string.Formatter):
    def __init__(self, t: Translator) -> None:
        self.t = t

    def format_field(self, value: Any, format_spec: str) -> str:
        if _NUMBER_FORMAT.fullmatch(format_spec):
            return self.t.number(value, format_spec)
        if isinstance(value, Text):
            return self.t(value)
        if isinstance(value, dt.date):
            return self.t.date(value)
        if isinstance(value, list):
            return self.t.join(value)
        if hasattr(value, "label"):
            return self.t(value.label)
        return format(value, format_spec)
