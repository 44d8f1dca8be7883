"""Names and codes of Spain's communities and of countries."""

import csv
import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from itertools import combinations, permutations

from .i18n import Text
from .settings import DATA

DATASETS = ("spain", "europe", "stmf", "world", "own")
COUNTRY_DATASETS = ("europe", "stmf", "world")

# These two NUTS 1 areas are one community each, and older Eurostat files use their codes.
_SAME_AREA = {"ES3": "ES30", "ES7": "ES70"}
_NOT_ISO = {"EL": "GR", "UK": "GB", "DEUTNP": "DE", "FRATNP": "FR", "NZL_NP": "NZ", "AUS2": "AU"}


@cache
def reference_table(name: str) -> list[dict[str, str]]:
    with (DATA / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def communities() -> dict[str, Text]:
    """The 17 autonomous communities, Ceuta and Melilla, by NUTS 2 code."""
    return {row["region"]: Text(row["en"], row["es"]) for row in reference_table("communities")}


def folded(name: str) -> str:
    """A name without case, accents, punctuation or word order: `Rioja, La` equals `La Rioja`."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(sorted(re.findall(r"\w+", bare)))


def community_code(name: str) -> str | None:
    """The NUTS 2 code for a community's code or name, in any usual spelling."""
    return _community_spellings().get(folded(name))


def region_name(dataset: str, code: str, brought: str | None = None) -> Text:
    """A region's name from the project's tables, else the one that its file brought."""
    if dataset == "spain" and code in communities():
        return communities()[code]
    if dataset in COUNTRY_DATASETS and (row := _areas().get(code) or country(code)):
        return Text(row["en"], row["es"])
    return Text(brought or code, brought or code)


def country(code: str) -> dict[str, str] | None:
    """The row of `data/countries.csv` for an ISO, Eurostat or STMF code of a whole country."""
    return _countries().get(code)


def overlapping(dataset: str, codes: Iterable[str]) -> tuple[str, str] | None:
    """Two of these regions that share people, and so must not be summed."""
    if dataset == "own":
        return next(((a, b) for a, b in permutations(codes, 2) if nests(a, b)), None)
    if dataset not in COUNTRY_DATASETS:
        return None
    for one, other in combinations(codes, 2):
        if _members(one) & _members(other):
            return one, other
        # Eurostat has many groups. One whose members are not listed is summed with nothing.
        if dataset == "europe" and any(len(c) > 2 and c not in _areas() for c in (one, other)):
            return one, other
    return None


def nests(outer: str, inner: str) -> bool:
    """Whether a user's two regions are NUTS codes, one within the other, as `FR1` is in `FR`."""
    if not inner.startswith(outer) or inner == outer or len(outer) < 2:
        return False
    is_code = re.fullmatch(r"[A-Z]{2}(?=.*\d)[A-Z0-9]{1,3}", inner)
    return bool(is_code and country(outer[:2]))


def _members(code: str) -> set[str]:
    return set(_areas().get(code, {}).get("members", "").split()) or {code}


@cache
def _areas() -> dict[str, dict[str, str]]:
    return {row["region"]: row for row in reference_table("areas")}


@cache
def _countries() -> dict[str, dict[str, str]]:
    rows = {row[code]: row for row in reference_table("countries") for code in ("iso2", "iso3")}
    return rows | {code: rows[iso] for code, iso in _NOT_ISO.items()}


@cache
def _community_spellings() -> dict[str, str]:
    spellings = {folded(code): same for code, same in _SAME_AREA.items()}
    for row in reference_table("communities"):
        for name in (row["region"], row["en"], row["es"], *row["also"].split("|")):
            spellings[folded(name)] = spellings[folded(f"{row['ine']} {name}")] = row["region"]
    return spellings
