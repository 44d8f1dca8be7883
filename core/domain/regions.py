"""Names and codes of regions, from the reference tables in `data/`."""

import csv
import re
import unicodedata
from functools import cache

from ..base.i18n import Text
from ..base.settings import DATA

_NOT_ISO = {"EL": "GR", "UK": "GB", "DEUTNP": "DE", "FRATNP": "FR", "NZL_NP": "NZ", "AUS2": "AU"}


@cache
def reference_table(name: str) -> list[dict[str, str]]:
    with (DATA / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def listed_regions(table: str) -> dict[str, Text]:
    return {row["region"]: Text(row["en"], row["es"]) for row in reference_table(table)}


@cache
def spellings(table: str) -> dict[str, str]:
    """Each region's code by its `folded` codes and names, also with INE's number before them."""
    found = {}
    for row in reference_table(table):
        for name in filter(None, (row["region"], row["en"], row["es"], *row["also"].split("|"))):
            found[folded(name)] = found[folded(f"{row['ine']} {name}")] = row["region"]
    return found


def communities() -> dict[str, Text]:
    """The 17 autonomous communities, Ceuta and Melilla, by NUTS 2 code."""
    return listed_regions("communities")


def community_code(name: str) -> str | None:
    """The NUTS 2 code for a community's code or name, in any usual spelling."""
    return spellings("communities").get(folded(name))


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


def nests(outer: str, inner: str) -> bool:
    """Whether a user's two regions are NUTS codes, one within the other, as `FR1` is in `FR`."""
    if not inner.startswith(outer) or inner == outer or len(outer) < 2:
        return False
    is_code = re.fullmatch(r"[A-Z]{2}(?=.*\d)[A-Z0-9]{1,3}", inner)
    return bool(is_code and country(outer[:2]))


@cache
def _countries() -> dict[str, dict[str, str]]:
    rows = {row[code]: row for row in reference_table("countries") for code in ("iso2", "iso3")}
    return rows | {code: rows[iso] for code, iso in _NOT_ISO.items()}
