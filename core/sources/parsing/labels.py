"""Reading the labels that say whose count a cell is: sex and age, in codes or in words."""

import re
from functools import lru_cache

import polars as pl

from ...base.i18n import say
from ...domain.ages import ALL_AGES, OPEN, UNKNOWN_AGE, Band
from .dates import month_number, readings
from .table import Table
from .text import bare

OLDEST = 130
UNKNOWN_SEX = "U"


def _set(words: str) -> set[str]:
    return set(words.split("|"))


TOTALS = _set("total|totals|totales|all|todos|todas|t|tot|insgesamt|gesamt|ensemble|totale|totaal")
UNKNOWN = _set(
    "unk|unknown|not stated|not known|unspecified|no consta|desconocida|desconocido|ignorado"
    "|sin especificar|no especificado|inconnu|inconnue|unbekannt|onbekend|ignoto|desconegut"
)
_ALL_AGES = TOTALS | _set("all ages|todas las edades|tous ages|alle altersgruppen")
_SEXES = {
    "T": TOTALS | _set("b|both|both sexes|persons|ambos|ambos sexos|ambos los sexos"),
    "M": _set(
        "m|male|males|man|men|h|hombre|hombres|v|varon|varones|masculino|home|homes|homme|hommes"
        "|masculin|mann|manner|mannlich|maschi|uomini|homem|homens|mannen"
    ),
    "F": _set(
        "f|female|females|w|woman|women|mujer|mujeres|femenino|dona|dones|femme|femmes|feminin"
        "|frau|frauen|weiblich|femmine|donne|mulher|mulheres|feminino|vrouw|vrouwen"
    ),
}
_NEITHER_SEX = UNKNOWN | _set("u|x|other|otro|otros|divers|indeterminate|indeterminado|nc|ns/nc")
_SPANISH_MEN = _set("h|v|hombre|hombres|varon|varones")
_FILLER = re.compile(
    r"\b(from|aged?|de|edad|of|von|als)\b|^y_?(?=\d|lt|ge)"
    r"|(?<![a-z])(years?|anos?|yrs?|ans?|anys?|anni|jahren?|jaar)( old)?\b"
)
_UNDER = "lt|<|under|less than|menos|menor(?:es)?|moins|weniger|unter"
_ABOVE = re.compile(
    r"(?:>|gt|over|above|more than|older than|mas|mayor(?:es)?|plus|uber) ?(\d{1,3})"
)
_OR_MORE = (
    r"\+|p|plus|(?:and|or|y|o|&|ou|et|und|oder|e|en|i) ?"
    r"(?:over|older|more|above|mas|mayores|plus|mehr|alter|piu|oltre|mais|ouder|mes)"
)


@lru_cache(maxsize=1024)
def parse_age(label: str) -> Band | None:
    """`Y5-9`, `5 to 9`, `De 5 a 9 años`, `[5,10)`, `<5`, `>89`, `90+`, `Total` and the like."""
    if bare(label) in _ALL_AGES:
        return ALL_AGES
    if bare(label) in UNKNOWN:
        return UNKNOWN_AGE
    text = _without_filler(label)
    if match := re.fullmatch(rf"(?:{_UNDER}) ?(?:d')?(\d{{1,3}}|un)", text):
        band = Band(0, int(match[1].replace("un", "1")) - 1)
    elif match := re.fullmatch(r"(?:<=|≤|up to|hasta) ?(\d{1,3})", text):
        band = Band(0, int(match[1]))
    elif match := _ABOVE.fullmatch(text):
        band = Band(int(match[1]) + 1, OPEN)
    elif match := re.fullmatch(rf"(?:ge|>=|≥|\+) ?(\d{{1,3}})|(\d{{1,3}}) ?(?:{_OR_MORE})", text):
        band = Band(int(match[1] or match[2]), OPEN)
    elif match := re.fullmatch(r"(\d{1,3})(?:[.,]0+| ?(?:-|_|to|a|bis) ?(\d{1,3}))?", text):
        band = Band(int(match[1]), int(match[2] or match[1]))
    elif match := re.fullmatch(
        r"(\d{1,3}) ?(?:bis unter|to under|a menos|tot|- ?<) ?(\d{1,3})", text
    ):
        band = Band(int(match[1]), int(match[2]) - 1)
    elif match := re.fullmatch(r"([\[(])(\d{1,3}) ?[,;-] ?(\d{1,3}|inf)([\])])", text):
        last = int(match[3].replace("inf", str(OPEN)))
        band = Band(int(match[2]) + (match[1] == "("), last - (match[4] == ")"))
    else:
        return _undated(text)
    if band.age_from > OLDEST or band.width < 1:
        return None
    return band if band.age_to <= OLDEST else Band(band.age_from, OPEN)


