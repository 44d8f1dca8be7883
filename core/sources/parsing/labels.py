"""Reading the labels that say whose count a cell is: sex and age, in codes, English or Spanish."""

import re
from functools import lru_cache

import polars as pl

from ...domain.ages import ALL_AGES, OPEN, UNKNOWN_AGE, Band
from .dates import month_number, readings
from .table import Table
from .text import bare

OLDEST = 130
TOTALS = {"total", "totals", "totales", "all", "todos", "todas", "t", "tot"}
_UNKNOWN = {"unk", "unknown", "not stated", "no consta", "desconocida", "desconocido"}
_SEXES = {
    "T": TOTALS | {"b", "both", "both sexes", "persons", "ambos", "ambos sexos", "ambos los sexos"},
    "M": {"m", "male", "males", "man", "men", "h", "hombre", "hombres", "v", "varon", "varones"}
    | {"masculino"},
    "F": {"f", "female", "females", "w", "woman", "women", "mujer", "mujeres", "femenino"},
}
_FILLER = re.compile(r"\b(from|aged?|de|edad|of)\b|(years?|anos?|yrs?)( old)?\b|^y_?(?=\d|lt|ge)")
_OR_MORE = r"\+|p|plus|(?:and|or|y|o|&) ?(?:over|older|more|above|mas|mayores)"


@lru_cache(maxsize=1024)
def parse_age(label: str) -> Band | None:
    """`Y5-9`, `5 to 9`, `De 5 a 9 años`, `<5`, `90+`, `90 years or over`, `Total` and the like."""
    text = bare(label)
    if text in TOTALS or text in ("all ages", "todas las edades"):
        return ALL_AGES
    if text in _UNKNOWN:
        return UNKNOWN_AGE
    text = " ".join(_FILLER.sub(" ", re.sub("[‐‑–—−]", "-", text)).split()).lstrip("'")
    if match := re.fullmatch(r"(?:lt|<|under|less than|menos|menor(?:es)?) ?(\d{1,3}|un)", text):
        band = Band(0, int(match[1].replace("un", "1")) - 1)
    elif match := re.fullmatch(rf"(?:ge|>=|≥|\+) ?(\d{{1,3}})|(\d{{1,3}}) ?(?:{_OR_MORE})", text):
        band = Band(int(match[1] or match[2]), OPEN)
    elif match := re.fullmatch(r"(\d{1,3})(?:[.,]0+| ?(?:-|_|to|a) ?(\d{1,3}))?", text):
        band = Band(int(match[1]), int(match[2] or match[1]))
    else:
        return _undated(text)
    if band.age_from > OLDEST or band.width < 1:
        return None
    return band if band.age_to <= OLDEST else Band(band.age_from, OPEN)


@lru_cache(maxsize=256)
def parse_sex(label: str) -> str | None:
    return next((code for code, words in _SEXES.items() if bare(label) in words), None)


def parse_code(label: str) -> str | None:
    """A provider's code of a country, such as `BEL` or `GBR_SCO`."""
    code = bare(label).upper()
    return code if re.fullmatch("[A-Z][A-Z0-9_]{1,11}", code) else None


def sexes(table: Table, column: str | None) -> pl.Series | pl.Expr:
    """Each row's `sex`. Without a column, both."""
    if column is None:
        return pl.lit("T", pl.Categorical).alias("sex")
    used = {bare(label) for label in table.labels(column)}
    # Beside H for hombres, M is mujeres. Alone under a Spanish header, it could be either.
    women = bool(used & {"h", "v"}) and "f" not in used
    if "m" in used and not women and column == "sexo" and not used & _SEXES["F"]:
        doubtful = [label for label in table.labels(column) if bare(label) == "m"]
        raise table.fault(column, doubtful, "file.ambiguous_sex")

    def parse(label: str) -> str | None:
        return "F" if women and bare(label) == "m" else parse_sex(label)

    return table.decode(column, parse, pl.Categorical()).alias("sex")


def ages(table: Table, column: str | None) -> list[pl.Series | pl.Expr]:
    """Each row's `age_from` and `age_to`. Without a column, all ages."""
    if column is None:
        return [pl.lit(age, pl.Int16).alias(end) for end, age in ALL_AGES._asdict().items()]
    bands = pl.DataFrame(
        table.meanings(column, parse_age), dict.fromkeys(Band._fields, pl.Int16), orient="row"
    )
    return [table.spread(column, end).alias(end.name) for end in bands]


def _undated(text: str) -> Band | None:
    """The three usual bands that spreadsheets turn into dates: `5-9` comes back as `05-sep`."""
    pairs = []
    if match := re.fullmatch(r"(\d\d?)[ /-]([a-z]+)\.?|([a-z]+)\.?[ /-](\d\d?)", text):
        pairs = [{int(match[1] or match[4]), month_number(match[2] or match[3])}]
    elif not text.isdecimal():
        for day in filter(None, readings(text)):
            pairs += [{day.month, day.day}, {day.month, day.year - 2000 if day.day == 1 else 0}]
    return next((band for band in (Band(1, 4), Band(5, 9), Band(10, 14)) if {*band} in pairs), None)
