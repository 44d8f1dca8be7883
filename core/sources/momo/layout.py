"""MoMo's columns and codes. The layout of 2020 differs in its ages, and has no provinces."""

import re

from ...base.errors import BadRequest
from ...domain.ages import ALL_AGES, OPEN, Band
from ...domain.regions import reference_table
from ..parsing.faults import some
from ..parsing.table import Table
from ..parsing.text import bare

DATASET = SOURCE = "momo"
URL = "https://momo.isciii.es/public/momo/data"

LEVEL, AREA, SEX, AGE = "ambito", "cod ine ambito", "cod sexo", "cod gedad"
DAY, DEATHS = "fecha defuncion", "defunciones observadas"
ROLES = {LEVEL: "momo_level", AREA: "region", SEX: "sex", AGE: "age", DAY: "date", DEATHS: "deaths"}
"""The columns that are read. Names are not, since their accents often arrive garbled."""

COUNTRY, COMMUNITY, PROVINCE = LEVELS = ("nacional", "ccaa", "provincia")
SEXES = {"all": "T", "1": "M", "6": "F"}
AGES = {
    "all": ALL_AGES,
    "0-14": Band(0, 14),
    "15-44": Band(15, 44),
    "45-64": Band(45, 64),
    "65-74": Band(65, 74),
    "75-84": Band(75, 84),
    "+85": Band(85, OPEN),
    "+65": Band(65, OPEN),
}
AGES_OF_2020 = {"menos_65": Band(0, 64), "65_74": Band(65, 74), "mas_74": Band(75, OPEN)}
_COMMUNITIES = {int(row["ine"]): row["region"] for row in reference_table("communities")}


def recognises(table: Table) -> bool:
    """Also where it has lost columns, or is from MoMo's panel, so as to say what is needed."""
    return DEATHS in table.columns and bool(table.find(AREA, AGE, "defunciones notificadas"))


def require_columns(table: Table) -> None:
    if not table.find(AREA, AGE):
        raise BadRequest("momo.panel", url=URL)
    if lacking := [name.replace(" ", "_") for name in ROLES if name not in table.columns]:
        raise BadRequest("momo.lacks", columns=some(lacking))


def parse_level(label: str) -> str | None:
    return bare(label) if bare(label) in LEVELS else None


def parse_community(label: str) -> str | None:
    number = _code(label)
    return _COMMUNITIES.get(int(number)) if re.fullmatch("[0-9]{1,2}", number) else None


def parse_sex(label: str) -> str | None:
    return SEXES.get(_code(label))


def parse_ages(label: str) -> Band | None:
    code = _code(label)
    # A spreadsheet takes +85 for a number, and saves it as 85.
    return AGES.get(code) or AGES.get(f"+{code}") or AGES_OF_2020.get(code)


def _code(label: str) -> str:
    """Without what a program adds that takes it for a number, or must keep it from being one."""
    return re.sub(r"^['=]|[.,]0+$", "", bare(label))
