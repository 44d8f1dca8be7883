"""ERVISS's two files on severe acute respiratory infection: admission rates, and their tests.

Only Spain's rows are read, since other countries' rates are in other units.
"""

import polars as pl

from ..base.errors import BadRequest
from ..base.i18n import say
from ..domain.admissions import OF_TESTS, PATHOGENS, SOURCE
from ..domain.ages import format_ages, parse_ages
from ..domain.batch import ADMISSIONS, Batch
from ..domain.temperature_areas import SPAIN
from .parsing.countries import country_code
from .parsing.dates import dates, parse_week
from .parsing.faults import refuse
from .parsing.numbers import as_published, counts
from .parsing.row_checks import not_begun, once_each, real_week
from .parsing.table import Table
from .parsing.text import bare

_ROLES = {
    "survtype": "table",
    "countryname": "country",
    "yearweek": "week",
    "indicator": "indicator",
    "age": "age",
    "value": "value",
}
_ROLES_OF_TESTS = {"pathogen": "pathogen", "pathogentype": "totals"}
_INDICATORS = {"sarirate": "rate"} | {name: name for name in OF_TESTS}


def recognises(table: Table) -> bool:
    """A part of the header is enough, so that a changed one is named, and not read as deaths."""
    columns = set(table.columns)
    return "survtype" in columns or {"countryname", "yearweek", "indicator"} <= columns


def read_table(table: Table) -> Batch:
    of_tests = any(name.startswith("pathogen") for name in table.columns)
    roles = _ROLES | (_ROLES_OF_TESTS if of_tests else {})
    if lacking := [name for name in roles if name not in table.columns]:
        raise BadRequest("admissions.changed_header", columns=lacking)
    for column, role in roles.items():
        table.read_as(column, role)
    _keep_spains_admissions(table)
    if of_tests:
        _keep_whole_pathogens(table)
    weeks = table.decode("yearweek", parse_week, pl.List(pl.Int64))
    rows = table.rows.select(
        "line",
        indicator=table.decode("indicator", lambda name: _INDICATORS.get(bare(name)), pl.String()),
        pathogen=table.decode("pathogen", bare, pl.String()) if of_tests else pl.lit(""),
        ages=table.decode("age", _ages, pl.String()),
        year=weeks.list.first(),
        week=weeks.list.last(),
        value=counts(table, "value", as_published(table)),
        source=pl.lit(SOURCE),
    )
    refuse(rows, ~real_week() | not_begun(), "admissions.bad_week")
    refuse(rows, is_impossible(), "admissions.impossible")
    key = ("indicator", "pathogen", "ages", "year", "week")
    rows = once_each(_of_latest_release(table, rows, key), key, "value")
    if rows.is_empty():
        raise BadRequest("admissions.none")
    admissions = rows.select(ADMISSIONS.names()).cast(ADMISSIONS)
    return Batch(table.origin, admissions=admissions, notes=tuple(table.notes))


def is_impossible() -> pl.Expr:
    """True for a row of `ADMISSIONS` whose value or pathogen does not fit its indicator."""
    value, indicator, pathogen = map(pl.col, ("value", "indicator", "pathogen"))
    is_rate = (indicator == "rate") & (pathogen == "")
    is_test = indicator.is_in(OF_TESTS) & pathogen.is_in(PATHOGENS)
    most = pl.when(indicator == "positivity").then(100).otherwise(1e6)
    return ~(is_rate | is_test) | ~value.is_between(0, most)


def _keep_spains_admissions(table: Table) -> None:
    """ERVISS's files on primary care have the same header, and another `survtype`."""
    kinds = table.decode("survtype", lambda kind: bare(kind).startswith("sari"), pl.Boolean())
    is_spain = table.decode("countryname", country_code, pl.String()) == SPAIN
    if not (kinds & is_spain).any():
        raise BadRequest("admissions.none")
    if not is_spain.all():
        table.notes.append(say("admissions.only_spain"))
    table.keep(kinds & is_spain)


def _keep_whole_pathogens(table: Table) -> None:
    """The rows of types and subtypes count their pathogen's detections again."""
    pathogen, kind = (table.decode(name, bare, pl.String()) for name in _ROLES_OF_TESTS)
    table.keep((pathogen == kind) & pathogen.is_in(PATHOGENS))


def _ages(label: str) -> str | None:
    try:
        return "all" if bare(label) == "total" else format_ages(parse_ages(label)) or None
    except BadRequest:
        return None


def _of_latest_release(table: Table, rows: pl.DataFrame, key: tuple[str, ...]) -> pl.DataFrame:
    """A file that collects several releases has a `release` column with their dates."""
    if "release" not in table.columns:
        return rows
    table.read_as("release", "date")
    table.notes.append(say("admissions.latest_release"))
    dated = rows.with_columns(release=dates(table, "release"))
    return dated.filter(pl.col("release") == pl.max("release").over(key))
