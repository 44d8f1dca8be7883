"""Telling which country a file means."""

from functools import cache

from ...domain.regions import country, folded, reference_table

# Names that are common in tables, and are not the ones in `data/countries.csv`.
_OTHER_NAMES = {
    "Britain": "GB",
    "Great Britain": "GB",
    "Bosnia and Herzegovina": "BA",
    "Czech Republic": "CZ",
    "République tchèque": "CZ",
    "Tschechische Republik": "CZ",
    "Democratic Republic of the Congo": "CD",
    "Holy See": "VA",
    "Ivory Coast": "CI",
    "Myanmar": "MM",
    "Turkey": "TR",
    "United States of America": "US",
    "Espanya": "ES",
}


def country_code(text: str) -> str:
    """The two-letter ISO code for a country's code or name. Anything else stays as it is."""
    text = text.strip()
    row = country(text.upper()) or country(folded(text).upper())
    return row["iso2"] if row else code_of_name(text) or text


def code_of_name(name: str) -> str | None:
    """The two-letter ISO code for a country's English or Spanish name, or a common other one."""
    return _by_name().get(_key(name))


def _key(name: str) -> str:
    return folded(name.replace("_", " ").replace("&", " and "))


@cache
def _by_name() -> dict[str, str]:
    rows = reference_table("countries")
    names = {row[language]: row["iso2"] for row in rows for language in ("en", "es")} | _OTHER_NAMES
    return {_key(name): code for name, code in names.items()}


@cache
def translated_names() -> dict[str, str]:
    """Two-letter codes by the `folded` French and German names, Eurostat's other languages."""
    from babel import Locale

    names = (Locale(language).territories.items() for language in ("fr", "de"))
    return {folded(name): code for some in names for code, name in some if country(code)}