def is_above(label: str) -> bool:
    """Whether an age is written as `>74`, which some use for 74 and over."""
    return _ABOVE.fullmatch(_without_filler(label)) is not None


@lru_cache(maxsize=256)
def parse_sex(label: str) -> str | None:
    return next((code for code, words in _SEXES.items() if bare(label) in words), None)


def is_unknown_sex(label: str) -> bool:
    return bare(label) in _NEITHER_SEX


def parse_code(label: str) -> str | None:
    """A provider's code of a country, such as `BEL` or `GBR_SCO`."""
    code = bare(label).upper()
    return code if re.fullmatch("[A-Z][A-Z0-9_]{1,11}", code) else None


def sexes(table: Table, column: str | None, *, or_unknown: bool = False) -> pl.Series | pl.Expr:
    """Each row's `sex`, which with `or_unknown` can be `UNKNOWN_SEX`. Without a column, both."""
    if column is None:
        return pl.lit("T", pl.Categorical).alias("sex")
    table.read_as(column, "sex")
    letters = _letters(table, column)

    def parse(label: str) -> str | None:
        unknown = UNKNOWN_SEX if or_unknown and is_unknown_sex(label) else None
        return letters.get(bare(label)) or parse_sex(label) or unknown

    return table.decode(column, parse, pl.Categorical()).alias("sex")


def ages(table: Table, column: str | None) -> list[pl.Series | pl.Expr]:
    """Each row's `age_from` and `age_to`. Without a column, all ages."""
    if column is None:
        return [pl.lit(age, pl.Int16).alias(end) for end, age in ALL_AGES._asdict().items()]
    return age_columns(table, column, table.meanings(column, parse_age))


def age_columns(table: Table, column: str, bands: list[Band]) -> list[pl.Series | pl.Expr]:
    """From the band of each of the column's labels."""
    table.read_as(column, "age")
    ends = pl.DataFrame(bands, dict.fromkeys(Band._fields, pl.Int16), orient="row")
    return [table.spread(column, end).alias(end.name) for end in ends]


def _letters(table: Table, column: str) -> dict[str, str]:
    """The initials that mean women here, and men or nothing elsewhere."""
    used = {bare(label): label for label in table.labels(column)}
    spanish = bool({"sexo", "genero"} & set(column.split()))
    if "v" in used and not spanish:
        raise table.fault(column, [used["v"]], "file.ambiguous_v")
    if used.keys() >= {"h", "d"}:
        return {"d": "F"}
    if "m" not in used or used.keys() & _SEXES["F"]:
        return {}
    if used.keys() & _SPANISH_MEN:
        if not spanish:
            table.notes.append(say("file.note.m_is_women", column=table.title(column)))
        return {"m": "F"}
    if spanish:
        raise table.fault(column, [used["m"]], "file.ambiguous_sex")
    return {}


def _without_filler(label: str) -> str:
    return " ".join(_FILLER.sub(" ", re.sub("[‐‑–—−]", "-", bare(label))).split()).lstrip("'")


def _undated(text: str) -> Band | None:
    """The three usual bands that spreadsheets turn into dates: `5-9` comes back as `05-sep`."""
    pairs = []
    if match := re.fullmatch(r"(\d\d?)[ /-]([a-z]+)\.?|([a-z]+)\.?[ /-](\d\d?)", text):
        pairs = [{int(match[1] or match[4]), month_number(match[2] or match[3])}]
    elif not text.isdecimal():
        for day in filter(None, readings(text)):
            pairs += [{day.month, day.day}, {day.month, day.year - 2000 if day.day == 1 else 0}]
    return next((band for band in (Band(1, 4), Band(5, 9), Band(10, 14)) if {*band} in pairs), None)
