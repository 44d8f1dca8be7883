"""Telling which country a file means."""

from functools import cache

from ...domain.regions import country, folded, reference_table

# Names that are common in tables, and are not the ones in `data/countries.csv`.
_ALSO = {
    "Britain": "GB",
    "Great Britain": "GB",
    "Czech Republic": "CZ",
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
    return row["iso2"] if row else _by_name().get(_key(text), text)


def _key(name: str) -> str:
    return folded(name.replace("_", " ").replace("&", " and "))


@cache
def _by_name() -> dict[str, str]:
    rows = reference_table("countries")
    names = {row[language]: row["iso2"] for row in rows for language in ("en", "es")} | _ALSO
    return {_key(name): code for name, code in names.items()}


@cache
def translated_names() -> dict[str, str]:
    """Two-letter codes by the `folded` French and German names, Eurostat's other languages."""
    from babel import Locale

    names = (Locale(language).territories.items() for language in ("fr", "de"))
    return {folded(name): code for some in names for code, name in some if country(code)}
