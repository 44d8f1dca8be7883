"""Names and codes of regions, from the reference tables in `data/`."""

import csv
import re
import unicodedata
from collections.abc import Collection
from functools import cache, lru_cache
from typing import NamedTuple

from ..base.i18n import Text
from ..base.settings import DATA

_NOT_ISO = {"EL": "GR", "UK": "GB", "DEUTNP": "DE", "FRATNP": "FR", "NZL_NP": "NZ", "AUS2": "AU"}
_TITLES = re.compile(
    r"the|of|and|la|de|del|y|i|et|und|c|ca|com|comunidad|comunitat|comunidade|community|communaute"
    r"|region|autonoma|autonomous|foral|chartered|principado|principality|islas|illes|islands|iles"
)
_LEVEL_WORDS = {"provinces": ("provincia", "province")}
_SAYS_COMMUNITY = re.compile(r"\b(comunidad|comunitat|comunidade|community|com|region)\b")
# On `folded` names, whose words are sorted.
_TOTAL = re.compile(
    r"(.* )?(total|totals|totales|subtotal|totale|totaal|insgesamt|gesamt)( .*)?|tot|all|todos"
    r"|todas|nacional|national|nationwide|overall|ensemble|sum|suma|all (areas|regions)"
    r"|country whole|(comunidades )?las (regiones )?todas"
)
# Countries and territories that share their name with a region of another, or are one.
_ALSO_REGIONS = "AS AX GD GE GF GP GU HK JE LC LU MF MO MP MQ PR RE SJ VI YT"


class Island(NamedTuple):
    """One of Eurostat's NUTS 3 areas that is only part of a province."""

    code: str
    name: str
    province: str
    community: str


@cache
def reference_table(name: str) -> list[dict[str, str]]:
    with (DATA / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def listed_regions(table: str) -> dict[str, Text]:
    return {row["region"]: Text(row["en"], row["es"]) for row in reference_table(table)}


def listed_code(table: str, name: str) -> str | None:
    """The code of one of a table's regions, from any usual spelling of its code or name."""
    found = _spellings(table)
    # Both languages may be given. Valencia/València, the same name twice, is the province.
    halves = {_essence(half) for half in name.split("/")}
    codes = {found.get(half) for half in halves}
    return found.get(_essence(name)) or (codes.pop() if len(halves) > len(codes) == 1 else None)


def communities() -> dict[str, Text]:
    """The 17 autonomous communities, Ceuta and Melilla, by NUTS 2 code."""
    return listed_regions("communities")


def community_code(name: str) -> str | None:
    """The NUTS 2 code for a community's code or name, in any usual spelling."""
    return listed_code("communities", name)


def province_code(name: str) -> str | None:
    """A province's code, from its code or its Spanish, local or former name."""
    return listed_code("provinces", name)


@cache
def islands() -> list[Island]:
    return [
        Island(island[:5], island[6:], row["region"], row["parent"])
        for row in reference_table("provinces")
        for island in filter(None, row["islands"].split("|"))
    ]


def says_community(name: str) -> bool:
    """`Comunidad de Valencia` does. `Valencia` is a province too."""
    return _SAYS_COMMUNITY.search(folded(name)) is not None


@lru_cache(maxsize=16384)
def folded(name: str) -> str:
    """A name without case, accents, punctuation or word order: `Rioja, La` equals `La Rioja`."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(sorted(re.findall(r"\w+", bare)))


def country(code: str) -> dict[str, str] | None:
    """The row of `data/countries.csv` for an ISO, Eurostat or STMF code of a whole country."""
    return _countries().get(code)


@cache
def areas() -> dict[str, dict[str, str]]:
    """Groups of countries and parts of countries, by code."""
    return {row["region"]: row for row in reference_table("areas")}


def members(code: str) -> set[str]:
    """The countries of a group; anything else is its own only member."""
    return set(areas().get(code, {}).get("members", "").split()) or {code}


@lru_cache(maxsize=16384)
def is_total(name: str) -> bool:
    """Whether a region's name says that it is the sum of others."""
    return _TOTAL.fullmatch(folded(name)) is not None


def wholes_among(names: Collection[str]) -> list[str]:
    """Those of a user's regions that seem to hold the others: totals, and a country or a few.

    Among many countries, the other names are taken for countries too.
    """
    totals = [name for name in names if is_total(name)]
    countries = [name for name in names if folded(name) in _country_names()]
    wholes = totals + countries * (2 * len(countries) + len(totals) <= len(names))
    return wholes if len(wholes) < len(names) else []


@lru_cache(maxsize=16)
def nested_pairs(names: tuple[str, ...]) -> tuple[tuple[str, str], ...]:
    """Each of a user's regions that `nests` another, with that other."""
    outers = (
        name
        for name in names
        if is_total(name) or folded(name) in _country_names() or country(name[:2])
    )
    return tuple((outer, inner) for outer in outers for inner in names if nests(outer, inner))


def nests(outer: str, inner: str) -> bool:
    """Whether one of a user's regions surely holds another: a total, or `FR` with `FR1`."""
    if is_total(outer):
        return not is_total(inner)
    code = _country_names().get(folded(outer), outer)
    if code == "ES" and community_code(inner):
        return True
    if not inner.startswith(code) or inner == code or len(code) < 2:
        return False
    is_code = re.fullmatch(r"[A-Z]{2}((?=.*\d)|-)[A-Z0-9]{1,3}", inner)  # of NUTS, or of ISO
    return bool(is_code and country(code[:2]) and ("-" not in inner or len(code) == 2))


@cache
def _spellings(table: str) -> dict[str, str]:
    """Each region's code by its codes and names, also after INE's number, the code or its level."""
    found = {}
    for row in reference_table(table):
        for name in filter(None, (row["region"], row["en"], row["es"], *row["also"].split("|"))):
            for before in ("", row["ine"], row["region"], *_LEVEL_WORDS.get(table, ())):
                found[_essence(f"{before} {name}")] = row["region"]
    return found


def _essence(name: str) -> str:
    """`Comunidad Foral de Navarra` is `navarra`, and `Castile & León` is `castile leon`."""
    if re.fullmatch(r"es-[a-z]+", name.strip().casefold()):  # the end of `ES-CA` is no title
        return name.strip().casefold()
    return " ".join(
        word for word in folded(name.replace("_", " ")).split() if not _TITLES.fullmatch(word)
    )


@cache
def _country_names() -> dict[str, str]:
    """Codes by `folded` name, of the countries that no region is likely to be mistaken for."""
    rows = [row for row in reference_table("countries") if row["iso2"] not in _ALSO_REGIONS.split()]
    return {folded(row[language]): row["iso2"] for row in rows for language in ("en", "es")}


@cache
def _countries() -> dict[str, dict[str, str]]:
    rows = {row[code]: row for row in reference_table("countries") for code in ("iso2", "iso3")}
    return rows | {code: rows[iso] for code, iso in _NOT_ISO.items()}
