"""Eurostat's areas, dimensions and flags, as codes or as labels in its three languages."""

import re
from collections.abc import Collection
from functools import cache, lru_cache

import numpy as np

from ...domain.datasets import DATASETS
from ...domain.regions import (
    community_code,
    folded,
    islands,
    province_code,
    says_community,
)
from ..parsing.countries import code_of_name, translated_names
from ..parsing.numbers import MISSING
from ..parsing.text import bare, tidy

PROVISIONAL, ESTIMATED = 1, 2
NUMBER = ("nr", "number", "nombre", "anzahl")
OPEN_AGE = ("y_open", "open-ended age class", "classe d'age ouverte", "offene altersklasse")
_DIMENSIONS = {
    "freq": "freq|time frequency|frequence( relative au temps)?|zeitliche frequenz",
    "unit": "unit|unit of measure|unite de mesure|masseinheit",
    "sex": "sex|sexe|geschlecht",
    "age": "age|age class|classe d age|altersklasse",
    "geo": "geo|geopolitical entity( reporting)?|entite geopolitique( declarante)?"
    "|geopolitische meldeeinheit",
    "time": "time|time period|temps|zeit",
}
_GROUP = re.compile(r"(EU|EA|EEA)\d\d(_\d{4})?|EFTA|DE_TOT")
_UNION = re.compile(r"(?:european union|union europeenne|europaische union)\W+(27.*2020|28)")
_EFTA = (
    "European Free Trade Association",
    "Association européenne de libre-échange",
    "Europäische Freihandelsassoziation",
)
_CELL = re.compile(r"(:|-?\d[\d.,' ]*(?:e[+-]?\d\d?)?) ?\(?([a-z]{0,4} ?(?:[@|][a-z]+)?)\)?")
_GROUPED = re.compile(r"-?[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*")

Areas = dict[str, list[tuple[str | None, str]]]


def dimension(title: str) -> str | None:
    """From `geo`, `GEO (Labels)`, `geo: Geopolitical entity` or `Sex [SEX]`."""
    text = bare(title[:200])
    for part in (text, re.split(r"[:(\[\\]|[ _]label", text)[0]):
        words = " ".join(re.findall("[a-z]+", part))
        for name, spellings in _DIMENSIONS.items():
            if re.fullmatch(spellings, words):
                return name
    return None


@lru_cache(maxsize=256)
def parse_flags(text: str) -> int:
    """From `p`, `bep|C`, `p:provisional` or `estimated, provisional`."""
    code = re.split("[|@:]", bare(text))[0].strip()
    if len(code) > 4:
        provisional = re.search("provisional|provisoire|vorlaufig", code)
        code = "p" * bool(provisional) + "e" * bool(re.search("estim|geschatzt", code))
    return PROVISIONAL * ("p" in code) | ESTIMATED * ("e" in code)


@lru_cache(maxsize=8192)
def parse_cell(cell: str) -> tuple[float, int] | None:
    """A value with its flags, such as `1200 p`. A missing one is NaN."""
    if cell.strip().isdecimal():
        return float(cell), 0
    text = bare(cell)
    match = _CELL.fullmatch(text)
    if text in MISSING or (match and match[1] == ":"):
        return np.nan, 0
    if match is None:
        return None
    number = match[1].strip()
    # Eurostat counts whole people, so a mark before three digits is one of thousands.
    digits = re.sub("[.,' ]", "", number) if _GROUPED.fullmatch(number) else number
    try:
        return float(digits.replace(",", ".")), parse_flags(match[2])
    except ValueError:
        return None


@lru_cache(maxsize=4096)
def region(label: str) -> tuple[str | None, str]:
    """Spain's communities, provinces and islands are kept, and countries. Other areas are not."""
    text = tidy(label).partition(":")[0].strip()
    if community := community_code(text):
        return "spain", community
    if province := _islands().get(folded(text)) or province_code(text):
        return "provinces", province
    if re.fullmatch("[A-Z]{2}", text.upper()) or _GROUP.fullmatch(text.upper()):
        return "europe", text.upper()
    code = (
        None
        if re.fullmatch("[A-Z]{2}[A-Z0-9]{1,3}", text) and text[-1].isdecimal()
        else _country(text)
    )
    return ("europe", code) if code else (None, text)


def regions(labels: Collection[str]) -> Areas:
    """Each label's dataset and code, judged beside the others of its table.

    Without codes, Madrid or Cantabria is a province among provinces. Where the table has both
    levels, it is the community too, which has the same people.
    """
    found = {label: [region(label)] for label in labels}
    shared = {
        label: province
        for label, [(dataset, _)] in found.items()
        if dataset == "spain"
        and not says_community(label)
        and (province := province_code(tidy(label).partition(":")[0]))
    }
    levels = {found[label][0][0] for label in found.keys() - shared.keys()}
    for label, province in shared.items() if "provinces" in levels else ():
        [(_, community)] = found[label]
        same = "spain" in levels and DATASETS["provinces"].parts[community] == (province,)
        # The Balearic Islands are a sum of islands, if the table has those.
        own = (
            [] if any(one.province == province for one in islands()) else [("provinces", province)]
        )
        found[label] = [*own, *found[label]] if same or not own else [*own]
    return found


def _country(label: str) -> str | None:
    if union := _UNION.match(bare(label)):
        return "EU28" if union[1] == "28" else "EU27_2020"
    # Germany and Kosovo come with a remark on their borders.
    name = re.sub(r"\([^)]*(1990|1244)[^)]*\)", "", label)
    if folded(name) in map(folded, _EFTA):
        return "EFTA"
    code = code_of_name(name) or translated_names().get(folded(name))
    return code and {"GR": "EL", "GB": "UK"}.get(code, code)


@cache
def _islands() -> dict[str, str]:
    found = {folded(name): one.code for one in islands() for name in (one.code, one.name)}
    return found | {folded("Eivissa, Formentera"): found[folded("Eivissa y Formentera")]}
