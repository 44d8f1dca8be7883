"""INE's CSV tables of population and of weekly deaths, whole or exported in part."""

import re
from functools import partial

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import say
from ...domain.batch import Batch
from ..parsing.candidates import candidates
from ..parsing.dates import dates, parse_week, readings
from ..parsing.faults import some
from ..parsing.labels import TOTALS, ages, sexes
from ..parsing.numbers import counts
from ..parsing.table import Table
from ..parsing.text import as_utf8, bare
from ..plain.column_names import columns_of
from ..plain.time_columns import DATED
from . import common

TOTAL_LABELS = TOTALS | {"", "dato base", "numero", "poblacion", "total nacional"}
_PROVISIONAL_TABLE = "59238"
_POPULATION_TABLES = re.compile(rf"(?<!\d)(56940|56945|{_PROVISIONAL_TABLE}|9681)(?!\d)")
_AGE = re.compile(r"edad(?! (de|del|al|a) ).*|grupos? (quinquenal(es)?|(\w+ )?de edad(es)?)")
_OF_PEOPLE = re.compile(r"nacionalidad( .*)?|espanoles extranjeros|(pais|lugar) de nacimiento.*")
_NOT_A_BREAKDOWN = re.compile(r"tipo de dato|conceptos?( .*)?")


def find_table(content: bytes, origin: str) -> Table:
    table = next(filter(recognises, candidates(as_utf8(content), origin)), None)
    if table is None:
        raise BadRequest("file.unknown")
    return table


def recognises(table: Table) -> bool:
    """Not a table that gives its weeks or days as INE never does, whatever its `Total` counts."""
    if "total" not in table.columns or not table.find("periodo", "ano"):
        return False
    first_row = table.text[table.start : table.start + 1000].partition(b"\n")[0]
    has_own_time = "periodo" not in table.columns and columns_of(table).keys() & {"week", *DATED}
    return not has_own_time and not re.search(rb"\d{4}-?[WS]\d", first_row)


def read_table(table: Table) -> Batch:
    return common.to_batch(cells(table), table.origin, table.notes)


def cells(table: Table) -> pl.DataFrame:
    """The rows for `common.to_batch`, the blank ones too.

    The CSV does not say what is provisional, so that is taken from table 59238 in its name.
    """
    period = "periodo" if "periodo" in table.columns else "ano"
    places = _place_columns(table)
    sex, age = table.find("sexo"), next(filter(_AGE.fullmatch, table.columns), None)
    weekly = _is_weekly(table, period, has_people=bool(sex or age))
    if not places:
        raise other_table(table)
    others = _keep_totals(table, {*places, sex, age, period, "total"})
    if not weekly and not _counts_people(table, others, has_people=bool(sex or age)):
        raise BadRequest("ine.not_people", table=some(table.header))
    table.read_as(places[-1], "region")
    for larger in places[:-1]:
        table.read_as(larger, "larger")
    table.read_as(period, "period")
    rows = table.rows.select(
        "line",
        _regions(table, places),
        sexes(table, sex),
        *ages(table, age),
        counts(table, "total", "thousands").alias("deaths" if weekly else "population"),
    )
    if weekly:
        weeks = pl.DataFrame(
            table.meanings(period, parse_week), {"year": pl.Int16, "week": pl.Int16}, orient="row"
        )
        return rows.with_columns(table.spread(period, part).alias(part.name) for part in weeks)
    return rows.with_columns(
        date=dates(table, period, firsts=True), provisional=_PROVISIONAL_TABLE in table.origin
    )


def other_table(table: Table) -> BadRequest:
    key = "file.other_ine_table" if "periodo" in table.columns else "file.other_total"
    return BadRequest(key, table=some(table.header))


def _place_columns(table: Table) -> list[str]:
    """The nation's column, the communities' and the provinces', as far as the table has them."""
    nation = table.find("total nacional")
    communities = next((name for name in table.columns if name.startswith("comunidad")), None)
    provinces = next(filter(common.PROVINCES.fullmatch, table.columns), None)
    for column in filter(common.SMALLER_PLACES.search, table.columns):
        labels = table.labels(column)
        # Beside a column of larger places, the rows that name no smaller one are the larger's own.
        has_wholes = (communities or provinces) and any(bare(x) in TOTAL_LABELS for x in labels)
        if column == communities != provinces:
            has_wholes = all(map(common.territory, labels))
        if column != provinces and not has_wholes:
            is_ours = any(map(_is_period, table.labels(table.find("periodo") or "ano")))
            raise BadRequest("ine.smaller_places") if is_ours else other_table(table)
    return list(dict.fromkeys(filter(None, (nation, communities, provinces))))


def _regions(table: Table, places: list[str]) -> pl.Expr:
    """The smallest place that a row names. `No residente` can stand in any column."""
    region = pl.lit(common.NATION, pl.Categorical)
    for column in places:
        of_provinces = common.PROVINCES.fullmatch(column) is not None
        read = partial(common.territory, provinces=of_provinces)
        smaller = pl.lit(table.decode(column, read, pl.Categorical()))
        stands = (region == common.NON_RESIDENT) | (smaller == common.NATION)
        region = pl.when(stands).then(region).otherwise(smaller)
    return region.alias("region")


def _is_period(label: str) -> bool:
    return _is_week(label) or any(readings(label))


def _is_week(label: str) -> bool:
    return "sm" in label.lower() and parse_week(label) is not None


def _is_weekly(table: Table, period: str, *, has_people: bool) -> bool:
    """False for dates. Any other periods are another table's."""
    labels = table.labels(period)
    if any(map(_is_period, labels)):
        return any(map(_is_week, labels))
    if labels.str.contains(r"^\d{4}$").all() and (has_people or _says_population(table)):
        raise BadRequest("ine.bare_years", table=some(table.header))
    raise other_table(table)


def _keep_totals(table: Table, known: set[str | None]) -> list[str]:
    """Leave out breakdowns by anything else, such as nationality, and return their columns."""
    breakdowns = []
    for column in table.columns:
        if column in known:
            continue
        is_total = table.decode(column, lambda label: bare(label) in TOTAL_LABELS, pl.Boolean())
        is_dimension = table.columns.index(column) < table.columns.index("total") or re.search(
            "nacionalidad|pais|extranjer|provincia|municipio|tipo de dato", column
        )
        table.read_as(column, "totals" if is_dimension else None)
        if not is_dimension:
            table.notes.append(say("file.note.ignored_columns", columns=table.title(column)))
        elif not is_total.any():
            raise other_table(table)
        else:
            table.keep(is_total)
            breakdowns.append(column)
    return breakdowns


def _counts_people(table: Table, breakdowns: list[str], *, has_people: bool) -> bool:
    """INE lays out households and dwellings as it does people, with no word of the unit."""
    if re.search(r"unidades:(?![\s\"]*(personas|habitantes))", _title(table)):
        return False
    kinds = [
        column
        for column in breakdowns
        if not (_NOT_A_BREAKDOWN.fullmatch(column) or common.SMALLER_PLACES.search(column))
    ]
    if not all(map(_OF_PEOPLE.fullmatch, kinds)):
        return False
    named = any("poblacion" in map(bare, table.labels(column)) for column in breakdowns)
    return has_people or bool(kinds) or named or _says_population(table)


def _says_population(table: Table) -> bool:
    return bool(_POPULATION_TABLES.search(table.origin)) or "poblacion residente" in _title(table)


def _title(table: Table) -> str:
    """Whatever stands above the header."""
    return bare(table.text[: min(table.start, 4000)].decode(errors="ignore"))
